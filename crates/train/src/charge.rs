//! Fits the charge model: for each resolution, a conditional logistic regression over the charges, by Newton's method.

use std::collections::HashMap;

use anyhow::{Result, ensure};
use ionladder_core::charge::{FEATURE_COUNT, features_of_each_charge};
use ionladder_core::linear::solve;
use ionladder_core::spectrum::{MAX_CHARGE, Resolution};
use ionladder_core::tensor::Matrix;
use rayon::prelude::*;

use crate::labelled::{Example, Labelled};
use crate::optimiser::report_loss;

const CHARGES: usize = MAX_CHARGE as usize;
/// A larger file counts as this many spectra, so that no source outweighs the rest.
const SPECTRA_A_FILE: f64 = 200.0;
const PENALTY: f64 = 0.1;
const ROUNDS: usize = 30;
/// A whole Newton step can overshoot while the weights are far from their end.
const DAMPING: f64 = 0.7;

/// One spectrum's choice among the charges.
struct Choice {
    features: [[f64; FEATURE_COUNT]; CHARGES],
    /// An index into the features.
    truth: usize,
    weight: f64,
}

impl Choice {
    fn chances(&self, weights: &[f64]) -> [f64; CHARGES] {
        let scores = (self.features.each_ref()).map(|features| {
            features
                .iter()
                .zip(weights)
                .map(|(f, w)| f * w)
                .sum::<f64>()
        });
        let best = scores.iter().copied().fold(f64::MIN, f64::max);
        let odds = scores.map(|score| (score - best).exp());
        let total: f64 = odds.iter().sum();
        odds.map(|odds| odds / total)
    }

    fn is_right(&self, weights: &[f64]) -> bool {
        let chances = self.chances(weights);
        chances.iter().all(|&other| other <= chances[self.truth])
    }
}

fn choices(examples: &[Example], resolution: Resolution) -> Vec<Choice> {
    let is_wanted = |example: &&Example| {
        example.observation.instrument.resolution == resolution
            && (1..=MAX_CHARGE).contains(&example.charge)
    };
    let examples: Vec<&Example> = examples.iter().filter(is_wanted).collect();
    let mut sizes: HashMap<usize, f64> = HashMap::new();
    for example in &examples {
        *sizes.entry(example.source).or_default() += 1.0;
    }
    let choice = |example: &Example| Choice {
        features: features_of_each_charge(&example.observation).map(|row| row.map(f64::from)),
        truth: usize::from(example.charge) - 1,
        weight: (SPECTRA_A_FILE / sizes[&example.source]).min(1.0),
    };
    examples.into_par_iter().map(choice).collect()
}

fn loss(choices: &[Choice], weights: &[f64]) -> f32 {
    let of_one = |choice: &Choice| -choice.weight * choice.chances(weights)[choice.truth].ln();
    let total: f64 = choices.iter().map(|choice| choice.weight).sum();
    (choices.iter().map(of_one).sum::<f64>() / total) as f32
}

fn newton_step(choices: &[Choice], weights: &[f64]) -> Vec<f64> {
    let mut gradient = Vec::from_iter(weights.iter().map(|weight| -PENALTY * weight));
    let mut curvature = vec![vec![0.0; FEATURE_COUNT]; FEATURE_COUNT];
    (0..FEATURE_COUNT).for_each(|i| curvature[i][i] = PENALTY);
    for choice in choices {
        let chances = choice.chances(weights);
        let charges = || choice.features.iter().zip(chances);
        let mean: [f64; FEATURE_COUNT] =
            std::array::from_fn(|i| charges().map(|(f, chance)| chance * f[i]).sum());
        for (i, row) in curvature.iter_mut().enumerate() {
            gradient[i] += choice.weight * (choice.features[choice.truth][i] - mean[i]);
            for (f, chance) in charges() {
                let factor = choice.weight * chance * (f[i] - mean[i]);
                (0..=i).for_each(|j| row[j] += factor * (f[j] - mean[j]));
            }
        }
    }
    solve(curvature, gradient)
}

fn fit(name: &str, labelled: &Labelled, resolution: Resolution) -> Result<Matrix> {
    let training = choices(&labelled.training, resolution);
    ensure!(
        !training.is_empty(),
        "{name}: there is no spectrum to train on"
    );
    let mut weights = vec![0.0; FEATURE_COUNT];
    let before = loss(&training, &weights);
    for _ in 0..ROUNDS {
        let step = newton_step(&training, &weights);
        (weights.iter_mut().zip(step)).for_each(|(weight, step)| *weight += DAMPING * step);
    }
    let held_out = choices(&labelled.held_out, resolution);
    let right = held_out.iter().filter(|choice| choice.is_right(&weights));
    eprintln!(
        "{name}: {} spectra; held out: {} of {} right",
        training.len(),
        right.count(),
        held_out.len()
    );
    report_loss(name, before, loss(&training, &weights));
    Ok(Matrix {
        width: 1,
        values: weights.iter().map(|&weight| weight as f32).collect(),
    })
}

pub fn train(labelled: &Labelled) -> Result<Vec<Matrix>> {
    Ok(vec![
        fit("charge, high resolution", labelled, Resolution::High)?,
        fit("charge, low resolution", labelled, Resolution::Low)?,
    ])
}
