//! Sets up Trunk and the two programs that it calls, each at its pinned version.
//!
//! They go into `ionladder-tools` in cargo's home, which outlives a checkout and `cargo clean`. A link in cargo's `bin`
//! lets plain `trunk` find them. A program that the user has installed is never replaced or hidden.

use std::env::consts::EXE_SUFFIX;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result, ensure};

use crate::shell::{cargo, command, find_program, output, root, run};

const TRUNK_VERSION: &str = "0.21.14";

struct Tool {
    name: &'static str,
    version: String,
    /// Puts the program of this version into the `bin` of a folder.
    install: fn(&str, &Path) -> Result<()>,
}

/// Trunk, and a `PATH` on which it finds its tools.
pub fn trunk() -> Result<(PathBuf, OsString)> {
    let home = (env::var_os("CARGO_HOME").map(PathBuf::from))
        .or_else(|| Some(env::home_dir()?.join(".cargo")))
        .context("set CARGO_HOME to the folder of cargo's files")?;
    let provide = |name, version, install: fn(&str, &Path) -> Result<()>| {
        Tool {
            name,
            version,
            install,
        }
        .provide(&home, find_program(&[name]))
    };
    let trunk = provide("trunk", TRUNK_VERSION.to_owned(), install_trunk)?;
    let mut programs = vec![provide(
        "wasm-bindgen",
        wasm_bindgen_version()?,
        install_wasm_bindgen,
    )?];
    // Elsewhere Trunk downloads wasm-opt itself, so building the site needs no Node.js.
    if cfg!(unix) && find_program(&["npm"]).is_some() {
        programs.push(provide("wasm-opt", wasm_opt_version()?, install_wasm_opt)?);
    }
    let folders = (programs.iter())
        .filter(|program| program.starts_with(store(&home)))
        .filter_map(|program| Some(program.parent()?.to_owned()));
    let inherited = env::var_os("PATH").unwrap_or_default();
    let path = env::join_paths(folders.chain(env::split_paths(&inherited)))?;
    Ok((trunk, path))
}

fn store(cargo_home: &Path) -> PathBuf {
    cargo_home.join("ionladder-tools")
}

impl Tool {
    /// The program to run. `on_path` is the one that a shell would.
    fn provide(&self, cargo_home: &Path, on_path: Option<PathBuf>) -> Result<PathBuf> {
        let Self { name, version, .. } = self;
        if let Some(program) = on_path.as_ref().filter(|program| self.is(program)) {
            return Ok(program.clone());
        }
        let file = format!("{name}{EXE_SUFFIX}");
        let folder = store(cargo_home).join(format!("{name}-{version}"));
        let program = folder.join("bin").join(&file);
        if !self.is(&program) {
            eprintln!("Installing {name} {version} into {}", folder.display());
            // An installation that was cut short would be in the way.
            fs::remove_dir_all(&folder).ok();
            (self.install)(version, &folder)?;
            ensure!(
                self.is(&program),
                "{} does not run, or is not version {version}",
                program.display()
            );
        }
        let link = cargo_home.join("bin").join(file);
        let is_ours =
            |path: &Path| fs::read_link(path).is_ok_and(|to| to.starts_with(store(cargo_home)));
        let mut present = on_path
            .iter()
            .chain([&link])
            .filter(|path| path.is_symlink() || path.exists());
        if let Some(own) = present.find(|path| !is_ours(path)) {
            eprintln!(
                "Using {}. Your {} stays as it is.",
                program.display(),
                own.display()
            );
        } else if let Err(error) = replace_link(&link, &program) {
            eprintln!(
                "Using {}. It could not be linked as {}: {error}",
                program.display(),
                link.display()
            );
        } else {
            eprintln!("{} now leads to {name} {version}.", link.display());
        }
        Ok(program)
    }

    fn is(&self, program: &Path) -> bool {
        output(&mut command(program, "--version"))
            .is_ok_and(|text| text.split_whitespace().any(|word| word == self.version))
    }
}

