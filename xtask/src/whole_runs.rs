//! The speed of whole runs on one thread, against the first release.

use std::env::consts::EXE_SUFFIX;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::measure::{Bench, FEW, medians};
use crate::proteins::databases;
use crate::shell::{self, cargo, command};

/// The commit of release 0.1.0.
const FIRST_RELEASE: &str = "b8aa2a0";

pub fn run(bench: &Bench) -> Result<()> {
    // A copy, so that a build meanwhile does not change what is measured.
    let present = bench.scratch.join(format!("ionladder{EXE_SUFFIX}"));
    fs::copy(&bench.cli, &present)?;
    let first = build_first_release(bench)?;
    println!("\n## Whole runs, on one thread\n");
    println!("| Run | CPU seconds | 0.1.0, CPU seconds | Times as fast | Spectra/s | Peak MB |");
    println!("|---|---|---|---|---|---|");
    for (verb, run) in [
        ("identify", "jurkat"),
        ("sequence", "jurkat"),
        ("sequence", "timstof"),
    ] {
        let time = |cli: &Path| {
            let mut ionladder = command(cli, &format!("{verb} --threads 1 --out"));
            ionladder.arg(bench.scratch.join("whole-run"));
            ionladder.arg(bench.data(&format!("runs/{run}.mgf.gz")));
            if verb == "identify" {
                for database in databases(bench, "human.fasta") {
                    ionladder.arg("--fasta").arg(database);
                }
            }
            bench.time(&mut ionladder)
        };
        let [then, now] = medians([(FEW, &|| time(&first)), (FEW, &|| time(&present))])?;
        let spectra = bench.table("whole-run/spectra.tsv")?.len();
        println!(
            "| `{verb}`, {run} | {:.0} | {:.0} | {:.2} | {:.0} | {:.0} |",
            now.cpu_seconds,
            then.cpu_seconds,
            then.cpu_seconds / now.cpu_seconds,
            spectra as f64 / now.cpu_seconds,
            now.peak_megabytes
        );
    }
    Ok(())
}

/// From the repository's history.
fn build_first_release(bench: &Bench) -> Result<PathBuf> {
    let (folder, archive) = (bench.scratch.join("0.1.0"), bench.scratch.join("0.1.0.tar"));
    fs::create_dir_all(&folder)?;
    shell::run(command("git", &format!("archive {FIRST_RELEASE} --output")).arg(&archive))?;
    shell::run(command("tar", "-xf").arg(&archive).current_dir(&folder))?;
    let mut build = cargo("build --release -p ionladder --bin ionladder --target-dir target");
    shell::run(build.current_dir(&folder))?;
    Ok(folder.join(format!("target/release/ionladder{EXE_SUFFIX}")))
}
