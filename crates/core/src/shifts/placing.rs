//! Where on a peptide some copies of a mass fit the spectrum best, by the quick score.

use std::ops::Range;

use crate::search::BinnedWeights;

/// Sites that score this much under the best are still possible. One faint peak is worth about as much.
const DOUBT: f32 = 1.5;

/// For each number of copies before a bond, the score of each bond.
pub(super) struct BondScores(Vec<Vec<f32>>);

impl BondScores {
    /// `prefixes` are the masses before each bond, and `mass` that of the peptide without the shifts.
    pub fn new(
        weights: &BinnedWeights,
        prefixes: &[f32],
        mass: f64,
        shift: f64,
        copies: usize,
    ) -> Self {
        let whole = (mass + shift * copies as f64) as f32;
        let with = |before: usize| {
            let added = (shift * before as f64) as f32;
            (prefixes
                .iter()
                .map(|prefix| weights.of_bond(prefix + added, whole)))
            .collect()
        };
        Self((0..=copies).map(with).collect())
    }

    /// No placement scores more.
    pub fn at_most(&self) -> f32 {
        let best = |bond: usize| {
            self.0
                .iter()
                .fold(f32::MIN, |best, scores| best.max(scores[bond]))
        };
        // A little more, for the rounding of sums in another order.
        (0..self.0[0].len()).map(best).sum::<f32>() + 0.01
    }

    /// For each copy and each residue, the best score with the copy there. A residue takes one copy, if it `can_take`.
    pub fn by_site(&self, can_take: impl Fn(usize) -> bool) -> Vec<Vec<f32>> {
        let (copies, residues) = (self.0.len() - 1, self.0[0].len() + 1);
        let bond =
            |before: usize, residue: usize| self.0[before].get(residue).copied().unwrap_or(0.0);
        let taken = |before: usize, residue: usize| match can_take(residue) {
            true => bond(before, residue),
            false => f32::NEG_INFINITY,
        };
        // The best scores of the residues before one, and from one on, by the copies that come before it.
        let mut ahead = vec![vec![f32::NEG_INFINITY; copies + 2]; residues + 1];
        let mut behind = ahead.clone();
        (ahead[0][0], behind[residues][copies]) = (0.0, 0.0);
        for (residue, back) in (0..residues).zip((0..residues).rev()) {
            for before in 0..=copies {
                let mut forwards = ahead[residue][before] + bond(before, residue);
                if before > 0 {
                    forwards = forwards.max(ahead[residue][before - 1] + taken(before, residue));
                }
                let mut backwards = behind[back + 1][before] + bond(before, back);
                if before < copies {
                    backwards =
                        backwards.max(behind[back + 1][before + 1] + taken(before + 1, back));
                }
                (ahead[residue + 1][before], behind[back][before]) = (forwards, backwards);
            }
        }
        let of_copy = |copy: usize| {
            let at = |site: usize| {
                ahead[site][copy] + taken(copy + 1, site) + behind[site + 1][copy + 1]
            };
            (0..residues).map(at).collect()
        };
        (0..copies).map(of_copy).collect()
    }

    /// The best score, and each copy's residue. `None` if too few can take one.
    pub fn best(&self, can_take: impl Fn(usize) -> bool) -> Option<(f32, Vec<usize>)> {
        let (mut score, mut sites) = (f32::NEG_INFINITY, Vec::new());
        for scores in self.by_site(can_take) {
            // The first of equal sites, for every copy, make one placement together.
            let first = sites.last().map_or(0, |last| last + 1);
            score = highest(&scores);
            sites.push((first..scores.len()).find(|&site| scores[site] >= score - 1e-3)?);
        }
        score.is_finite().then_some((score, sites))
    }

    /// For each copy, the residues that the spectrum leaves possible.
    pub fn stretches(&self) -> Vec<Range<usize>> {
        let stretch = |scores: Vec<f32>| {
            let is_possible = |&own: &f32| own >= highest(&scores) - DOUBT;
            let (first, last) = (
                scores.iter().position(is_possible),
                scores.iter().rposition(is_possible),
            );
            first.unwrap_or(0)..last.map_or(scores.len(), |last| last + 1)
        };
        self.by_site(|_| true).into_iter().map(stretch).collect()
    }
}

pub(super) fn highest(scores: &[f32]) -> f32 {
    scores.iter().copied().fold(f32::NEG_INFINITY, f32::max)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::testing::seeded(128))]

        #[test]
        fn the_best_placement_is_that_of_brute_force(
            scores in (1..8_usize).prop_flat_map(|bonds| prop::collection::vec(prop::collection::vec((-2..4_i8).prop_map(f32::from), bonds), 2..5)),
            allowed: u8,
        ) {
            let (copies, residues) = (scores.len() - 1, scores[0].len() + 1);
            let score = |sites: u32| (0..residues - 1).map(|bond| scores[(sites & ((2 << bond) - 1)).count_ones() as usize][bond]).sum::<f32>();
            let all = (0..1_u32 << residues).filter(|sites| sites.count_ones() as usize == copies && sites & !u32::from(allowed) == 0);
            let found = BondScores(scores.clone()).best(|site| allowed >> site & 1 == 1);
            prop_assert_eq!(found.as_ref().map(|found| found.0), all.map(score).reduce(f32::max));
            if let Some((best, sites)) = found {
                prop_assert!(best <= BondScores(scores.clone()).at_most());
                prop_assert_eq!(score(sites.iter().map(|site| 1 << site).sum()), best);
            }
        }
    }
}
