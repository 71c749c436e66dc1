//! The workspace's places, and running other programs.

use std::env;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

pub fn root() -> &'static Path {
    let xtask = Path::new(env!("CARGO_MANIFEST_DIR"));
    xtask.parent().unwrap_or(xtask)
}

pub fn target() -> PathBuf {
    root().join(env::var_os("CARGO_TARGET_DIR").unwrap_or("target".into()))
}

/// A command that runs in the workspace's root. `words` are its first arguments, split at spaces.
pub fn command(program: impl AsRef<OsStr>, words: &str) -> Command {
    let mut command = Command::new(program);
    command.current_dir(root()).args(words.split_whitespace());
    command
}

pub fn cargo(words: &str) -> Command {
    with_cargo(env::var_os("CARGO").unwrap_or("cargo".into()), words)
}

/// A command that is cargo, or calls it.
pub fn with_cargo(program: impl AsRef<OsStr>, words: &str) -> Command {
    let mut cargo = command(program, words);
    // Cargo set these for xtask itself. Build scripts that watch them would rebuild their crates.
    for (name, _) in env::vars_os() {
        let text = name.to_string_lossy();
        if text.starts_with("CARGO_PKG_") || text.starts_with("CARGO_MANIFEST_") {
            cargo.env_remove(name);
        }
    }
    cargo.env("CARGO_TARGET_DIR", target());
    cargo
}

/// The first of these programs that is on the `PATH`.
pub fn find_program(names: &[&str]) -> Option<PathBuf> {
    let path = env::var_os("PATH")?;
    let endings: &[&str] = if cfg!(windows) {
        &[".exe", ".cmd"]
    } else {
        &[""]
    };
    (names.iter())
        .flat_map(|name| endings.iter().map(move |ending| format!("{name}{ending}")))
        .find_map(|file| {
            env::split_paths(&path)
                .map(|folder| folder.join(&file))
                .find(|path| path.is_file())
        })
}

pub fn describe(command: &Command) -> String {
    let words = [command.get_program()]
        .into_iter()
        .chain(command.get_args());
    let words: Vec<_> = words.map(OsStr::to_string_lossy).collect();
    words.join(" ")
}

/// Runs a command in sight of the user, and fails if it does.
pub fn run(command: &mut Command) -> Result<()> {
    let text = describe(command);
    eprintln!("$ {text}");
    let status = (command.status()).with_context(|| format!("cannot start `{text}`"))?;
    ensure!(status.success(), "`{text}` failed ({status})");
    Ok(())
}

/// Runs a command in place of this program, so that whatever stops this program stops it too.
#[cfg(unix)]
pub fn hand_over(command: &mut Command) -> Result<()> {
    let text = describe(command);
    eprintln!("$ {text}");
    Err(std::os::unix::process::CommandExt::exec(command))
        .with_context(|| format!("cannot start `{text}`"))
}

#[cfg(not(unix))]
pub use run as hand_over;

/// Runs a command and returns what it printed.
pub fn output(command: &mut Command) -> Result<String> {
    let text = describe(command);
    let output = (command.output()).with_context(|| format!("cannot start `{text}`"))?;
    let errors = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "`{text}` failed:\n{errors}");
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}
