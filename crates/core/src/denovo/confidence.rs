//! From scores to probabilities. Two logistic models, fitted on peptides that the scorer was not trained on,
//! weigh a candidate's lead over its rivals against the rescorer's own doubt, which covers rivals never listed.

use super::learned::{Ranked, RankedCandidates};
use crate::score::Models;
use crate::score::chain::Chain;
use crate::score::ions::Cleavage;
use crate::score::logistic::weigh;
use crate::spectrum::Resolution;
use crate::tensor::{LANES, Matrix, Weights, flag, sigmoid, softmax};

/// No read is called surer than the labels that taught the model.
const MOST_SURE: f32 = 0.995;

/// The mass difference below which two residues count as one: at low resolution, K and Q do.
pub fn residue_tolerance(resolution: Resolution) -> f32 {
    match resolution {
        Resolution::High => 0.02,
        Resolution::Low => 0.1,
    }
}

/// For each residue of `chain`, whether `other` has one of the same mass, as far from either end.
pub fn shared_residues(chain: &Chain, other: &Chain, tolerance: f32) -> Vec<bool> {
    // Only residues this near by their prefixes can be aligned.
    let reach = 0.51 + (chain.mass - other.mass).0.abs() as f32;
    let mut ahead = &other.cleavages[..];
    let is_shared = |pair: &[Cleavage]| {
        let is_passed = |theirs: &&Cleavage| theirs.prefix < pair[0].prefix - reach;
        ahead = &ahead[ahead.iter().take_while(is_passed).count()..];
        let mut near =
            (ahead.windows(2)).take_while(|theirs| theirs[0].prefix <= pair[0].prefix + reach);
        near.any(|theirs| {
            let is_aligned = (pair[0].prefix - theirs[0].prefix).abs() < 0.5
                || (pair[0].suffix - theirs[0].suffix).abs() < 0.5;
            is_aligned
                && ((pair[1].prefix - pair[0].prefix) - (theirs[1].prefix - theirs[0].prefix)).abs()
                    < tolerance
        })
    };
    chain.cleavages.windows(2).map(is_shared).collect()
}

fn log_odds(probability: f32) -> f32 {
    let probability = probability.clamp(1e-3, 1.0 - 1e-3);
    (probability / (1.0 - probability)).ln()
}

/// The models' inputs for one candidate.
pub struct ConfidenceFeatures {
    /// Its share of the probability of the list without its best candidate.
    among_others: f32,
    /// Its odds against the best candidate.
    against_best: f32,
    pub peptide: Matrix,
    pub residues: Matrix,
}

impl RankedCandidates<'_> {
    pub fn features(&self, candidate: &Ranked) -> ConfidenceFeatures {
        let lead = &self.interpretations[candidate.interpretation].members[0];
        let resolution = lead.index.resolution;
        let shares = softmax(
            &self
                .best_first
                .iter()
                .map(|rival| rival.score)
                .collect::<Vec<_>>(),
        );
        let length = candidate.peptide.len();
        let (mut share, mut agreement) = (0.0, vec![0.0; length]);
        for (rival, &rival_share) in self.best_first.iter().zip(&shares) {
            if rival_share > 1e-4 || std::ptr::eq(rival, candidate) {
                let shared = shared_residues(
                    &candidate.chains[0],
                    &rival.chains[0],
                    residue_tolerance(resolution),
                );
                agreement
                    .iter_mut()
                    .zip(&shared)
                    .for_each(|(sum, &is_shared)| *sum += flag(is_shared) * rival_share);
                share += flag(shared.iter().all(|&is_shared| is_shared)) * rival_share;
            }
        }
        let members = candidate.fits.len() as f32;
        let mean = |value: &dyn Fn(&crate::score::Fit) -> f32| {
            candidate.fits.iter().map(value).sum::<f32>() / members
        };
        let odds: Vec<f32> = (0..length)
            .map(|index| {
                mean(&|fit| fit.residue_odds[index])
                    + candidate.witnessed.get(index).unwrap_or(&0.0)
            })
            .map(|odds| odds.clamp(-7.0, 7.0))
            .collect();
        let all_right: f32 = odds.iter().map(|&odds| sigmoid(odds)).product();
        let whole = [
            log_odds(share) / 3.0,
            share.max(1e-3).ln(),
            log_odds(all_right) / 3.0,
            odds.iter().copied().fold(f32::MAX, f32::min) / 2.0,
            odds.iter().sum::<f32>() / length as f32 / 3.0,
            2.0 * mean(&|fit| fit.explained) - 1.0,
            (length as f32 / 12.0).ln(),
            flag(resolution == Resolution::Low),
            members.ln(),
            flag(lead.charge > 2),
            (lead.index.peaks.len().max(1) as f32 / 120.0).ln(),
        ];
        let others = self.best_first.iter().skip(1);
        let others: f32 = others
            .map(|other| (other.score - candidate.score).exp())
            .sum();
        let mut features = ConfidenceFeatures {
            among_others: 1.0 / others.max(1.0),
            against_best: (candidate.score - self.best_first[0].score).exp(),
            peptide: Matrix::zeros(1, LANES),
            residues: Matrix::zeros(0, LANES),
        };
        features.peptide.values[..whole.len()].copy_from_slice(&whole);
        for (&odds, &agreement) in odds.iter().zip(&agreement) {
            let own = [
                odds / 2.0,
                log_odds(agreement) / 3.0,
                agreement.max(1e-3).ln(),
                2.0 * sigmoid(odds) - 1.0,
            ];
            let row = features.residues.push_row();
            row[..whole.len()].copy_from_slice(&whole);
            row[whole.len()..][..own.len()].copy_from_slice(&own);
        }
        features
    }
}

fn probabilities(model: &Weights, inputs: &Matrix) -> Vec<f32> {
    let mut pass = model.pass();
    let outputs = weigh(&mut pass, inputs.clone());
    pass.get(outputs)
        .values
        .chunks_exact(LANES)
        .map(|row| sigmoid(row[0]).min(MOST_SURE))
        .collect()
}

impl ConfidenceFeatures {
    /// The probabilities of the peptide and of its residues. A runner-up stands to the `best` as their scores say,
    /// as far as the runners-up together stay within what the best leaves.
    pub fn confidence(&self, best: &ConfidenceFeatures, models: &Models) -> (f32, Vec<f32>) {
        let of_best = probabilities(&models.peptide_confidence, &best.peptide)[0];
        let peptide = if std::ptr::eq(self, best) {
            of_best
        } else {
            (of_best * self.against_best).min((1.0 - of_best) * self.among_others)
        };
        let residues = probabilities(&models.residue_confidence, &self.residues);
        (
            peptide,
            residues
                .into_iter()
                .map(|residue| residue.max(peptide))
                .collect(),
        )
    }
}
