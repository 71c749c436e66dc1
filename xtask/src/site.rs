//! Builds the static site.
//!
//! Code and style go into a folder named after their content, so that no cache can mix two versions.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::setup::{self, WASM};
use crate::shell::{cargo, root, run, target};

/// The folder of code and style, as the sources name it.
const APP: &str = "app";

/// Writes the site to `dist/`, and returns that folder.
pub fn build() -> Result<PathBuf> {
    setup::wasm_target()?;
    run(cargo("build --release -p ionladder-web -p ionladder-worker --target").arg(WASM))?;
    let dist = root().join("dist");
    assemble(&target(), &dist)?;
    Ok(dist)
}

/// Writes a site whose workers use no vector instructions, for the benchmark.
pub fn build_scalar(site: &Path) -> Result<()> {
    build()?;
    let scalar_target = target().join("scalar");
    run(
        cargo("build --release -p ionladder-worker --features scalar --target")
            .arg(WASM)
            .env("CARGO_TARGET_DIR", &scalar_target)
            .env("RUSTFLAGS", "-Ctarget-feature=-simd128"),
    )?;
    assemble(&scalar_target, site)
}

fn assemble(worker_target: &Path, site: &Path) -> Result<()> {
    if site.exists() {
        fs::remove_dir_all(site)?;
    }
    let public = files_in(&root().join("public"))?;
    for file in public.iter().filter(|file| !file.ends_with(".d.ts")) {
        let to = site.join(file);
        fs::create_dir_all(to.parent().unwrap_or(site))?;
        fs::copy(root().join("public").join(file), to)?;
    }
    let app = site.join(APP);
    bind(&target(), "ionladder-web", &app, "page")?;
    bind(worker_target, "ionladder-worker", &app, "engine")?;
    let mut style = String::new();
    for sheet in files_in(&root().join("style"))? {
        style += &fs::read_to_string(root().join("style").join(sheet))?;
    }
    fs::write(app.join("style.css"), style)?;
    fs::copy(root().join("index.html"), site.join("index.html"))?;

    let mut hasher = DefaultHasher::new();
    for file in files_in(site)? {
        (fs::read(site.join(&file))?, file).hash(&mut hasher);
    }
    let versioned = format!("{APP}-{:016x}", hasher.finish());
    fs::rename(app, site.join(&versioned))?;
    replace_in(
        &site.join("index.html"),
        &format!("\"{APP}/"),
        &format!("\"{versioned}/"),
    )?;
    let mut cached = files_in(site)?;
    cached.retain(|file| file != "service-worker.js" && file != "index.html");
    let release = serde_json::json!({ "version": versioned, "files": cached });
    replace_in(
        &site.join("service-worker.js"),
        r#"{ version: "", files: [""] }"#,
        &release.to_string(),
    )
}

fn bind(target: &Path, package: &str, folder: &Path, name: &str) -> Result<()> {
    let wasm = target.join(format!("{WASM}/release/{package}.wasm"));
    run(cargo("run --quiet -p xtask-bindgen --")
        .args([&wasm, folder])
        .arg(name))
}

fn replace_in(file: &Path, from: &str, to: &str) -> Result<()> {
    let text = fs::read_to_string(file)?;
    anyhow::ensure!(text.contains(from), "{} lacks {from}", file.display());
    Ok(fs::write(file, text.replace(from, to))?)
}

/// The files below a folder, sorted, as paths from it with forward slashes.
pub fn files_in(folder: &Path) -> Result<Vec<String>> {
    let mut files = Vec::new();
    let entries = fs::read_dir(folder).with_context(|| format!("cannot list {}", folder.display()));
    for entry in entries? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        if name.starts_with('.') {
            continue;
        }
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
