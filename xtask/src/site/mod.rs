//! Builds and serves the static site, with Trunk.

mod added_files;
mod release;

use std::net::TcpListener;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result};

use crate::shell::{hand_over, root, run, target, with_cargo};
use crate::{setup, tools};

fn trunk(words: &str) -> Result<Command> {
    setup::wasm_target()?;
    let (program, path) = tools::trunk()?;
    let mut trunk = with_cargo(program, words);
    trunk
        .env("PATH", path)
        .env("TRUNK_SKIP_VERSION_CHECK", "true");
    // Trunk refuses the usual NO_COLOR=1.
    if let Some(value) = env::var_os("NO_COLOR") {
        trunk.env("NO_COLOR", (!value.is_empty()).to_string());
    }
    Ok(trunk)
}

/// Writes the site to `dist/`, and returns that folder.
pub fn build() -> Result<PathBuf> {
    run(&mut trunk("build --release")?)?;
    Ok(root().join("dist"))
}

/// Writes a site that uses no vector instructions, for the benchmark.
pub fn build_scalar(site: &Path) -> Result<()> {
    fs::create_dir_all(site)?;
    run(trunk("build --release --features scalar --dist")?
        .arg(site)
        .env("CARGO_TARGET_DIR", target().join("scalar"))
        .env(
            "CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUSTFLAGS",
            "-Ctarget-feature=-simd128",
        ))
}

/// A served site has Trunk's reload script and is not for publishing, so it stays out of `dist/`.
pub fn serve(first_port: u16) -> Result<()> {
    let mut trunk = trunk("serve --dist")?;
    let port = (first_port..=first_port.saturating_add(20))
        .find_map(|port| {
            TcpListener::bind(("127.0.0.1", port))
                .ok()?
                .local_addr()
                .ok()
        })
        .with_context(|| format!("no port from {first_port} on is free; choose one with --port"))?
        .port()
        .to_string();
    let site = target().join(format!("serve-{port}"));
    fs::create_dir_all(&site)?;
    hand_over(trunk.arg(site).args(["--port", &port]))
}

/// Completes the site that Trunk has staged, before Trunk replaces the last site with it.
pub fn finish() -> Result<()> {
    let folder = |name| {
        env::var_os(name)
            .map(PathBuf::from)
            .context("only Trunk can run this task")
    };
    let (staged, last) = (folder("TRUNK_STAGING_DIR")?, folder("TRUNK_DIST_DIR")?);
    release::stamp(&staged)?;
    let record = (target().join("site-files")).join(last.file_name().unwrap_or_default());
    let kept = added_files::keep(&last, &staged, &record)?;
    if let Some(first) = kept.first() {
        eprintln!(
            "Kept {} file(s) that were added to {}, such as {first}. Their home is public/course/: see docs/hosting.md.",
            kept.len(),
            last.display()
        );
    }
    Ok(())
}

/// The files below a folder, sorted, as paths from it with forward slashes.
pub fn files_in(folder: &Path) -> Result<Vec<String>> {
    let mut files = Vec::new();
    let entries = fs::read_dir(folder).with_context(|| format!("cannot list {}", folder.display()));
    for entry in entries? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        if entry.path().is_dir() {
            let below = files_in(&entry.path())?;
            files.extend(below.iter().map(|file| format!("{name}/{file}")));
        } else {
            files.push(name);
        }
    }
    files.sort();
    Ok(files)
}

#[cfg(test)]
fn write_files(folder: &Path, files: &[(&str, &str)]) {
    for (name, text) in files {
        let path = folder.join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
}
