//! Sites, undeclared modifications and substitutions.

use std::fs;

use anyhow::Result;

use crate::figures::{self, Labels, PHOSPHO_SETS, PLANTINGS, UNDECLARED, WITH_DECOY_SITES};
use crate::measure::Bench;
use crate::proteins::{databases, identify, proteins};

const OUT: &str = "unexpected";

pub fn run(bench: &Bench) -> Result<()> {
    sites(bench)?;
    shifts(bench)?;
    variants(bench)
}

fn labels(bench: &Bench, set: &str) -> Result<Labels> {
    let mgf = fs::read_to_string(bench.data(&format!("labelled/valid/{set}.mgf")))?;
    Ok(figures::labels(&mgf))
}

fn sites(bench: &Bench) -> Result<()> {
    println!(
        "\n| Site probability of 0.9 or more | PSMs | PSMs that differ from the label | Reads | Reads that differ |\n|---|---|---|---|---|"
    );
    for set in PHOSPHO_SETS {
        let (spectra, labels) = (
            bench.data(&format!("labelled/valid/{set}.mgf")),
            labels(bench, set)?,
        );
        let options = format!("--variable {WITH_DECOY_SITES}");
        identify(
            bench,
            &spectra,
            &databases(bench, "human.fasta"),
            &options,
            OUT,
        )?;
        let psms = figures::accepted(bench.table(format!("{OUT}/psms.tsv"))?);
        let [psms, wrong_psms] = figures::count_sure_sites(psms.iter(), &labels);
        let denovo = bench.table(format!("{OUT}/denovo.tsv"))?;
        let [reads, wrong_reads] =
            figures::count_sure_sites(figures::reads_with_right_letters(&denovo, &labels), &labels);
        println!("| {set} | {psms} | {wrong_psms} | {reads} | {wrong_reads} |");
    }
    Ok(())
}

fn shifts(bench: &Bench) -> Result<()> {
    println!(
        "\n| Nothing declared | First shift | Spectra, with a FASTA | Spectra, without |\n|---|---|---|---|"
    );
    for (name, path, _) in UNDECLARED {
        let first = || -> Result<_> {
            Ok(bench
                .table(format!("{OUT}/shifts.tsv"))?
                .into_iter()
                .next()
                .unwrap_or_default())
        };
        let nothing = "--fixed none --variable none";
        identify(
            bench,
            &bench.data(path),
            &databases(bench, "human.fasta"),
            nothing,
            OUT,
        )?;
        let with = first()?;
        bench.time(
            bench
                .ionladder(&format!("sequence {nothing}"), OUT)
                .arg(bench.data(path)),
        )?;
        let without = first()?;
        let spectra = if without["name"] == with["name"] {
            &without["spectra"]
        } else {
            "0"
        };
        println!(
            "| {name} | {} on {}: {} | {} | {spectra} |",
            with["mass"], with["residues"], with["name"], with["spectra"]
        );
    }
    Ok(())
}

fn variants(bench: &Bench) -> Result<()> {
    let (originals, labels) = (
        proteins(&databases(bench, "human.fasta"))?,
        labels(bench, "jurkat")?,
    );
    let (database, mut totals) = ([bench.scratch.join("planted.fasta")], [0; 3]);
    println!(
        "\n| Substitutions, q <= 0.05 | Planted | Named | Named and planted | Others with the right peptide |\n|---|---|---|---|---|"
    );
    for seed in PLANTINGS.1 {
        let (fasta, planted) = figures::with_substitutions(&originals, &labels, seed);
        fs::write(&database[0], fasta)?;
        identify(
            bench,
            &bench.data("labelled/valid/jurkat.mgf"),
            &database,
            "",
            OUT,
        )?;
        let counts = figures::count_variants(
            &bench.table(format!("{OUT}/variants.tsv"))?,
            &planted,
            &labels,
        );
        println!(
            "| seed {seed} | {} | {} | {} | {} |",
            planted.len(),
            counts[0],
            counts[1],
            counts[2]
        );
        (totals.iter_mut().zip(counts)).for_each(|(total, count)| *total += count);
    }
    let planted = PLANTINGS.0 * PLANTINGS.1.len();
    println!(
        "| all | {planted} | {} | {} | {} |",
        totals[0], totals[1], totals[2]
    );
    Ok(())
}
