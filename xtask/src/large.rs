//! Files of gigabytes in the browser.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::measure::Bench;
use crate::shell::{self, command};
use crate::site;

pub fn mzml(bench: &Bench) -> Result<()> {
    let generated = generate(bench, "simulated.mzML")?;
    report(bench, "A simulated mzML file", &generated, &[])
}

pub fn fasta(bench: &Bench) -> Result<()> {
    let generated = generate(bench, "random.fasta")?;
    let real = [
        bench.data("runs/hek293.mgf"),
        bench.data("fasta/human.fasta"),
    ];
    let title = "hek293 against the human FASTA and random proteins";
    report(bench, title, &generated, &[&real[0], &real[1]])
}

fn generate(bench: &Bench, name: &str) -> Result<PathBuf> {
    let path = bench.scratch.join(name);
    shell::run(
        command("node", "tests/bench/generate.js")
            .arg(&path)
            .arg(bench.scale.to_string()),
    )?;
    Ok(path)
}

fn report(bench: &Bench, title: &str, generated: &Path, others: &[&Path]) -> Result<()> {
    let gigabytes = fs::metadata(generated)?.len() as f64 / 1e9;
    let run = bench.browser(&site::build()?, 2, &[others, &[generated]].concat());
    fs::remove_file(generated)?;
    let run = run?;
    println!("\n## {title}, in the browser with 2 workers\n");
    println!(
        "| GB | MS2 spectra | Protein groups | Seconds | Peak MB | Longest main-thread task, ms |"
    );
    println!("|---|---|---|---|---|---|");
    println!(
        "| {gigabytes:.2} | {} | {} | {:.0} | {:.0} | {:.0} |",
        run.spectra,
        run.protein_groups,
        run.usage.wall_seconds,
        run.usage.peak_megabytes,
        run.longest_task_ms
    );
    Ok(())
}
