//! Further candidates, sought where the rescorer doubts the best one: edits of it, and another search.

use super::beam::Path;
use super::learned::{Effort, FEW, Ranked, Ranker};
use crate::tensor::sigmoid;

/// What the search score of an edit gains at a residue that the rescorer takes for wrong.
const DOUBT_WEIGHT: f32 = 6.0;
/// How many of the best candidates advise a further search.
const ADVISERS: usize = 4;

/// For each inner cleavage: its suffix mass, and what the rescorer's trust in it adds to its node's score.
fn advice(ranked: &Ranked) -> impl Iterator<Item = (f32, f32)> {
    (1..ranked.peptide.len()).map(|bond| {
        // A cleavage is right if the residue on either side of it is.
        let of_members =
            (ranked.fits.iter()).map(|fit| fit.residue_odds[bond - 1].max(fit.residue_odds[bond]));
        let odds = of_members.sum::<f32>() / ranked.fits.len() as f32;
        (
            ranked.chains[0].cleavages[bond].suffix,
            (odds - 1.0).clamp(-3.0, 2.0),
        )
    })
}

impl Ranker<'_> {
    pub(super) fn refine(&mut self, effort: Effort) {
        self.edit(effort);
        for _ in 0..effort.further_searches {
            if self.is_sure(0.5 * effort.sure_odds) {
                break;
            }
            if self.search_again(effort) {
                self.edit(effort);
            }
        }
    }

    fn edit(&mut self, effort: Effort) {
        for _ in 0..effort.rounds {
            if !self.add_edits(effort) {
                break;
            }
        }
    }

    /// The search is held to the cleavages that the rescorer trusts, and driven from those that it doubts.
    /// Returns whether the best candidate changed.
    fn search_again(&mut self, effort: Effort) -> bool {
        let candidates = &self.candidates.best_first;
        let search_of = |ranked: &Ranked| ranked.route.as_ref().map(|route| route.0);
        let Some(number) = candidates.first().and_then(search_of) else {
            return false;
        };
        let advisers = candidates
            .iter()
            .filter(|ranked| search_of(ranked) == Some(number));
        let advised = Vec::from_iter(advisers.take(ADVISERS).flat_map(advice));
        let (score, search) = (candidates[0].score, &mut self.searches[number].1);
        let graph = &mut search.graphs[0];
        let (unadvised, reach) = (graph.outputs.clone(), 1.2 / graph.bins_per_dalton);
        graph.add_odds(|cleavage| {
            let own = (advised.iter()).find(|(suffix, _)| (suffix - cleavage.suffix).abs() < reach);
            own.map_or(0.0, |(_, odds)| *odds)
        });
        // Many of its paths are known already.
        let paths = search.best_paths(effort.beam_width, 3 * effort.listed);
        search.graphs[0].outputs = unadvised;
        self.add_paths(
            paths.into_iter().map(|path| (number, path.forms)),
            effort.listed,
        );
        self.candidates.best_first[0].score > score
    }

    /// Returns whether the best candidate changed.
    fn add_edits(&mut self, effort: Effort) -> bool {
        let candidates = &self.candidates.best_first;
        let Some((number, best)) = candidates.first().and_then(|best| best.route.clone()) else {
            return false;
        };
        let (score, search) = (candidates[0].score, &self.searches[number].1);
        let donors = candidates
            .iter()
            .skip(1)
            .take(5)
            .filter_map(|donor| donor.route.as_ref())
            .filter(|route| route.0 == number);
        let splices: Vec<_> = donors
            .flat_map(|(_, donor)| search.splices(&best, donor))
            .collect();
        // An edit is worth most where the rescorer doubts the residues that it replaces.
        let odds = &candidates[0].fits[0].residue_odds;
        let worth = |edit: &Path| {
            let first = best
                .iter()
                .zip(&edit.forms)
                .take_while(|(old, new)| old == new)
                .count();
            edit.score
                + odds
                    .get(first)
                    .map_or(0.0, |&odds| DOUBT_WEIGHT * sigmoid(-odds))
        };
        let mut edits = search.edits(&best, effort.margin);
        edits.sort_by(|a, b| worth(b).total_cmp(&worth(a)));
        let edits = edits.into_iter().map(|edit| edit.forms);
        self.add_paths(
            splices
                .into_iter()
                .chain(edits)
                .map(|forms| (number, forms)),
            if self.is_sure(effort.sure_odds) {
                effort.edits.min(FEW)
            } else {
                effort.edits
            },
        );
        self.candidates.best_first[0].score > score
    }
}

#[cfg(test)]
mod tests {
    use crate::chem::Chemistry;
    use crate::denovo::alphabet::Alphabet;
    use crate::denovo::learned::rank;
    use crate::denovo::{Effort, SpectrumGroup};
    use crate::score::Models;
    use crate::simulate::Simulation;
    use crate::testing::observed;

    #[test]
    fn a_further_search_adds_candidates_and_changes_no_score() {
        let simulation = Simulation {
            missing_cleavages: 0.5,
            ..Simulation::default()
        };
        let spectrum = simulation.spectrum(&"NLVDQGGTEFASLWEK".parse().unwrap());
        let group = SpectrumGroup::alone(observed(spectrum), &[2], 1);
        let alphabet = Alphabet::new(&Chemistry::default());
        let [once, twice] = [0, 1].map(|further_searches| {
            let effort = Effort {
                further_searches,
                ..Effort::FULL
            };
            let ranked = rank(Models::shipped(), &alphabet, &group, effort, 1).best_first;
            Vec::from_iter(ranked.into_iter().map(|own| (own.peptide, own.score)))
        });
        assert!(twice.len() > once.len());
        assert!(once.iter().all(|candidate| twice.contains(candidate)));
    }
}
