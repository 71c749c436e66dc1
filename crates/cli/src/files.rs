//! Input files on disk.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use ionladder_engine::pipeline::Source;

pub struct FileSource {
    pub path: PathBuf,
    pub name: String,
}

impl FileSource {
    pub fn new(path: &Path) -> Self {
        let name = path.file_name().unwrap_or(path.as_os_str());
        Self {
            path: path.to_owned(),
            name: name.to_string_lossy().into_owned(),
        }
    }
}

impl Source for FileSource {
    fn name(&self) -> &str {
        &self.name
    }

    fn size(&self) -> u64 {
        self.path.metadata().map_or(0, |metadata| metadata.len())
    }

    fn open(&self) -> io::Result<Box<dyn Read + '_>> {
        Ok(Box::new(File::open(&self.path)?))
    }
}
