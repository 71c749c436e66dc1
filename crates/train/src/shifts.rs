//! Fits the weights for shifted matches and for substitutions, on searches of a database that was made wrong.

use std::fs::File;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;

use anyhow::{Result, anyhow};
use fastrand::Rng;
use ionladder_core::chem::Peptide;
use ionladder_core::export::write_mgf;
use ionladder_core::io::{FastaReader, read_labelled_mgf};
use ionladder_core::linear::solve;
use ionladder_core::pipeline::{Goal, Run, SerialHost};
use ionladder_core::settings::Settings;
use ionladder_core::shifts::{FEATURE_COUNT, FEATURES};
use ionladder_core::spectrum::Spectrum;
use ionladder_core::store::{MemorySource, Sources};
use rayon::prelude::*;

use crate::planting::{Planted, fasta, plant};
use crate::worsen::as_whole_run;

/// The run is parted by peptide, so that each part has its own database and its own faults.
const PARTS: u64 = 6;
const PLANTED_A_PART: usize = 500;
/// One protein in so many is taken out, so that some spectra have no right answer.
const ABSENT_ONE_IN: usize = 5;
/// How far a run's decoys may move a weight, in log odds for one standard deviation of its feature.
const RUN_DEVIATION: f64 = 0.25;

struct Example {
    features: Vec<f32>,
    has_right_peptide: bool,
    /// For a target's substitution, whether it is one that was planted.
    is_planted: Option<bool>,
}

fn folded(peptide: &Peptide) -> String {
    peptide.sequence().replace('I', "L")
}

fn examples(
    part: u64,
    labelled: &[(Spectrum, Peptide)],
    proteins: &[(String, String)],
    seed: u64,
) -> Result<Vec<Example>> {
    let is_own = |(_, label): &&(Spectrum, Peptide)| {
        let mut hasher = DefaultHasher::new();
        folded(label).hash(&mut hasher);
        hasher.finish() % PARTS == part
    };
    let (spectra, labels): (Vec<_>, Vec<_>) = (labelled.iter().filter(is_own))
        .map(|(spectrum, label)| (spectrum.clone(), folded(label)))
        .unzip();
    let (originals, mut proteins) = (proteins, proteins.to_vec());
    let planted = plant(&mut proteins, &labels, PLANTED_A_PART, seed + part);
    let mut rng = Rng::with_seed(seed + part);
    let (mut kept, mut absent) = (Vec::new(), String::new());
    for (protein, original) in proteins.into_iter().zip(originals) {
        match rng.usize(..ABSENT_ONE_IN) {
            0 => absent += &original.1.replace('I', "L"),
            _ => kept.push(protein),
        }
    }

    let spectra = as_whole_run(&spectra, &mut rng);

    let mut settings = Settings::default();
    if part.is_multiple_of(3) {
        settings.chemistry.fixed.clear();
        settings.chemistry.variable.clear();
    }
    let source = |name: &str, bytes| MemorySource {
        name: name.to_owned(),
        bytes,
    };
    let mut bytes = Vec::new();
    write_mgf(&spectra, &mut bytes)?;
    let (mut run, database) = (
        Run::new(settings),
        source("planted.fasta", fasta(&kept).into()),
    );
    pollster::block_on(run.read(&[&source("part.mgf", bytes)], &SerialHost))?;
    pollster::block_on(run.advance(
        Goal::Proteins,
        Sources::of_databases(&[&database]),
        &SerialHost,
    ))?;

    let found = run.identified().ok_or(anyhow!("nothing was searched"))?;
    let example = |own: &ionladder_core::shifts::ShiftedMatch| {
        let (label, base) = (&labels[usize::from(own.entry)], folded(&own.base));
        let differing = base
            .bytes()
            .zip(label.bytes())
            .filter(|(a, b)| a != b)
            .count();
        let is_planted = own
            .substituted
            .zip(own.place)
            .and_then(|(site, (protein, start))| {
                let is_right = folded(&own.peptide) == *label;
                let is_here = |at: &Planted| {
                    at.accession == found.proteins[protein].accession
                        && at.position == start + site + 1
                };
                // The right sequence from a relative of an absent protein is neither.
                let is_planted = is_right && planted.iter().any(is_here);
                (is_planted || !is_right || !absent.contains(label)).then_some(is_planted)
            });
        Example {
            features: own.features.clone(),
            has_right_peptide: !own.decoy && base.len() == label.len() && differing <= 2,
            is_planted,
        }
    };
    Ok(found.shifted.iter().map(example).collect())
}

