//! One run at a time in a folder.

use std::fs::{File, TryLockError};
use std::io;
use std::path::Path;

use crate::interrupt::Transient;
use crate::report;

/// The system releases the lock however the run ends, so a lock file that was left behind stops nobody.
pub struct Lock {
    // The name goes before the lock does.
    _name: Transient,
    _file: File,
}

impl Lock {
    /// Fails with `WouldBlock` if another run has the folder.
    pub fn take(folder: &Path) -> io::Result<Self> {
        let (_name, _file) = Transient::new(folder.join(".ionladder-lock"), locked)?;
        Ok(Self { _name, _file })
    }
}

fn locked(path: &Path) -> io::Result<File> {
    loop {
        let file = (File::options().write(true).create(true).truncate(false)).open(path)?;
        match file.try_lock() {
            Ok(()) if is_at(&file, path)? => return Ok(file),
            // A run that was ending has removed this file since it was opened.
            Ok(()) => {}
            Err(TryLockError::WouldBlock) => return Err(io::ErrorKind::WouldBlock.into()),
            Err(TryLockError::Error(_)) => {
                report::warning(format_args!(
                    "{}: the file system has no locks, so let no other run write to this folder now",
                    path.parent().unwrap_or(path).display()
                ));
                return Ok(file);
            }
        }
    }
}

#[cfg(unix)]
fn is_at(file: &File, path: &Path) -> io::Result<bool> {
    use std::os::unix::fs::MetadataExt;

    let opened = file.metadata()?.ino();
    Ok(path.metadata().is_ok_and(|named| named.ino() == opened))
}

#[cfg(not(unix))]
fn is_at(_: &File, path: &Path) -> io::Result<bool> {
    path.try_exists()
}
