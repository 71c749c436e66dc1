//! Error rates from decoys.

use super::ACCEPTED_Q;

/// The q-values of scores given best first with whether they are decoys'. Equal scores pass or fail together.
///
/// A threshold is set just above a decoy, so the decoys that pass it are on average one fewer than the wrong targets.
/// Hence the rate is decoys + 1 over targets.
fn counted_q_values(ranked: &[(f32, bool)]) -> Vec<f32> {
    lowest_rates(ranked, |decoys, _| decoys + 1.0)
}

/// Whether there are enough good matches for the decoys alone to accept any, which takes a hundred.
pub(super) fn are_countable(ranked: &[(f32, bool)]) -> bool {
    (counted_q_values(ranked).first()).is_some_and(|&best| best <= ACCEPTED_Q)
}

/// Where right and wrong matches lie far apart, a thousand sure ones would buy the acceptance of ten that are known to
/// be doubtful. So a match's own chance of being wrong is at most this many times its q-value.
const MAX_DILUTION: f32 = 25.0;

/// The counted q-values where the matches [`are_countable`]. Among fewer, the errors that the targets' chances of
/// being `wrong` add up to stand in for the added one, and are a floor too.
pub(super) fn q_values(ranked: &[(f32, bool)], wrong: &[f32]) -> Vec<f32> {
    let rates = if are_countable(ranked) {
        counted_q_values(ranked)
    } else {
        let expected = expected_errors(ranked, wrong);
        lowest_rates(ranked, |decoys, last| {
            (decoys + expected[last].min(1.0)).max(expected[last])
        })
    };
    let floors = wrong.iter().map(|wrong| wrong / MAX_DILUTION);
    rates
        .into_iter()
        .zip(floors)
        .map(|(q, floor)| q.max(floor))
        .collect()
}

/// The share of wrong targets, by their own chances, among those that score at least as well.
pub(super) fn expected_q_values(ranked: &[(f32, bool)], wrong: &[f32]) -> Vec<f32> {
    let expected = expected_errors(ranked, wrong);
    lowest_rates(ranked, |_, last| expected[last])
}

/// A probability that rounds to 1 is still no proof.
const LEAST_WRONG: f64 = 1e-4;

fn expected_errors(ranked: &[(f32, bool)], wrong: &[f32]) -> Vec<f64> {
    let add = |sum: &mut f64, (&(_, decoy), &wrong): (&(f32, bool), &f32)| {
        *sum += if decoy {
            0.0
        } else {
            f64::from(wrong).max(LEAST_WRONG)
        };
        Some(*sum)
    };
    ranked.iter().zip(wrong).scan(0.0, add).collect()
}

/// For each match, the lowest rate of any threshold that admits it. `errors` is given the decoys that a threshold
/// admits, and the index of its last match.
fn lowest_rates(ranked: &[(f32, bool)], errors: impl Fn(f64, usize) -> f64) -> Vec<f32> {
    let mut decoys = 0;
    let mut q = Vec::with_capacity(ranked.len());
    for tied in ranked.chunk_by(|a, b| a.0 == b.0) {
        decoys += tied.iter().filter(|&&(_, decoy)| decoy).count();
        let admitted = q.len() + tied.len();
        let rate = errors(decoys as f64, admitted - 1) / (admitted - decoys) as f64;
        q.resize(admitted, rate.min(1.0) as f32);
    }
    let mut lowest = 1.0;
    for value in q.iter_mut().rev() {
        lowest = value.min(lowest);
        *value = lowest;
    }
    q
}

/// The targets at or under a rate of decoys to targets, among scores in any order. It compares scores, even in a tiny
/// run, and so adds no decoy.
pub(super) fn accepted(mut scores: Vec<(f32, bool)>, q: f32) -> usize {
    scores.sort_by(|a, b| b.0.total_cmp(&a.0));
    let passes = |&(&(_, decoy), value): &(&(f32, bool), f32)| !decoy && value <= q;
    let rates = lowest_rates(&scores, |decoys, _| decoys);
    scores.iter().zip(rates).filter(passes).count()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn targets(count: u16) -> Vec<(f32, bool)> {
        (0..count).map(|rank| (-f32::from(rank), false)).collect()
    }

    #[test]
    fn a_hundred_targets_are_counted() {
        assert_eq!(q_values(&targets(200), &[0.0; 200]), [0.005; 200]);
        assert!(are_countable(&targets(100)) && !are_countable(&targets(99)));
    }

    #[test]
    fn sure_matches_do_not_carry_a_doubtful_one() {
        let wrong = [&[0.0; 998][..], &[0.2, 0.5]].concat();
        assert_eq!(
            q_values(&targets(1000), &wrong)[997..],
            [0.001, 0.008, 0.02]
        );
    }

    #[test]
    fn a_tiny_run_accepts_its_sure_matches_and_not_its_doubtful_ones() {
        let q = q_values(&targets(4), &[0.0, 0.002, 0.98, 0.98]);
        assert!(q[0] > 0.0 && q[1] < 0.002, "{q:?}");
        assert!(q[2] > 0.3 && q[3] > 0.49, "{q:?}");
    }

    #[test]
    fn the_decoys_of_a_tiny_run_still_count() {
        let ranked = [(3.0, false), (2.0, true), (1.0, false)];
        let q = q_values(&ranked, &[0.0; 3]);
        assert!(q[0] < 0.001 && q[2] > 0.5, "{q:?}");
    }

    /// Half of the wrong matches are decoys, and all of them score below the right ones.
    #[test]
    fn the_rate_holds_on_average_in_small_simulated_runs() {
        let mut rng = fastrand::Rng::with_seed(3);
        let wrong_share = |_| {
            let mut ranked = targets(180);
            (ranked[150..].iter_mut()).for_each(|(_, decoy)| *decoy = rng.bool());
            let q = q_values(&ranked, &[0.0; 180]);
            let is_accepted = |&rank: &usize| !ranked[rank].1 && q[rank] <= ACCEPTED_Q;
            let wrong = (150..180).filter(is_accepted).count() as f32;
            wrong / (150.0 + wrong)
        };
        let rate = (0..2000).map(wrong_share).sum::<f32>() / 2000.0;
        assert!((0.005..ACCEPTED_Q).contains(&rate), "{rate}");
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(128))]

        #[test]
        fn a_q_value_is_the_lowest_rate_of_any_threshold_that_admits_it(
            mut ranked in prop::collection::vec(((0..12u8).prop_map(f32::from), any::<bool>()), 0..30)
        ) {
            ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
            let count = |least: f32, decoy| ranked.iter().filter(|s| s.0 >= least && s.1 == decoy).count() as f32;
            for (&(score, _), q) in ranked.iter().zip(counted_q_values(&ranked)) {
                let rates = ranked.iter().filter(|s| s.0 <= score).map(|s| (count(s.0, true) + 1.0) / count(s.0, false));
                prop_assert_eq!(q, rates.fold(1.0, f32::min));
            }
        }
    }
}
