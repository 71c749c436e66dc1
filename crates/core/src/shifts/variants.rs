//! Substitutions, and how likely each is to be real.

use super::{FEATURE_COUNT, ShiftedMatch};
use crate::index::ProteinId;
use crate::tensor::sigmoid;

/// The q-value at which summaries count substitutions.
pub const VARIANT_Q: f32 = 0.05;
/// The intercept, and the weight of each feature, for whether a substitution has the right peptide, site and
/// residue. From `ionladder-train shifts`, as is the share of right ones among those that it learned from.
#[allow(clippy::approx_constant, reason = "they are fitted")]
const VARIANT_WEIGHTS: (f32, [f32; FEATURE_COUNT]) = (
    -0.78,
    [
        0.444, -0.018, -0.414, 0.008, 1.659, -0.310, 0.000, 0.104, 0.055, 2.718, 0.038, -4.722,
        -0.998, -0.621,
    ],
);
const VARIANT_PREVALENCE: f32 = 0.84;
/// That share counts as so many substitutions of a run.
const PRIOR_WEIGHT: f32 = 2.0;

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Variant {
    pub protein: ProteinId,
    /// From 0.
    pub position: usize,
    /// L stands for I as well.
    pub to: u8,
    /// Indices into the shifted matches, best first. Never empty.
    pub matches: Vec<usize>,
    pub probability: f32,
    pub q: f32,
}

impl ShiftedMatch {
    /// The log odds of its substitution, in a run that has as many as the training data.
    pub fn variant_log_odds(&self) -> f32 {
        let (intercept, weights) = VARIANT_WEIGHTS;
        let terms = self
            .features
            .iter()
            .zip(weights)
            .map(|(value, weight)| weight * value);
        intercept + terms.sum::<f32>()
    }
}

/// Turns the log odds of a run's substitutions into probabilities. Most runs have few real ones, so their share is
/// estimated along with them, by expectation maximisation.
pub fn variant_probabilities(log_odds: &[f32]) -> Vec<f32> {
    let logit = |share: f32| (share / (1.0 - share)).ln();
    let at = |share: f32| {
        let offset = logit(share) - logit(VARIANT_PREVALENCE);
        log_odds.iter().map(move |own| sigmoid(own + offset))
    };
    let step = |share: f32, _| {
        (at(share).sum::<f32>() + PRIOR_WEIGHT * VARIANT_PREVALENCE)
            / (log_odds.len() as f32 + PRIOR_WEIGHT)
    };
    at((0..50).fold(VARIANT_PREVALENCE, step)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_same_evidence_counts_less_where_nearly_all_is_wrong() {
        let among = |others: f32| variant_probabilities(&[&[2.0][..], &[others; 200]].concat())[0];
        assert!(among(-8.0) < 0.4 && among(8.0) > 0.95);
    }
}