/// Logistic regression by Newton's method, with a slight penalty. Each row starts with a 1 for the intercept.
fn regress(rows: &[(Vec<f64>, bool)]) -> Vec<f64> {
    let size = rows.first().map_or(1, |row| row.0.len());
    let mut weights = vec![0.0; size];
    for _ in 0..30 {
        let mut gradient = Vec::from_iter(weights.iter().map(|weight: &f64| -weight));
        let mut curvature = vec![vec![0.0; size]; size];
        (0..size).for_each(|index| curvature[index][index] = 1.0);
        for (values, label) in rows {
            let log_odds: f64 = values.iter().zip(&weights).map(|(a, b)| a * b).sum();
            let right = 1.0 / (1.0 + (-log_odds).exp());
            for (index, value) in values.iter().enumerate() {
                gradient[index] += (f64::from(u8::from(*label)) - right) * value;
                for (sum, other) in curvature[index].iter_mut().zip(values) {
                    *sum += right * (1.0 - right) * value * other;
                }
            }
        }
        (weights.iter_mut().zip(solve(curvature, gradient)))
            .for_each(|(weight, step)| *weight += step);
    }
    weights
}

struct Column {
    mean: f64,
    spread: f64,
    weight: f64,
}

struct Model {
    /// The log odds at the columns' means.
    intercept: f64,
    columns: Vec<Column>,
    /// Of the examples that were right.
    share: f64,
}

impl Model {
    /// On the first `width` features of the examples that have a label.
    fn fit(all: &[Example], width: usize, label: impl Fn(&Example) -> Option<bool>) -> Self {
        let examples = Vec::from_iter(
            all.iter()
                .filter_map(|own| Some((&own.features, label(own)?))),
        );
        let count = examples.len() as f64;
        let column = |at: usize| {
            let values = examples.iter().map(move |own| f64::from(own.0[at]));
            let mean = values.clone().sum::<f64>() / count;
            let variance = values.map(|value| (value - mean).powi(2)).sum::<f64>() / count;
            Column {
                mean,
                spread: variance.sqrt().max(1e-3),
                weight: 0.0,
            }
        };
        let mut columns = Vec::from_iter((0..width).map(column));
        let row = |&(features, label): &(&Vec<f32>, bool)| {
            let scaled = (columns.iter().zip(features))
                .map(|(own, &value)| (f64::from(value) - own.mean) / own.spread);
            ([1.0].into_iter().chain(scaled).collect(), label)
        };
        let weights = regress(&Vec::from_iter(examples.iter().map(row)));
        (columns.iter_mut().zip(&weights[1..]))
            .for_each(|(own, weight)| own.weight = weight / own.spread);
        let right = examples.iter().filter(|own| own.1).count();
        eprintln!("{count} matches, {right} of them right");
        Self {
            intercept: weights[0],
            columns,
            share: right as f64 / count,
        }
    }
}

pub fn fit(run: &Path, database: &Path, seed: u64) -> Result<()> {
    let parsed = |(spectrum, label): (Spectrum, String)| Ok((spectrum, label.parse()?));
    let labelled = read_labelled_mgf(File::open(run)?)?.into_iter().map(parsed);
    let labelled = labelled.collect::<Result<Vec<_>>>()?;
    let (mut reader, mut proteins) = (FastaReader::open("", File::open(database)?)?, Vec::new());
    while let Some(protein) = reader.next_protein()? {
        proteins.push((
            protein.header.to_owned(),
            String::from_utf8(protein.sequence.to_vec())?,
        ));
    }
    let parts = (0..PARTS)
        .into_par_iter()
        .map(|part| examples(part, &labelled, &proteins, seed));
    let all = Vec::from_iter(parts.collect::<Result<Vec<_>>>()?.into_iter().flatten());

    let of_peptides = Model::fit(&all, FEATURES.len(), |own| Some(own.has_right_peptide));
    // The table has no intercept, so each centre moves by its part of that.
    let norm: f64 = of_peptides
        .columns
        .iter()
        .map(|own| (own.weight * own.spread).powi(2))
        .sum();
    for (
        (name, ..),
        Column {
            mean,
            spread,
            weight,
        },
    ) in FEATURES.iter().zip(&of_peptides.columns)
    {
        let centre = mean - of_peptides.intercept * weight * spread.powi(2) / norm;
        println!(
            "    ({name:?}, {centre:.2}, {weight:.3}, {:.3}),",
            RUN_DEVIATION / spread
        );
    }
    let Model {
        intercept,
        columns,
        share,
    } = Model::fit(&all, FEATURE_COUNT, |own| own.is_planted);
    let intercept = intercept - columns.iter().map(|own| own.weight * own.mean).sum::<f64>();
    let weights = Vec::from_iter(columns.iter().map(|own| own.weight));
    println!(
        "const VARIANT_WEIGHTS: (f32, [f32; FEATURE_COUNT]) = ({intercept:.2}, {weights:.3?});"
    );
    println!("const VARIANT_PREVALENCE: f32 = {share:.2};");
    Ok(())
}