fn replace_link(link: &Path, program: &Path) -> std::io::Result<()> {
    fs::create_dir_all(link.parent().unwrap_or(link))?;
    fs::remove_file(link).ok();
    #[cfg(unix)]
    return std::os::unix::fs::symlink(program, link);
    // Windows keeps symbolic links for administrators.
    #[cfg(not(unix))]
    return fs::hard_link(program, link);
}

/// The command line must be of the same version as the library in `Cargo.lock`.
fn wasm_bindgen_version() -> Result<String> {
    let id = output(&mut cargo("pkgid wasm-bindgen"))?;
    let (_, version) = id
        .trim()
        .rsplit_once('@')
        .context("cargo names no version of wasm-bindgen")?;
    Ok(version.to_owned())
}

fn wasm_opt_version() -> Result<String> {
    let config = fs::read_to_string(root().join("Trunk.toml"))?;
    let version = (config.lines()).find_map(|line| {
        line.strip_prefix("wasm_opt = \"version_")?
            .strip_suffix('"')
    });
    Ok(version
        .context("Trunk.toml names no version of wasm-opt")?
        .to_owned())
}

/// Takes conda-forge's build where it can, since compiling Trunk takes minutes.
fn install_trunk(version: &str, folder: &Path) -> Result<()> {
    if let Some(micromamba) = find_program(&["micromamba"]).filter(|_| cfg!(unix)) {
        let words = format!(
            "create --yes --quiet --override-channels --channel conda-forge trunk={version} --prefix"
        );
        match run(command(micromamba, &words).arg(folder)) {
            Ok(()) => return Ok(()),
            Err(error) => eprintln!("{error}; compiling Trunk instead"),
        }
    }
    cargo_install(&format!("--locked trunk@{version}"), folder)
}

fn install_wasm_bindgen(version: &str, folder: &Path) -> Result<()> {
    cargo_install(
        &format!("wasm-bindgen-cli@{version} --bin wasm-bindgen"),
        folder,
    )
}

/// Without optimisation the tools compile in a fraction of the time.
fn cargo_install(words: &str, folder: &Path) -> Result<()> {
    run(cargo(&format!("install --debug {words} --root"))
        .arg(folder)
        .env_remove("CARGO_TARGET_DIR")
        .env("CARGO_PROFILE_DEV_DEBUG", "false"))
}

fn install_wasm_opt(version: &str, folder: &Path) -> Result<()> {
    let words = format!("install --global --no-audit --no-fund binaryen@{version}.0.0 --prefix");
    run(command("npm", &words).arg(folder))
}

#[cfg(all(test, unix))]
mod tests {
    use std::os::unix::fs::PermissionsExt;

    use super::*;

    /// A stand-in for a program, which only tells its version.
    fn install(version: &str, folder: &Path) -> Result<()> {
        fs::create_dir_all(folder.join("bin"))?;
        let program = folder.join("bin/tool");
        fs::write(&program, format!("#!/bin/sh\necho tool {version}\n"))?;
        Ok(fs::set_permissions(
            program,
            fs::Permissions::from_mode(0o755),
        )?)
    }

    #[test]
    fn our_link_follows_the_pinned_version_and_a_users_program_stays() {
        let tool = |version: &str| Tool {
            name: "tool",
            version: version.to_owned(),
            install,
        };
        let home = tempfile::tempdir().unwrap();
        let (home, link) = (home.path(), home.path().join("bin/tool"));
        tool("1").provide(home, None).unwrap();
        assert!(tool("1").is(&link));
        tool("2").provide(home, Some(link.clone())).unwrap();
        assert!(tool("2").is(&link));

        fs::remove_file(&link).unwrap();
        install("9", &home.join("elsewhere")).unwrap();
        let chosen = tool("2")
            .provide(home, Some(home.join("elsewhere/bin/tool")))
            .unwrap();
        assert!(tool("2").is(&chosen) && !link.exists());

        install("9", home).unwrap();
        let chosen = tool("2").provide(home, None).unwrap();
        assert!(tool("2").is(&chosen) && tool("9").is(&link));
    }
}
