//! De novo accuracy, alone and with groups and overlaps.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::read_to_string;
use std::path::Path;

use anyhow::{Context, Result};

use crate::figures::{self, INTERLEAVED, INTERLEAVINGS, PHOSPHO, Pairs, Row, SILAC};
use crate::measure::Bench;
use crate::setup;
use crate::shell::{self, command};

const VALIDATION: [&str; 6] = [
    "pepnet",
    "mixed",
    "winnow",
    "iontrap",
    "trap_accurate",
    "phospho",
];
const OUT: &str = "accuracy";

/// Prints the residues' calibration error, by the definitions of the scoring tool in the folder given first.
const RESIDUE_CALIBRATION: &str = include_str!("../residue_calibration.py");

type Figures = BTreeMap<String, f64>;

pub fn run(bench: &Bench) -> Result<()> {
    validation(bench)?;
    interleavings(bench)?;
    silac(bench)?;
    pairs(bench)?;
    reads(bench)
}

/// Sequences a labelled file and scores the result.
fn score(bench: &Bench, spectra: &Path, options: &str) -> Result<Figures> {
    bench.time(
        bench
            .ionladder(&format!("sequence {options}"), OUT)
            .arg(spectra),
    )?;
    score_last(bench, spectra)
}

/// Scores the last result, for the spectra of this labelled file.
fn score_last(bench: &Bench, spectra: &Path) -> Result<Figures> {
    let (python, tools) = (
        setup::program(&["python3"], "python3")?,
        bench.shared.join("tools"),
    );
    let files = [spectra, &bench.scratch.join(OUT).join("denovo.tsv")];
    let mut figures: Figures = serde_json::from_str(&shell::output(
        command(&python, "-B")
            .arg(tools.join("score_denovo.py"))
            .args(files),
    )?)?;
    let residues = shell::output(
        command(&python, "-B -c")
            .arg(RESIDUE_CALIBRATION)
            .args(files)
            .env("PYTHONPATH", tools),
    )?;
    figures.insert(
        "residue_calibration_error".to_owned(),
        residues.trim().parse()?,
    );
    Ok(figures)
}

fn recalls(figures: &Figures) -> String {
    format!(
        "{:.3} ({:.3})",
        figures["peptide_recall"], figures["residue_recall"]
    )
}

fn validation(bench: &Bench) -> Result<()> {
    println!(
        "\n| Set | learned | Each spectrum alone | Groups only | Overlaps only | classic | Calibration error: peptides, residues |"
    );
    println!("|---|---|---|---|---|---|---|");
    for set in VALIDATION {
        let options = match set {
            "phospho" => format!("--variable {PHOSPHO}"),
            _ => String::new(),
        };
        let spectra = bench.data(&format!("labelled/valid/{set}.mgf"));
        let with = |more: &str| score(bench, &spectra, &format!("{options} {more}"));
        let learned = with("")?;
        let others = [
            "--no-groups --no-overlap",
            "--no-overlap",
            "--no-groups",
            "--method classic",
        ]
        .map(|more| Ok(recalls(&with(more)?)));
        let others = others.into_iter().collect::<Result<Vec<_>>>()?.join(" | ");
        let errors = [
            learned["calibration_error"],
            learned["residue_calibration_error"],
        ];
        println!(
            "| {set} | {} | {others} | {:.3}, {:.3} |",
            recalls(&learned),
            errors[0],
            errors[1]
        );
    }
    Ok(())
}

