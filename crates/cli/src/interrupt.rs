//! Files that must not outlive the program, even if it is interrupted.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

static PATHS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
static STEP: Mutex<()> = Mutex::new(());

fn paths() -> MutexGuard<'static, Vec<PathBuf>> {
    PATHS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// An interrupt waits until this is dropped.
pub fn defer() -> MutexGuard<'static, ()> {
    STEP.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A file that is removed when this is dropped, or by an interrupt.
pub struct Transient(PathBuf);

impl Transient {
    /// Takes charge of the path if `make` succeeds.
    pub fn new<T>(
        path: PathBuf,
        make: impl FnOnce(&Path) -> io::Result<T>,
    ) -> io::Result<(Self, T)> {
        let mut paths = paths();
        let made = make(&path)?;
        paths.push(path.clone());
        Ok((Self(path), made))
    }

    pub fn path(&self) -> &Path {
        &self.0
    }
}

impl Drop for Transient {
    fn drop(&mut self) {
        let mut paths = paths();
        let _ = fs::remove_file(&self.0);
        paths.retain(|path| *path != self.0);
    }
}

/// On a signal to end, removes the transient files and then dies of that signal, as a shell expects.
#[cfg(unix)]
pub fn watch() -> io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};

    let heeded = [SIGHUP, SIGINT, SIGTERM]
        .into_iter()
        .filter(|&signal| !is_ignored(signal));
    let mut signals = signal_hook::iterator::Signals::new(heeded)?;
    let watcher = move || {
        if let Some(signal) = signals.forever().next() {
            let (_step, paths) = (defer(), paths());
            for path in paths.iter().rev() {
                let _ = fs::remove_file(path);
            }
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    };
    std::thread::Builder::new().spawn(watcher).map(drop)
}

/// Elsewhere the next run into the folder removes what was left.
#[cfg(not(unix))]
pub fn watch() -> io::Result<()> {
    Ok(())
}

/// A run under `nohup` must go on when its terminal closes.
#[cfg(unix)]
#[allow(unsafe_code)]
fn is_ignored(signal: libc::c_int) -> bool {
    // SAFETY: all zeros are a valid `sigaction`, and without a new action the call only fills in the present one.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &raw mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}
