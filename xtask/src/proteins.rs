//! Identifications, their error rates and their speed.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::measure::{Bench, Row, Usage};

const ENTRAPMENT: &str = "ENTRAPMENT_";
/// The runs of known proteins, and what marks a protein that cannot be in them.
const MIXTURES: [(&str, &str); 3] = [
    ("bsa_highres", "_SORC5"),
    ("bsa_cid", "_SORC5"),
    ("ups2", "VIMSS"),
];

pub fn run(bench: &Bench) -> Result<()> {
    charges(bench)?;
    let runs = bench.table(bench.data("runs/RUNS.tsv"))?;
    for name in runs.iter().map(|run| &run["name"]) {
        let mut sequence = bench.ionladder("sequence --export project", &format!("{name}-reads"));
        bench.time(sequence.arg(bench.data(&format!("runs/{name}.mgf"))))?;
    }
    psm_counts(bench, &runs)?;
    mixtures(bench)?;
    entrapment(bench, &runs)?;
    shortlist(bench)?;
    speed(bench)
}

fn charges(bench: &Bench) -> Result<()> {
    println!("\n| Charges removed | 2+ and 3+ right | Other charges right |\n|---|---|---|");
    for set in ["iontrap", "mixed", "pepnet", "winnow", "phospho"] {
        let text = fs::read_to_string(bench.data(&format!("labelled/valid/{set}.mgf")))?;
        let (given, rest): (Vec<&str>, Vec<&str>) =
            text.lines().partition(|line| line.starts_with("CHARGE="));
        let stripped = bench.scratch.join("uncharged.mgf");
        fs::write(&stripped, rest.join("\n"))?;
        bench.time(bench.ionladder("inspect", "charges").arg(stripped))?;
        let mut counts = [[0, 0]; 2];
        for (row, line) in bench.table("charges/spectra.tsv")?.iter().zip(given) {
            let truth = line.trim_matches(|c: char| !c.is_ascii_digit());
            let [right, all] = &mut counts[usize::from(!matches!(truth, "2" | "3"))];
            (*right, *all) = (*right + usize::from(row["charge"] == truth), *all + 1);
        }
        let [[right, all], [other_right, others]] = counts;
        let share = right as f64 / all as f64;
        println!("| {set} | {share:.3} ({right} of {all}) | {other_right} of {others} |");
    }
    Ok(())
}

fn databases(bench: &Bench, fasta: &str) -> Vec<PathBuf> {
    [fasta, "contaminants.fasta"]
        .map(|name| bench.data(&format!("fasta/{name}")))
        .into()
}

/// A run with its reads, so that the many searches sequence it only once.
fn project(bench: &Bench, run: &str) -> PathBuf {
    bench.scratch.join(format!("{run}-reads/project.ionladder"))
}

fn identify(
    bench: &Bench,
    spectra: &Path,
    databases: &[PathBuf],
    options: &str,
    out: &str,
) -> Result<Usage> {
    let mut command = bench.ionladder(format!("identify {options}").trim_end(), out);
    command.arg(spectra);
    for database in databases {
        command.arg("--fasta").arg(database);
    }
    bench.time(&mut command)
}

/// The target rows at 1% FDR.
fn accepted(bench: &Bench, table: &str) -> Result<Vec<Row>> {
    let passes =
        |row: &Row| row["decoy"] == "false" && row["q"].parse().is_ok_and(|q: f64| q <= 0.01);
    Ok(bench.table(table)?.into_iter().filter(passes).collect())
}

/// The rows whose proteins all bear the mark.
fn count_marked(rows: &[Row], mark: &str) -> usize {
    let is_marked = |row: &&Row| {
        row["proteins"]
            .split(';')
            .all(|protein| protein.contains(mark))
    };
    rows.iter().filter(is_marked).count()
}

