//! Error rates from decoys.

/// The q-values of scores given best first with whether they are decoys', counted as decoys over targets.
/// Equal scores pass or fail together.
pub fn q_values(ranked: &[(f32, bool)]) -> Vec<f32> {
    let (mut decoys, mut targets) = (0, 0);
    let mut q = Vec::with_capacity(ranked.len());
    for tied in ranked.chunk_by(|a, b| a.0 == b.0) {
        let new = tied.iter().filter(|&&(_, decoy)| decoy).count();
        (decoys, targets) = (decoys + new, targets + tied.len() - new);
        q.resize(
            q.len() + tied.len(),
            (decoys as f32 / targets as f32).min(1.0),
        );
    }
    let mut lowest = 1.0;
    for value in q.iter_mut().rev() {
        lowest = value.min(lowest);
        *value = lowest;
    }
    q
}

/// The targets at or under a q-value, among scores in any order.
pub(super) fn accepted(mut scores: Vec<(f32, bool)>, q: f32) -> usize {
    scores.sort_by(|a, b| b.0.total_cmp(&a.0));
    let passes = |&(&(_, decoy), value): &(&(f32, bool), f32)| !decoy && value <= q;
    scores.iter().zip(q_values(&scores)).filter(passes).count()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::testing::seeded(128))]

        #[test]
        fn a_q_value_is_the_lowest_rate_of_any_threshold_that_admits_it(
            mut ranked in prop::collection::vec(((0..12u8).prop_map(f32::from), any::<bool>()), 0..30)
        ) {
            ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
            let count = |least: f32, decoy| ranked.iter().filter(|s| s.0 >= least && s.1 == decoy).count() as f32;
            for (&(score, _), q) in ranked.iter().zip(q_values(&ranked)) {
                let rates = ranked.iter().filter(|s| s.0 <= score).map(|s| count(s.0, true) / count(s.0, false));
                prop_assert_eq!(q, rates.fold(1.0, f32::min));
            }
        }
    }
}
