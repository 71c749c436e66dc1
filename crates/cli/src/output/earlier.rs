//! The files of an earlier run in the same folder, which its run.json lists.

use std::fs::{self, File};
use std::io::{self, BufReader};
use std::path::{Path, PathBuf};

use ionladder_engine::Export;
use serde_json::{Value, json};

/// Adds `outputs` as text, since parsing the record and writing it again could change the last digit of a number.
pub fn with_outputs(record: &str, exports: &[Export]) -> String {
    let others = exports.iter().filter(|&&export| export != Export::RunJson);
    let outputs = Vec::from_iter(others.map(|export| export.file_name()));
    let fields = record.trim_end().strip_suffix('}').unwrap_or(record);
    let outputs = format!("{:#}", json!(outputs)).replace('\n', "\n  ");
    format!("{},\n  \"outputs\": {outputs}\n}}\n", fields.trim_end())
}

/// Those of `exports` that the run before wrote, and that have not been written to since: its run.json came last.
pub fn unchanged(folder: &Path, exports: &[Export]) -> Vec<Export> {
    let path = folder.join(Export::RunJson.file_name());
    let record = (path.is_file().then(|| File::open(&path).ok()).flatten())
        .and_then(|file| serde_json::from_reader::<_, Value>(BufReader::new(file)).ok())
        .unwrap_or_default();
    let Some(listed) = record["outputs"].as_array() else {
        return Vec::new();
    };
    let modified = |path: &Path| path.metadata().and_then(|about| about.modified()).ok();
    let is_listed = |export: &Export| {
        let name = export.file_name();
        listed.contains(&name.into()) && modified(&folder.join(name)) <= modified(&path)
    };
    exports.iter().copied().filter(is_listed).collect()
}

/// Moves the files into a new folder, with a copy of their run.json, and returns that folder.
pub fn set_aside(folder: &Path, exports: &[Export]) -> io::Result<PathBuf> {
    let mut number = 1;
    let aside = loop {
        let aside = folder.join(format!("earlier-{number}"));
        match fs::create_dir(&aside) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => number += 1,
            made => break made.map(|()| aside)?,
        }
    };
    let record = Export::RunJson.file_name();
    fs::copy(folder.join(record), aside.join(record))?;
    for name in exports.iter().map(|export| export.file_name()) {
        fs::rename(folder.join(name), aside.join(name))?;
    }
    Ok(aside)
}
