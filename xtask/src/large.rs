//! Files of gigabytes in the browser.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::measure::Bench;
use crate::shell::{self, command};
use crate::site;

pub fn mzml(bench: &Bench) -> Result<()> {
    let generated = generate(bench, "simulated.mzML")?;
    let settings = bench.scratch.join("settings.json");
    fs::write(&settings, r#"{"quantify": false}"#)?;
    let cases: [(&str, &[&Path]); 2] = [
        ("without quantities", &[&settings]),
        ("with quantities", &[]),
    ];
    report(bench, "A simulated mzML file", &generated, &cases)
}

pub fn fasta(bench: &Bench) -> Result<()> {
    let generated = generate(bench, "random.fasta")?;
    let real = [
        bench.data("runs/hek293.mgf"),
        bench.data("fasta/human.fasta"),
    ];
    let title = "hek293 against the human FASTA and random proteins";
    report(
        bench,
        title,
        &generated,
        &[("searched", &[&real[0], &real[1]])],
    )
}

pub fn million(bench: &Bench) -> Result<()> {
    let (site, generated) = (site::build()?, generate(bench, "simulated.mgf")?);
    let figures = bench.in_chromium("million.js", &[site.as_os_str(), generated.as_os_str()]);
    fs::remove_file(generated)?;
    let figures = figures?;
    println!("\n## Simulated spectra in the browser, with 2 workers and the default settings\n");
    println!(
        "| Spectra | Run, s | Scroll to the end, s | Save, s | Open, s | Project, MB | Peak MB |"
    );
    println!("|---|---|---|---|---|---|---|");
    println!(
        "| {} | {:.0} | {:.1} | {:.0} | {:.0} | {:.0} | {:.0} |",
        figures["spectra"],
        figures["runSeconds"],
        figures["scrollSeconds"],
        figures["saveSeconds"],
        figures["openSeconds"],
        figures["projectMegabytes"],
        figures["peakMegabytes"]
    );
    Ok(())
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

/// Each case has a name, and the files that are dropped with the generated one.
fn report(bench: &Bench, title: &str, generated: &Path, cases: &[(&str, &[&Path])]) -> Result<()> {
    let gigabytes = fs::metadata(generated)?.len() as f64 / 1e9;
    let site = site::build()?;
    let runs: Result<Vec<_>> = (cases
        .iter()
        .map(|case| bench.browser(&site, 2, &[case.1, &[generated]].concat())))
    .collect();
    fs::remove_file(generated)?;
    println!("\n## {title}, in the browser with 2 workers\n");
    println!(
        "| Input | MS2 spectra | Protein groups | Seconds | Peak MB | Longest main-thread task, ms |"
    );
    println!("|---|---|---|---|---|---|");
    for ((name, _), run) in cases.iter().zip(runs?) {
        println!(
            "| {gigabytes:.2} GB, {name} | {} | {} | {:.0} | {:.0} | {:.0} |",
            run.spectra,
            run.protein_groups,
            run.usage.wall_seconds,
            run.usage.peak_megabytes,
            run.longest_task_ms
        );
    }
    Ok(())
}
