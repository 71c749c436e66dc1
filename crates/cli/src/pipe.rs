//! Files are read more than once, and a pipe cannot be.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

/// All that came through a pipe. The file has no name, so it is gone however the program ends.
pub struct PipeCopy {
    file: File,
    pub size: u64,
}

impl PipeCopy {
    pub fn of(pipe: &Path) -> io::Result<Self> {
        let mut file = tempfile::tempfile()?;
        let size = io::copy(&mut File::open(pipe)?, &mut file)?;
        Ok(Self { file, size })
    }

    pub fn reader(&self, position: u64) -> impl Read + '_ {
        Reader {
            file: &self.file,
            position,
        }
    }
}

/// The readers share the file's one cursor, so each keeps its own place.
struct Reader<'a> {
    file: &'a File,
    position: u64,
}

impl Read for Reader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.file.seek(SeekFrom::Start(self.position))?;
        let count = self.file.read(buffer)?;
        self.position += count as u64;
        Ok(count)
    }
}