fn interleavings(bench: &Bench) -> Result<()> {
    println!(
        "\n| In one MGF | iontrap, apart | iontrap, together | jurkat, apart | jurkat, together |"
    );
    println!("|---|---|---|---|---|");
    for (name, steps) in INTERLEAVINGS {
        let paths = INTERLEAVED.map(|set| bench.scratch.join(format!("{set}.mgf")));
        let (mut parts, mut apart) = (Vec::new(), Vec::new());
        for ((set, step), path) in INTERLEAVED.into_iter().zip(steps).zip(&paths) {
            let whole = fs::read_to_string(bench.data(&format!("labelled/valid/{set}.mgf")))?;
            let part = figures::thinned(&whole, step);
            fs::write(path, &part)?;
            parts.push(part);
            apart.push(score(bench, path, "")?["peptide_recall"]);
        }
        let both = bench.scratch.join("interleaved.mgf");
        fs::write(&both, figures::interleaved(&parts))?;
        bench.time(bench.ionladder("sequence", OUT).arg(both))?;
        print!("| {name} |");
        for (path, apart) in paths.iter().zip(apart) {
            print!(
                " {apart:.3} | {:.3} |",
                score_last(bench, path)?["peptide_recall"]
            );
        }
        println!();
    }
    Ok(())
}

fn denovo(bench: &Bench) -> Result<Vec<Row>> {
    bench.table(format!("{OUT}/denovo.tsv"))
}

fn silac(bench: &Bench) -> Result<()> {
    println!(
        "\n| File | learned, alone | learned, in groups | classic, alone | classic, in groups | Groups | With one peptide |"
    );
    println!("|---|---|---|---|---|---|---|");
    for (file, scheme) in SILAC {
        let spectra = bench.data(&format!("silac/{file}.mgf"));
        let ways = [
            "--no-groups",
            "",
            "--method classic --no-groups",
            "--method classic",
        ];
        let cells = ways.map(|more| {
            Ok(recalls(&score(
                bench,
                &spectra,
                &format!("--labels {scheme} {more}"),
            )?))
        });
        let cells = cells.into_iter().collect::<Result<Vec<_>>>()?.join(" | ");
        let labels = figures::labels(&fs::read_to_string(spectra)?);
        let label = |row: &Row| figures::letters(&labels[&row["title"]].0);
        let [groups, mixed] = figures::count_groups(&denovo(bench)?, label);
        println!("| {file} | {cells} | {groups} | {} |", groups - mixed);
    }
    bench.time(
        bench
            .ionladder("sequence --labels K8", OUT)
            .arg(bench.data("silac/mouse_blood_k8.mzML.gz")),
    )?;
    let [groups, both] = figures::count_groups(&denovo(bench)?, |row| row["peptide"].clone());
    println!("\nmouse_blood_k8: {groups} groups, {both} of them with a light and a heavy member.");
    Ok(())
}

fn pairs(bench: &Bench) -> Result<()> {
    let spectra = bench.data("overlap/bsa_iontrap.mgf");
    bench.time(bench.ionladder("sequence", OUT).arg(&spectra))?;
    let rows = bench.table(format!("{OUT}/pairs.tsv"))?;
    let Pairs {
        reported,
        right,
        sought,
        found,
    } = figures::count_pairs(&rows, &figures::labels(&fs::read_to_string(spectra)?));
    println!(
        "\nOverlapping pairs: precision {:.3} ({right} of {reported}, leaving out {} of one sequence), recall {:.3} ({found} of {sought}).",
        right as f64 / reported as f64,
        rows.len() - reported,
        found as f64 / sought as f64,
    );
    Ok(())
}

fn reads(bench: &Bench) -> Result<()> {
    let file = bench.data("reads/herceptin_peaks.csv.gz");
    bench.time(bench.ionladder("correct", OUT).arg(&file))?;
    let chains = fs::read_to_string(bench.data("reads/herceptin.fasta"))?;
    let table = read_to_string(flate2::read::GzDecoder::new(File::open(file)?))?;
    let [all, before, after, spoiled] = figures::count_votes(&table, &denovo(bench)?, &chains)
        .context("the reads have no Peptide column")?;
    println!(
        "\nHerceptin: of {all} reads, {before} are right before the vote and {after} after it; {spoiled} right ones are spoiled."
    );
    Ok(())
}