fn psm_counts(bench: &Bench, runs: &[Row]) -> Result<()> {
    println!(
        "\n| PSMs at q <= 0.01 | Comet | ionladder | Ratio | Without feedback | Shortlist alone |\n|---|---|---|---|---|---|"
    );
    let print = |name: &str, [comet, own, plain, listed]: [usize; 4]| {
        let ratio = own as f64 / comet as f64;
        println!("| {name} | {comet} | {own} | {ratio:.2} | {plain} | {listed} |");
    };
    let mut totals = [0; 4];
    for run in runs {
        let name = &run["name"];
        let mut counts = [run["comet_psms_1pct"].parse()?; 4];
        for (count, options) in
            counts[1..]
                .iter_mut()
                .zip(["", "--no-feedback", "--no-general-search"])
        {
            let out = format!("{name}{options}");
            identify(
                bench,
                &project(bench, name),
                &databases(bench, &run["fasta"]),
                options,
                &out,
            )?;
            *count = accepted(bench, &format!("{out}/psms.tsv"))?.len();
        }
        print(name, counts);
        totals
            .iter_mut()
            .zip(counts)
            .for_each(|(total, count)| *total += count);
    }
    print("all", totals);
    Ok(())
}

/// Reads the tables that [`psm_counts`] left.
fn mixtures(bench: &Bench) -> Result<()> {
    println!(
        "\n| Defined mixture, q <= 0.01 | Feedback | True proteins | False proteins | PSMs | On false proteins |\n|---|---|---|---|---|---|"
    );
    for (name, mark) in MIXTURES {
        for (options, feedback) in [("", "on"), ("--no-feedback", "off")] {
            let proteins = accepted(bench, &format!("{name}{options}/proteins.tsv"))?;
            let psms = accepted(bench, &format!("{name}{options}/psms.tsv"))?;
            let (wrong, wrong_psms) = (count_marked(&proteins, mark), count_marked(&psms, mark));
            println!(
                "| {name} | {feedback} | {} | {wrong} | {} | {wrong_psms} |",
                proteins.len() - wrong,
                psms.len()
            );
        }
    }
    Ok(())
}

/// Each protein's accession and sequence.
fn proteins(databases: &[PathBuf]) -> Result<Vec<(String, String)>> {
    let mut proteins: Vec<(String, String)> = Vec::new();
    for database in databases {
        for line in fs::read_to_string(database)?.lines() {
            if let Some(header) = line.strip_prefix('>') {
                proteins.push((
                    header.split(' ').next().unwrap_or(header).to_owned(),
                    String::new(),
                ));
            } else if let Some((_, sequence)) = proteins.last_mut() {
                sequence.push_str(line.trim().trim_end_matches('*'));
            }
        }
    }
    Ok(proteins)
}

/// Writes the proteins with so many shuffled copies: as proteins of their own, or `fused` to their originals.
fn write_padded(
    path: &Path,
    proteins: &[(String, String)],
    copies: usize,
    fused: bool,
) -> Result<()> {
    let mut out = BufWriter::new(File::create(path)?);
    let mut rng = fastrand::Rng::with_seed(2012);
    for (accession, sequence) in proteins {
        writeln!(out, ">{accession}\n{sequence}")?;
        for copy in 0..copies {
            let mut shuffled = sequence.clone().into_bytes();
            rng.shuffle(&mut shuffled);
            if fused {
                out.write_all(b"*")?;
            } else {
                writeln!(out, ">{ENTRAPMENT}{copy}_{accession}")?;
            }
            out.write_all(&shuffled)?;
            writeln!(out)?;
        }
    }
    Ok(out.flush()?)
}

/// The residues of a ProForma peptide, with L for I.
fn bare_letters(peptide: &str) -> String {
    let outside = peptide
        .split('[')
        .map(|piece| piece.rsplit(']').next().unwrap_or(piece));
    outside
        .collect::<String>()
        .replace('-', "")
        .replace('I', "L")
}

