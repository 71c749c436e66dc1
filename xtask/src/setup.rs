//! Installs what a task needs and the machine lacks. Versions are pinned by the lock files.

use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result, bail};

use crate::shell::{cargo, command, find_program, output, root, run, target};

pub const WASM: &str = "wasm32-unknown-unknown";

pub fn wasm_target() -> Result<()> {
    let libraries = output(command("rustc", "--print target-libdir --target").arg(WASM))?;
    if Path::new(libraries.trim()).is_dir() {
        return Ok(());
    }
    run(command("rustup", "target add").arg(WASM))
        .with_context(|| format!("the site needs Rust's {WASM} target"))
}

pub fn rust_linters() -> Result<()> {
    for (subcommand, component) in [("fmt", "rustfmt"), ("clippy", "clippy")] {
        if output(cargo(subcommand).arg("--version")).is_err() {
            run(command("rustup", "component add").arg(component))?;
        }
    }
    Ok(())
}

/// Finds a program. As root on Debian, which is how CI runs, it installs the packages that bring it.
pub fn program(names: &[&str], packages: &str) -> Result<PathBuf> {
    if let Some(found) = find_program(names) {
        return Ok(found);
    }
    install_debian(packages)?;
    find_program(names).with_context(|| format!("{} is not on the PATH", names[0]))
}

fn install_debian(packages: &str) -> Result<()> {
    let is_root = output(&mut command("id", "-u")).is_ok_and(|id| id.trim() == "0");
    if !is_root || find_program(&["apt-get"]).is_none() {
        bail!("please install {packages} (on Debian: sudo apt-get install {packages})");
    }
    run(&mut command("apt-get", "update -qq"))?;
    run(command("apt-get", "install -qq --no-install-recommends")
        .args(packages.split(' '))
        .env("DEBIAN_FRONTEND", "noninteractive"))
}

/// The main browser of the tests: `IONLADDER_CHROMIUM`, or the one on the `PATH`.
pub fn chromium() -> Result<PathBuf> {
    match env::var_os("IONLADDER_CHROMIUM") {
        Some(path) => Ok(path.into()),
        None => program(
            &["chromium", "google-chrome", "chromium-browser"],
            "chromium fonts-dejavu-core",
        ),
    }
}

/// The second browser of the tests: `IONLADDER_FIREFOX`, or the one on the `PATH`.
pub fn firefox() -> Result<PathBuf> {
    match env::var_os("IONLADDER_FIREFOX") {
        Some(path) => Ok(path.into()),
        None => program(&["firefox-esr", "firefox"], "firefox-esr"),
    }
}

/// Runs `install` unless `stamp` is a copy of the list of packages as it is now.
fn once_per(list: &str, stamp: &Path, install: impl FnOnce() -> Result<()>) -> Result<()> {
    let wanted = fs::read(root().join(list))?;
    if fs::read(stamp).ok().as_ref() != Some(&wanted) {
        install()?;
        fs::write(stamp, wanted)?;
    }
    Ok(())
}

/// Installs the npm packages, and returns `npx`.
pub fn node_packages() -> Result<PathBuf> {
    let npm = program(&["npm"], "nodejs npm")?;
    let stamp = root().join("node_modules/.installed");
    once_per("package-lock.json", &stamp, || {
        run(&mut command(npm, "ci --no-audit --no-fund"))
    })?;
    program(&["npx"], "nodejs npm")
}

/// Makes a virtual environment with the Python packages of the tests, and returns its interpreter.
pub fn python() -> Result<PathBuf> {
    const LIST: &str = "tests/requirements.txt";
    let venv = target().join("venv");
    let python = venv.join(if cfg!(windows) {
        "Scripts/python.exe"
    } else {
        "bin/python"
    });
    once_per(LIST, &venv.join(".installed"), || {
        let system = program(&["python3", "python"], "python3 python3-venv")?;
        if output(command(&system, "-c").arg("import ensurepip")).is_err() {
            install_debian("python3-venv")?;
        }
        run(command(&system, "-m venv").arg(&venv))?;
        run(command(&python, "-m pip install --quiet -r").arg(LIST))
    })?;
    Ok(python)
}
