//! The speed of whole runs on one core, against the first release.

use std::env::consts::EXE_SUFFIX;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::measure::{Bench, FEW, Usage, medians};
use crate::proteins::databases;
use crate::shell::{self, cargo, command};
use crate::site;

/// The commit of release 0.1.0.
const FIRST_RELEASE: &str = "b8aa2a0";

pub fn run(bench: &Bench) -> Result<()> {
    // A copy, so that a build meanwhile does not change what is measured.
    let present = bench.scratch.join(format!("ionladder{EXE_SUFFIX}"));
    fs::copy(&bench.cli, &present)?;
    let folder = build_first_release(bench, "build --release -p ionladder --bin ionladder")?;
    let first = folder.join(format!("target/release/ionladder{EXE_SUFFIX}"));
    compare(
        bench,
        "on one thread",
        [&first, &present],
        |cli, spectra, databases| {
            let verb = verb(databases);
            let mut ionladder = command(cli, &format!("{verb} --threads 1 --out"));
            ionladder.arg(bench.scratch.join("whole-run")).arg(spectra);
            for database in databases {
                ionladder.arg("--fasta").arg(database);
            }
            bench.time(&mut ionladder)
        },
    )
}

pub fn in_browser(bench: &Bench) -> Result<()> {
    let (present, first) = (
        site::build()?,
        build_first_release(bench, "xtask build")?.join("dist"),
    );
    compare(
        bench,
        "in the browser with one worker",
        [&first, &present],
        |site, spectra, databases| {
            let files = databases.iter().map(PathBuf::as_path).chain([spectra]);
            Ok(bench.browser(site, 1, &Vec::from_iter(files))?.usage)
        },
    )
}

fn verb(databases: &[PathBuf]) -> &'static str {
    if databases.is_empty() {
        "sequence"
    } else {
        "identify"
    }
}

/// `time` runs one of the two builds on a file of spectra and on FASTA files.
fn compare(
    bench: &Bench,
    title: &str,
    [first, present]: [&Path; 2],
    time: impl Fn(&Path, &Path, &[PathBuf]) -> Result<Usage>,
) -> Result<()> {
    println!("\n## Whole runs, {title}\n");
    println!("| Run | CPU seconds | 0.1.0, CPU seconds | Times as fast | Peak MB |");
    println!("|---|---|---|---|---|");
    let human = databases(bench, "human.fasta");
    for (run, databases) in [("timstof", &[][..]), ("jurkat", &[]), ("jurkat", &human)] {
        let spectra = bench.data(&format!("runs/{run}.mgf.gz"));
        let time = |build: &Path| time(build, &spectra, databases);
        let [then, now] = medians([(FEW, &|| time(first)), (FEW, &|| time(present))])?;
        println!(
            "| `{}`, {run} | {:.1} | {:.1} | {:.2} | {:.0} |",
            verb(databases),
            now.cpu_seconds,
            then.cpu_seconds,
            then.cpu_seconds / now.cpu_seconds,
            now.peak_megabytes
        );
    }
    Ok(())
}

/// Runs cargo in that release, from the repository's history, and returns its folder.
fn build_first_release(bench: &Bench, words: &str) -> Result<PathBuf> {
    let (folder, archive) = (bench.scratch.join("0.1.0"), bench.scratch.join("0.1.0.tar"));
    fs::create_dir_all(&folder)?;
    shell::run(command("git", &format!("archive {FIRST_RELEASE} --output")).arg(&archive))?;
    shell::run(command("tar", "-xf").arg(&archive).current_dir(&folder))?;
    let target = folder.join("target");
    shell::run(
        cargo(words)
            .current_dir(&folder)
            .env("CARGO_TARGET_DIR", target),
    )?;
    Ok(folder)
}