/// A separate copy shows wrong matches to absent proteins. A fused copy gains from feedback as its original does, and
/// so shows wrong peptides of present proteins.
fn entrapment(bench: &Bench, runs: &[Row]) -> Result<()> {
    println!(
        "\n| Entrapment, all runs, q <= 0.01 | Accepted | Entrapped | 2 x entrapped / accepted |\n|---|---|---|---|"
    );
    let padded = [bench.scratch.join("entrapment.fasta")];
    for (label, options, fused) in [
        ("shuffled copies", "", false),
        (
            "shuffled copies, shortlist alone",
            "--no-general-search",
            false,
        ),
        ("copies fused to their proteins", "", true),
    ] {
        let mut totals = BTreeMap::new();
        for run in runs {
            let originals = proteins(&databases(bench, &run["fasta"]))?;
            write_padded(&padded[0], &originals, 1, fused)?;
            identify(
                bench,
                &project(bench, &run["name"]),
                &padded,
                options,
                "entrapment",
            )?;
            let originals: BTreeMap<_, _> = originals.into_iter().rev().collect();
            let is_trapped = |row: &&Row| {
                let letters = bare_letters(&row["peptide"]);
                let mut sequences = row["proteins"]
                    .split(';')
                    .filter_map(|accession| originals.get(accession));
                !sequences.any(|sequence| sequence.replace('I', "L").contains(&letters))
            };
            for level in &["psms", "peptides", "proteins"][..if fused { 2 } else { 3 }] {
                let rows = accepted(bench, &format!("entrapment/{level}.tsv"))?;
                let trapped = if fused {
                    rows.iter().filter(is_trapped).count()
                } else {
                    count_marked(&rows, ENTRAPMENT)
                };
                let [all, all_trapped] = totals.entry(*level).or_insert([0, 0]);
                (*all, *all_trapped) = (*all + rows.len(), *all_trapped + trapped);
            }
        }
        for (level, [all, trapped]) in totals {
            println!(
                "| {label}: {level} | {all} | {trapped} | {:.4} |",
                2.0 * trapped as f64 / all as f64
            );
        }
    }
    Ok(())
}

/// Reads the shortlist that [`psm_counts`] left.
fn shortlist(bench: &Bench) -> Result<()> {
    let mut peptides: BTreeMap<String, BTreeSet<String>> = BTreeMap::new();
    for row in bench.table(bench.data("runs/comet/hek293.tsv"))? {
        if row["is_decoy"] == "0" && row["q"].parse::<f64>()? <= 0.01 {
            let first = row["protein"].split(',').next().unwrap_or_default();
            peptides
                .entry(first.to_owned())
                .or_default()
                .insert(bare_letters(&row["peptide"]));
        }
    }
    peptides.retain(|_, peptides| peptides.len() >= 2);
    let listed = proteins(&[bench.scratch.join("hek293/shortlist.fasta")])?;
    let held = peptides
        .keys()
        .filter(|wanted| listed.iter().any(|(accession, _)| accession == *wanted))
        .count();
    let all = proteins(&databases(bench, "human.fasta"))?.len();
    println!(
        "\nThe hek293 shortlist has {} of {all} proteins, and {held} of the {} that Comet finds with two peptides or more.",
        listed.len(),
        peptides.len()
    );
    Ok(())
}

/// A trial (a scale below 1) leaves out Comet's search of the padded database, which takes minutes.
fn speed(bench: &Bench) -> Result<()> {
    let spectra = bench.data("runs/hek293.mgf");
    let human = databases(bench, "human.fasta");
    let padded = vec![bench.scratch.join("padded.fasta")];
    write_padded(&padded[0], &proteins(&human)?, 9, false)?;
    println!(
        "\n| hek293, one thread | ionladder, CPU s | Peak MB | PSMs | Comet, CPU s | Times as fast |\n|---|---|---|---|---|---|"
    );
    for (label, databases, with_comet) in [
        ("human", human, true),
        ("ten times as large", padded, bench.scale >= 1.0),
    ] {
        let usage = identify(bench, &spectra, &databases, "--threads 1", "speed")?;
        let (seconds, megabytes) = (usage.cpu_seconds, usage.peak_megabytes);
        let psms = accepted(bench, "speed/psms.tsv")?.len();
        let mut beside_comet = "not run |".to_owned();
        if with_comet {
            let comet = bench.comet(&spectra, &databases)?.cpu_seconds;
            beside_comet = format!("{comet:.1} | {:.1}", comet / seconds);
        }
        println!("| {label} | {seconds:.1} | {megabytes:.0} | {psms} | {beside_comet} |");
    }
    Ok(())
}
