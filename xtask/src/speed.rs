//! The speed of sequencing, natively and in the browser, and the size of the site.

use std::fmt::Write as _;
use std::fs;
use std::io::Write as _;
use std::path::{Path, PathBuf};

use anyhow::Result;
use flate2::{Compression, write::GzEncoder};

use crate::measure::{Bench, FEW, MANY, Usage, build_cli, medians};
use crate::shell::command;
use crate::site;

pub fn run(bench: &Bench) -> Result<()> {
    let dist = site::build()?;
    let (spectra, count) = hek293(bench, 1)?;
    let human = [bench.data("fasta/human.fasta")];
    let [comet, native_one, native_two, browser_one, browser_two] = medians([
        (FEW, &|| bench.comet(&spectra, &human)),
        (MANY, &|| sequence(bench, &bench.cli, 1, &spectra)),
        (MANY, &|| sequence(bench, &bench.cli, 2, &spectra)),
        (MANY, &|| in_browser(bench, &dist, 1, &spectra)),
        (MANY, &|| in_browser(bench, &dist, 2, &spectra)),
    ])?;

    println!("\n## Sequencing {count} spectra of hek293\n");
    println!("| Run | Seconds | CPU seconds | Spectra/s | Times Comet's speed | Peak MB |");
    println!("|---|---|---|---|---|---|");
    for (name, usage) in [
        ("Comet, human FASTA, 1 thread", comet),
        ("Native, 1 thread", native_one),
        ("Native, 2 threads", native_two),
        ("Browser, 1 worker", browser_one),
        ("Browser, 2 workers", browser_two),
    ] {
        let seconds = usage.wall_seconds;
        println!(
            "| {name} | {seconds:.2} | {:.2} | {:.0} | {:.1} | {:.0} |",
            usage.cpu_seconds,
            count as f64 / seconds,
            comet.wall_seconds / seconds,
            usage.peak_megabytes
        );
    }
    println!(
        "\nTwo threads are {:.2} times as fast as one, and two workers {:.2} times.",
        native_one.wall_seconds / native_two.wall_seconds,
        browser_one.wall_seconds / browser_two.wall_seconds
    );
    let tenfold = sequence(bench, &bench.cli, 1, &hek293(bench, 10)?.0)?;
    println!(
        "Ten times the spectra take {:.1} times as long.",
        tenfold.wall_seconds / native_one.wall_seconds
    );
    println!("The site is {:.2} MB gzipped.", gzipped_size(&dist)? / 1e6);
    Ok(())
}

pub fn simd(bench: &Bench) -> Result<()> {
    let scalar_site = bench.scratch.join("scalar-site");
    site::build_scalar(&scalar_site)?;
    let scalar_cli = bench.scratch.join("ionladder-scalar");
    fs::copy(
        build_cli("--features ionladder-engine/scalar")?,
        &scalar_cli,
    )?;
    let (cli, dist) = (build_cli("")?, site::build()?);
    let (spectra, _) = hek293(bench, 1)?;
    let native = |cli| sequence(bench, cli, 1, &spectra);
    let browser = |site| in_browser(bench, site, 1, &spectra);

    println!("\n## Vector instructions, on one core\n");
    println!("| Run | Times as fast as plain loops |\n|---|---|");
    for (name, usages) in [
        (
            "Native",
            medians([(FEW, &|| native(&cli)), (FEW, &|| native(&scalar_cli))])?,
        ),
        (
            "Browser",
            medians([(FEW, &|| browser(&dist)), (FEW, &|| browser(&scalar_site))])?,
        ),
    ] {
        let [simd, scalar] = usages.map(|usage| usage.wall_seconds);
        println!("| {name} | {:.1} |", scalar / simd);
    }
    Ok(())
}

fn sequence(bench: &Bench, cli: &Path, threads: usize, spectra: &Path) -> Result<Usage> {
    let mut sequence = command(cli, &format!("sequence --threads {threads} --out"));
    bench.time(sequence.arg(bench.scratch.join("speed")).arg(spectra))
}

fn in_browser(bench: &Bench, site: &Path, workers: usize, spectra: &Path) -> Result<Usage> {
    Ok(bench.browser(site, workers, &[spectra])?.usage)
}

/// Writes so many copies of hek293 into one file, and counts its spectra. Each copy lies three hours after the
/// last, and has every other peak 2% higher, so that the copies are neither grouped nor skipped as repeats.
fn hek293(bench: &Bench, copies: usize) -> Result<(PathBuf, usize)> {
    let original = fs::read_to_string(bench.data("runs/hek293.mgf"))?;
    let mut spectra: Vec<&str> = original.split_inclusive("END IONS\n").collect();
    spectra.retain(|spectrum| spectrum.contains("BEGIN IONS"));
    spectra.truncate((spectra.len() as f64 * bench.scale).ceil() as usize);
    let mut text = String::new();
    for copy in 0..copies {
        let lines = spectra.iter().flat_map(|spectrum| spectrum.lines());
        for (number, line) in lines.enumerate() {
            let mut fields = line.split_whitespace().map(str::parse::<f64>);
            if let (Some(Ok(mz)), Some(Ok(intensity))) = (fields.next(), fields.next())
                && copy > 0
            {
                let gain = 1.02_f64.powi((copy * (number % 2)) as i32);
                writeln!(text, "{mz} {:.2}", intensity * gain)?;
                continue;
            }
            match line.strip_prefix("RTINSECONDS=") {
                Some(seconds) => {
                    let later = seconds.parse::<f64>()? + 10_800.0 * copy as f64;
                    writeln!(text, "RTINSECONDS={later}")?;
                }
                None => writeln!(text, "{line}")?,
            }
        }
    }
    let path = bench.scratch.join(format!("hek293_{copies}.mgf"));
    fs::write(&path, text)?;
    Ok((path, spectra.len() * copies))
}

fn gzipped_size(site: &Path) -> Result<f64> {
    let mut total = 0;
    for file in site::files_in(site)? {
        let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
        encoder.write_all(&fs::read(site.join(file))?)?;
        total += encoder.finish()?.len();
    }
    Ok(total as f64)
}
