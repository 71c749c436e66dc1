//! Every check that CI runs.

use std::env;

use anyhow::Result;
use clap::ValueEnum;

use crate::setup::{self, WASM};
use crate::shell::{self, cargo, command, root, target};
use crate::site;

#[derive(Clone, Copy, ValueEnum)]
pub enum Part {
    /// Formatters, linters and type checkers for Rust, JavaScript and Python
    Lint,
    /// The tests of the crates
    Rust,
    /// The built site, in Chromium and Firefox
    Browser,
}

pub fn run(part: Part) -> Result<()> {
    match part {
        Part::Lint => lint(),
        Part::Rust => rust(),
        Part::Browser => browser(),
    }
}

fn lint() -> Result<()> {
    setup::rust_linters()?;
    setup::wasm_target()?;
    for words in [
        "fmt --all --check",
        "fmt --manifest-path fuzz/Cargo.toml --check",
        "clippy --workspace --all-targets -- -D warnings",
        "clippy --manifest-path fuzz/Cargo.toml -- -D warnings",
        &format!("clippy -p ionladder-web -p ionladder-worker --target {WASM} -- -D warnings"),
    ] {
        shell::run(&mut cargo(words))?;
    }
    shell::run(cargo("doc --no-deps -p ionladder-engine").env("RUSTDOCFLAGS", "-D warnings"))?;

    let npx = setup::node_packages()?;
    for words in [
        "prettier --check public style tests index.html *.js",
        "eslint .",
        "tsc -p jsconfig.json",
        "tsc -p jsconfig.workers.json",
    ] {
        shell::run(&mut command(&npx, &format!("--no -- {words}")))?;
    }

    let python = setup::python()?;
    shell::run(&mut command(&python, "-m ruff check --no-cache"))?;
    shell::run(&mut command(&python, "-m ruff format --no-cache --check"))?;
    let sources = shell::output(&mut command("git", "ls-files *.py :!*tests/*"))?;
    if !sources.is_empty() {
        shell::run(
            command(&python, "-m mypy --strict --cache-dir")
                .arg(target().join("mypy"))
                .args(sources.lines()),
        )?;
    }
    Ok(())
}

fn rust() -> Result<()> {
    let python = setup::python()?;
    let inherited = env::var_os("PATH").unwrap_or_default();
    let tools = python.parent().unwrap_or(root()).to_owned();
    let path = env::join_paths([tools].into_iter().chain(env::split_paths(&inherited)))?;
    let test = |words: &str| {
        shell::run(
            cargo(&format!("test --workspace {words}"))
                .env("IONLADDER_PYTHON", &python)
                .env("PATH", &path),
        )
    };
    // A test that needs Python or the measured data is marked as ignored, and fails if it runs without them.
    if root().join("../shared/data").is_dir() {
        return test("-- --include-ignored");
    }
    test("")?;
    test("--test commands -- --ignored elsewhere::")?;
    eprintln!("skipped: the tests on measured data, since ../shared/data is absent");
    Ok(())
}

fn browser() -> Result<()> {
    let (npx, chromium) = (setup::node_packages()?, setup::chromium()?);
    let firefox = setup::firefox()?;
    site::build()?;
    shell::run(
        command(npx, "--no -- playwright test")
            .env("IONLADDER_CHROMIUM", chromium)
            .env("IONLADDER_FIREFOX", firefox)
            .env("IONLADDER_CLI", crate::measure::build_cli("")?),
    )
}
