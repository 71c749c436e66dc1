//! De novo accuracy, alone and with groups and overlaps.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::io::read_to_string;
use std::path::Path;

use anyhow::{Context, Result};

use crate::measure::{Bench, Row};
use crate::setup;
use crate::shell::{self, command};

const PHOSPHO: &str = "--variable Oxidation@M,Deamidated@NQ,Acetyl@N-term,Phospho@STY";
const VALIDATION: [(&str, &str); 5] = [
    ("pepnet", ""),
    ("mixed", ""),
    ("winnow", ""),
    ("iontrap", ""),
    ("phospho", PHOSPHO),
];
const SILAC: [(&str, &str); 3] = [
    ("pairs", "K8R10"),
    ("triples", "K4R6,K8R10"),
    ("real_pairs", "K8R10"),
];
const OUT: &str = "accuracy";

/// Prints the residues' calibration error, by the definitions of the scoring tool in the folder given first.
const RESIDUE_CALIBRATION: &str = include_str!("../residue_calibration.py");

type Figures = BTreeMap<String, f64>;

pub fn run(bench: &Bench) -> Result<()> {
    validation(bench)?;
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
    for (set, options) in VALIDATION {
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

/// The letters alone, with I as L.
fn letters(peptide: &str, brackets: [char; 2]) -> String {
    let pieces = peptide
        .split(brackets[0])
        .map(|piece| piece.rsplit(brackets[1]).next().unwrap_or(piece));
    pieces
        .collect::<String>()
        .replace('-', "")
        .replace('I', "L")
}

/// The `SEQ` and `CHARGE` of each title.
fn labels(spectra: &Path) -> Result<BTreeMap<String, (String, String)>> {
    let label = |block: &str| {
        let field = |key: &str| {
            Some(
                block
                    .lines()
                    .find_map(|line| line.strip_prefix(key))?
                    .to_owned(),
            )
        };
        Some((field("TITLE=")?, (field("SEQ=")?, field("CHARGE=")?)))
    };
    Ok(fs::read_to_string(spectra)?
        .split("BEGIN IONS")
        .filter_map(label)
        .collect())
}

fn best_reads(bench: &Bench) -> Result<Vec<Row>> {
    let mut rows = bench.table(format!("{OUT}/denovo.tsv"))?;
    rows.retain(|row| row["rank"] == "1");
    Ok(rows)
}

/// The peptides of each group's members: by their labels if there are any, else as read.
fn groups(bench: &Bench, peptide: impl Fn(&Row) -> String) -> Result<Vec<BTreeSet<String>>> {
    let mut groups: BTreeMap<String, BTreeSet<String>> = BTreeMap::new();
    for row in best_reads(bench)?
        .iter()
        .filter(|row| !row["group"].is_empty())
    {
        groups
            .entry(row["group"].clone())
            .or_default()
            .insert(peptide(row));
    }
    Ok(groups.into_values().collect())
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
        let figures = ways.map(|more| {
            Ok(recalls(&score(
                bench,
                &spectra,
                &format!("--labels {scheme} {more}"),
            )?))
        });
        let figures = figures.into_iter().collect::<Result<Vec<_>>>()?.join(" | ");
        let labels = labels(&spectra)?;
        let groups = groups(bench, |row| letters(&labels[&row["title"]].0, ['[', ']']))?;
        println!(
            "| {file} | {figures} | {} | {} |",
            groups.len(),
            groups.iter().filter(|group| group.len() == 1).count()
        );
    }
    bench.time(
        bench
            .ionladder("sequence --labels K8", OUT)
            .arg(bench.data("silac/mouse_blood_k8.mzML.gz")),
    )?;
    let groups = groups(bench, |row| row["peptide"].clone())?;
    let both = groups.iter().filter(|group| group.len() > 1).count();
    println!(
        "\nmouse_blood_k8: {} groups, {both} of them with a light and a heavy member.",
        groups.len()
    );
    Ok(())
}

fn pairs(bench: &Bench) -> Result<()> {
    let spectra = bench.data("overlap/bsa_iontrap.mgf");
    bench.time(bench.ionladder("sequence", OUT).arg(&spectra))?;
    let labels = labels(&spectra)?;
    let plain: BTreeMap<&String, String> = labels
        .iter()
        .map(|(title, label)| (title, letters(&label.0, ['[', ']'])))
        .collect();
    let extends = |short: &String, long: &String| {
        let (short, long) = (&plain[short], &plain[long]);
        (long.len() > short.len() && (long.starts_with(short) || long.ends_with(short)))
            .then(|| long.len() - short.len())
    };
    let is_sought = |short: &String, long: &String| {
        let is_unmodified =
            |title: &String| !labels[title].0.replace("C[+57.0215]", "").contains('[');
        extends(short, long).is_some_and(|extra| extra <= 2)
            && labels[short].1 == labels[long].1
            && is_unmodified(short)
            && is_unmodified(long)
    };
    let sought: usize = labels
        .keys()
        .map(|short| labels.keys().filter(|long| is_sought(short, long)).count())
        .sum();
    let rows = bench.table(format!("{OUT}/pairs.tsv"))?;
    let reported: Vec<_> = rows
        .iter()
        .map(|row| (&row["title_a"], &row["title_b"]))
        .filter(|(a, b)| plain[a] != plain[b])
        .collect();
    let right = reported
        .iter()
        .filter(|(a, b)| extends(a, b).or(extends(b, a)).is_some())
        .count();
    let found = reported
        .iter()
        .filter(|(a, b)| is_sought(a, b) || is_sought(b, a))
        .count();
    println!(
        "\nOverlapping pairs: precision {:.3} ({right} of {}, leaving out {} of one sequence), recall {:.3} ({found} of {sought}).",
        right as f64 / reported.len() as f64,
        reported.len(),
        rows.len() - reported.len(),
        found as f64 / sought as f64,
    );
    Ok(())
}

fn reads(bench: &Bench) -> Result<()> {
    let file = bench.data("reads/herceptin_peaks.csv.gz");
    bench.time(bench.ionladder("correct", OUT).arg(&file))?;
    let chains = fs::read_to_string(bench.data("reads/herceptin.fasta"))?.replace('I', "L");
    let table = read_to_string(flate2::read::GzDecoder::new(File::open(file)?))?;
    let column = table
        .split(',')
        .position(|name| name == "Peptide")
        .context("the reads have no Peptide column")?;
    let before = table
        .lines()
        .skip(1)
        .filter_map(|line| line.split(',').nth(column));
    let is_right = |peptide: &str, brackets| chains.contains(&letters(peptide, brackets));
    let verdicts: Vec<(bool, bool)> = before
        .zip(best_reads(bench)?)
        .map(|(old, new)| {
            (
                is_right(old, ['(', ')']),
                is_right(&new["peptide"], ['[', ']']),
            )
        })
        .collect();
    let count = |keep: fn(&&(bool, bool)) -> bool| verdicts.iter().filter(keep).count();
    println!(
        "\nHerceptin: of {} reads, {} are right before the vote and {} after it; {} right ones are spoiled.",
        verdicts.len(),
        count(|verdict| verdict.0),
        count(|verdict| verdict.1),
        count(|verdict| verdict.0 && !verdict.1),
    );
    Ok(())
}
