//! Writing results so that no file is ever half there, and no input is lost.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use ionladder_engine::{Analysis, Export};
use tempfile::{Builder, NamedTempFile};

pub struct Output {
    folder: PathBuf,
    pub exports: Vec<Export>,
}

fn cannot_write(path: &Path, error: &io::Error) -> String {
    format!("{}: cannot be written: {}", path.display(), error.kind())
}

impl Output {
    pub fn new(folder: &Path, exports: Vec<Export>) -> Self {
        Self {
            folder: folder.to_owned(),
            exports,
        }
    }

    /// The export that would take this file's place. Links are followed, so no other spelling of a path slips by.
    pub fn replacing(&self, input: &Path) -> Option<Export> {
        let input = input.canonicalize().ok()?;
        let is_input = |export: &Export| {
            (self.folder.join(export.file_name()).canonicalize()).is_ok_and(|path| path == input)
        };
        self.exports.iter().copied().find(is_input)
    }

    /// Finds out before the work, and not after it, whether the folder can be written.
    pub fn prepare(&self) -> Result<(), String> {
        (fs::create_dir_all(&self.folder).and_then(|()| self.draft().map(drop)))
            .map_err(|error| cannot_write(&self.folder, &error))
    }

    /// A hidden file in the folder, which is removed unless it is given its name.
    fn draft(&self) -> io::Result<NamedTempFile> {
        // The library's own way of making it would leave the results readable by their owner alone.
        Builder::new()
            .prefix(".ionladder-")
            .make_in(&self.folder, |path| fs::File::create_new(path))
    }

    /// Every file is whole on disk before the first takes its name.
    pub fn write(&self, analysis: &Analysis) -> Result<(), String> {
        let written = |export: Export| {
            let draft = self.draft()?;
            analysis.write(export, draft.as_file())?;
            draft.as_file().sync_data()?;
            Ok(draft)
        };
        let mut drafts = Vec::new();
        for &export in &self.exports {
            let path = self.folder.join(export.file_name());
            drafts.push((
                written(export).map_err(|error| cannot_write(&path, &error))?,
                path,
            ));
        }
        drafts.into_iter().try_for_each(|(draft, path)| {
            (draft.persist(&path).map(drop)).map_err(|failure| cannot_write(&path, &failure.error))
        })
    }
}
