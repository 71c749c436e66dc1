//! MS2PIP's predictions (Declercq et al. 2023), from which the fragmentation network learns most of what it knows.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use ionladder_core::chem::Chemistry;
use ionladder_core::score::chain::Chain;
use ionladder_core::score::fragmentation::PREDICTED_IONS;
use ionladder_core::spectrum::cleaning::level;

const PACKAGE: &str = "ms2pip==4.1.2";
const PEPTIDES: usize = 120_000;

pub struct Lesson {
    pub chain: Chain,
    pub charge: u8,
    /// For each bond.
    pub levels: Vec<[f32; PREDICTED_IONS]>,
}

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
    let chemistry = Chemistry::default();
    let text = fs::read_to_string(&table)?;
    let lesson = |(number, row)| {
        parse(row, &chemistry)
            .with_context(|| format!("{}, line {}: not a prediction", table.display(), number + 1))
    };
    text.lines().enumerate().map(lesson).collect()
}

fn parse(row: &str, chemistry: &Chemistry) -> Option<Lesson> {
    let mut fields = row.split('\t');
    let peptide = chemistry.with_fixed(&fields.next()?.parse().ok()?);
    let charge = fields.next()?.parse().ok()?;
    let mut intensities = vec![[0.0_f32; PREDICTED_IONS]; peptide.len() - 1];
    for ion in 0..PREDICTED_IONS {
        for (bond, field) in intensities.iter_mut().zip(fields.next()?.split(',')) {
            // MS2PIP gives log2(share of the ion current + 0.001).
            bond[ion] = (field.parse::<f32>().ok()?.exp2() - 0.001).max(1e-6);
        }
    }
    let mut strongest: Vec<f32> = intensities.concat();
    strongest.sort_by(|a, b| b.total_cmp(a));
    let reference = strongest.iter().take(5).sum::<f32>() / 5.0;
    let levels = intensities
        .iter()
        .map(|bond| bond.map(|intensity| level(intensity / reference)))
        .collect();
    Some(Lesson {
        chain: Chain::new(&peptide, chemistry),
        charge,
        levels,
    })
}
