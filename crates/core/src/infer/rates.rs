//! Error rates for matches that are no PSMs, and lead to no protein.

use super::logistic::{Model, target_probability};
use super::{Feature, fdr};

/// Takes each match's features and whether it is a decoy's. Returns its index, probability and q-value, best first.
pub fn rate_matches(features: &[Feature], rows: &[(&[f32], bool)]) -> Vec<(usize, (f32, f32))> {
    let mut model = Model::prior(features);
    if rows.iter().any(|&(_, decoy)| decoy) {
        model.fit(rows);
    }
    let mut scores = Vec::from_iter(rows.iter().map(|row| model.log_odds(row.0)).enumerate());
    scores.sort_by(|a, b| b.1.total_cmp(&a.1));
    let ranked = Vec::from_iter(scores.iter().map(|&(index, score)| (score, rows[index].1)));
    let probabilities = Vec::from_iter(scores.iter().map(|own| target_probability(own.1)));
    let wrong = Vec::from_iter(probabilities.iter().map(|right| 1.0 - right));
    let rates = probabilities
        .into_iter()
        .zip(fdr::q_values(&ranked, &wrong));
    scores
        .into_iter()
        .map(|(index, _)| index)
        .zip(rates)
        .collect()
}

/// Takes probabilities, the highest first, each with whether it is a decoy's. Decoys do not count an answer that is
/// nearly right, so no q-value is below what the probabilities themselves predict.
pub fn q_values_with_near_misses(ranked: &[(f32, bool)]) -> Vec<f32> {
    let wrong = Vec::from_iter(ranked.iter().map(|own| 1.0 - own.0));
    let expected = fdr::expected_q_values(ranked, &wrong);
    (fdr::q_values(ranked, &wrong).into_iter().zip(expected))
        .map(|(counted, expected)| counted.max(expected))
        .collect()
}
