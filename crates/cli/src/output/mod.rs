//! Writing results so that no file is ever half there, no input is lost, and no two runs mix.

mod earlier;
mod lock;

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use ionladder_engine::{Analysis, Export};

use crate::interrupt::{self, Transient};
use lock::Lock;

pub struct Output {
    folder: PathBuf,
    pub exports: Vec<Export>,
    lock: Option<Lock>,
}

fn cannot_write(path: &Path, error: &io::Error) -> String {
    format!("{}: cannot be written: {}", path.display(), error.kind())
}

fn names(exports: &[Export]) -> String {
    Vec::from_iter(exports.iter().map(|export| export.file_name())).join(", ")
}

impl Output {
    pub fn new(folder: &Path, exports: Vec<Export>) -> Self {
        Self {
            folder: folder.to_owned(),
            exports,
            lock: None,
        }
    }

    fn path(&self, export: Export) -> PathBuf {
        self.folder.join(export.file_name())
    }

    fn draft_path(&self, export: Export) -> PathBuf {
        (self.folder).join(format!(".ionladder-draft-{}", export.file_name()))
    }

    /// Links are followed, so no other spelling of a path slips by.
    fn is_at(&self, export: Export, input: &Path) -> bool {
        let paths = (self.path(export).canonicalize(), input.canonicalize());
        matches!(paths, (Ok(path), Ok(input)) if path == input)
    }

    /// The export that would take this file's place.
    pub fn replacing(&self, input: &Path) -> Option<Export> {
        (self.exports.iter().copied()).find(|&export| self.is_at(export, input))
    }

    /// Finds out before the work, and not after it, whether the folder can be written, and keeps other runs out of it.
    pub fn prepare(&mut self) -> Result<(), String> {
        let lock = fs::create_dir_all(&self.folder).and_then(|()| Lock::take(&self.folder));
        self.lock = Some(lock.map_err(|error| match error.kind() {
            io::ErrorKind::WouldBlock => format!(
                "{}: another run is writing to this folder; wait for it, or choose another --out",
                self.folder.display()
            ),
            _ => cannot_write(&self.folder, &error),
        })?);
        // Those of a run that was killed outright.
        for &export in Export::ALL {
            let _ = fs::remove_file(self.draft_path(export));
        }
        Ok(())
    }

    /// Every file is whole on disk before the first takes its name. Returns notes on the files of earlier runs.
    pub fn write(&self, analysis: &Analysis, inputs: &[&Path]) -> Result<Vec<String>, String> {
        let written = |export: Export| {
            if self.path(export).is_dir() {
                return Err(io::ErrorKind::IsADirectory.into());
            }
            let (draft, mut file) =
                Transient::new(self.draft_path(export), |path| File::create_new(path))?;
            if export == Export::RunJson {
                let mut record = Vec::new();
                analysis.write(export, &mut record)?;
                let record =
                    earlier::with_outputs(&String::from_utf8_lossy(&record), &self.exports);
                file.write_all(record.as_bytes())?;
            } else {
                analysis.write(export, &file)?;
            }
            file.sync_data().map(|()| draft)
        };
        let mut drafts = Vec::new();
        for &export in &self.exports {
            drafts.push(written(export).map_err(|error| cannot_write(&self.path(export), &error))?);
        }

        let mut others = self.others(inputs);
        let outdated = earlier::unchanged(&self.folder, &others);
        others.retain(|export| !outdated.contains(export));
        let mut notes = Vec::new();
        let _whole = interrupt::defer();
        if !outdated.is_empty() {
            let aside = earlier::set_aside(&self.folder, &outdated)
                .map_err(|error| cannot_write(&self.folder, &error))?;
            notes.push(format!(
                "an earlier run's {}: moved to {}",
                names(&outdated),
                aside.display()
            ));
        }
        if !others.is_empty() {
            notes.push(format!(
                "{}: not from this run, and left in {}",
                names(&others),
                self.folder.display()
            ));
        }
        // Should a rename fail, no run.json may vouch for the mixture.
        if self.exports.contains(&Export::RunJson) {
            let _ = fs::remove_file(self.path(Export::RunJson));
        }
        for (draft, &export) in drafts.iter().zip(&self.exports) {
            let path = self.path(export);
            fs::rename(draft.path(), &path).map_err(|error| cannot_write(&path, &error))?;
        }
        Ok(notes)
    }

    /// The files in the folder that are named like results, and that this run neither writes nor reads.
    fn others(&self, inputs: &[&Path]) -> Vec<Export> {
        let is_other = |&export: &Export| {
            !self.exports.contains(&export)
                && self.path(export).is_file()
                && !inputs.iter().any(|input| self.is_at(export, input))
        };
        Export::ALL.iter().copied().filter(is_other).collect()
    }
}
