//! MS2PIP's predictions (Declercq et al. 2023), from which the fragmentation network learns of many more peptides.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use ionladder_core::chem::{Chemistry, Peptide, Position};
use ionladder_core::score::chain::Chain;
use ionladder_core::spectrum::cleaning::level;

use crate::labelled::tagging;
use crate::lesson::Lesson;
use crate::profile::{Sighting, style_of_source};

const PACKAGE: &str = "ms2pip==4.1.2";
const PEPTIDES: usize = 125_000;
/// How many of the sources of a style are the teacher's. Its two models share one, so that the tag explains the difference.
pub const TEACHERS: usize = 1;

/// Installs MS2PIP into `cache` and runs it, unless its answers for this seed are there already.
pub fn lessons(cache: &Path, fasta: &[PathBuf], seed: u64) -> Result<Vec<Lesson>> {
    let table = cache.join(format!("teacher-{seed}.tsv"));
    if !table.exists() {
        let run = |command: &mut Command| {
            ensure!(
                command
                    .status()
                    .with_context(|| format!("{command:?}"))?
                    .success(),
                "{command:?} failed"
            );
            Ok(())
        };
        let python = cache.join(if cfg!(windows) {
            "venv/Scripts/python"
        } else {
            "venv/bin/python"
        });
        run(Command::new("python3")
            .args(["-m", "venv"])
            .arg(cache.join("venv")))?;
        run(Command::new(&python).args(["-m", "pip", "install", "--quiet", PACKAGE]))?;
        let script = concat!(env!("CARGO_MANIFEST_DIR"), "/teacher.py");
        run(Command::new(&python)
            .arg(script)
            .arg(&table)
            .args([seed.to_string(), PEPTIDES.to_string()])
            .args(fasta))?;
    }
    let text = fs::read_to_string(&table)?;
    let lesson = |(number, row)| {
        parse(row)
            .with_context(|| format!("{}, line {}: not a prediction", table.display(), number + 1))
    };
    text.lines().enumerate().map(lesson).collect()
}

fn parse(row: &str) -> Option<Lesson> {
    let mut fields = row.split('\t');
    let peptide: Peptide = fields.next()?.parse().ok()?;
    let mut chemistry = Chemistry::default();
    (chemistry.fixed).extend(peptide.modifications_at(Position::NTerm).map(tagging));
    let charge = fields.next()?.parse().ok()?;
    let mut intensities = Vec::new();
    for (ion, series) in (0..).zip(fields) {
        for (bond, field) in (1..peptide.len() as u8).zip(series.split(',')) {
            // MS2PIP gives log2(share of the ion current + 0.001).
            intensities.push((
                bond,
                ion,
                (field.parse::<f32>().ok()?.exp2() - 0.001).max(1e-6),
            ));
        }
    }
    let mut strongest = Vec::from_iter(intensities.iter().map(|ion| ion.2));
    strongest.sort_by(|a, b| b.total_cmp(a));
    let reference = strongest.get(..5)?.iter().sum::<f32>() / 5.0;
    let sighting = |(bond, ion, intensity): (u8, u8, f32)| {
        (bond, ion, Sighting::At(level(intensity / reference)))
    };
    Some(Lesson {
        chain: Chain::new(&peptide, &chemistry),
        charge,
        style: style_of_source(0),
        floor: 0.0,
        sightings: intensities.into_iter().map(sighting).collect(),
    })
}
