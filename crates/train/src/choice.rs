//! Conditional logistic regression, by Newton's method: weights under which the right one of several options leads.

use ionladder_core::linear::solve;
use ionladder_core::tensor::Matrix;

use crate::optimiser::report_loss;

const PENALTY: f64 = 0.1;
const ROUNDS: usize = 30;
/// A whole Newton step can overshoot while the weights are far from their end.
const DAMPING: f64 = 0.7;

pub struct Choice<const FEATURES: usize> {
    /// For each option.
    pub features: Vec<[f64; FEATURES]>,
    /// An index into the options.
    pub truth: usize,
    pub weight: f64,
}

impl<const FEATURES: usize> Choice<FEATURES> {
    fn chances(&self, weights: &[f64]) -> Vec<f64> {
        let score =
            |features: &[f64; FEATURES]| features.iter().zip(weights).map(|(f, w)| f * w).sum();
        let scores: Vec<f64> = self.features.iter().map(score).collect();
        let best = scores.iter().copied().fold(f64::MIN, f64::max);
        let odds = scores.iter().map(|score| (score - best).exp());
        let total: f64 = odds.clone().sum();
        odds.map(|odds| odds / total).collect()
    }

    pub fn is_right(&self, weights: &[f64]) -> bool {
        let chances = self.chances(weights);
        chances.iter().all(|&other| other <= chances[self.truth])
    }
}

fn loss<const FEATURES: usize>(choices: &[Choice<FEATURES>], weights: &[f64]) -> f32 {
    let of_one =
        |choice: &Choice<FEATURES>| -choice.weight * choice.chances(weights)[choice.truth].ln();
    let total: f64 = choices.iter().map(|choice| choice.weight).sum();
    (choices.iter().map(of_one).sum::<f64>() / total) as f32
}

fn newton_step<const FEATURES: usize>(choices: &[Choice<FEATURES>], weights: &[f64]) -> Vec<f64> {
    let mut gradient = Vec::from_iter(weights.iter().map(|weight| -PENALTY * weight));
    let mut curvature = vec![vec![0.0; FEATURES]; FEATURES];
    (0..FEATURES).for_each(|i| curvature[i][i] = PENALTY);
    for choice in choices {
        let chances = choice.chances(weights);
        let options = || choice.features.iter().zip(&chances);
        let mean: [f64; FEATURES] =
            std::array::from_fn(|i| options().map(|(f, chance)| chance * f[i]).sum());
        for (i, row) in curvature.iter_mut().enumerate() {
            gradient[i] += choice.weight * (choice.features[choice.truth][i] - mean[i]);
            for (f, chance) in options() {
                let factor = choice.weight * chance * (f[i] - mean[i]);
                (0..=i).for_each(|j| row[j] += factor * (f[j] - mean[j]));
            }
        }
    }
    solve(curvature, gradient)
}

pub fn fit<const FEATURES: usize>(name: &str, choices: &[Choice<FEATURES>]) -> Vec<f64> {
    let mut weights = vec![0.0; FEATURES];
    let before = loss(choices, &weights);
    for _ in 0..ROUNDS {
        let step = newton_step(choices, &weights);
        (weights.iter_mut().zip(step)).for_each(|(weight, step)| *weight += DAMPING * step);
    }
    report_loss(name, before, loss(choices, &weights));
    weights
}

pub fn as_column(weights: &[f64]) -> Matrix {
    Matrix {
        width: 1,
        values: weights.iter().map(|&weight| weight as f32).collect(),
    }
}
