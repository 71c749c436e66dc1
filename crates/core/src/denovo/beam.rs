//! The search of the mass graphs of a group: a beam that adds one residue at a time, from the C terminus.

use wide::f32x4;

use super::alphabet::{Alphabet, Form, FormId};
use super::lookahead::Lookahead;
use super::mass_graph::MassGraph;
use super::moves::{Move, Moves, keep_best, larger};
use super::outlook::{FORMS_AT_ONCE, Outlooks, Promises, worth_a_look};
use super::path_score::PathState;

/// The most spectra that are searched together.
pub const MAX_MEMBERS: usize = 4;
pub const MAX_LENGTH: usize = 50;
const MIN_LENGTH: usize = 3;
/// A partial path that promises this much less than the best one is dropped.
const MARGIN: f32 = 20.0;
/// What a residue's own terms are taken to add to the rough estimate, at most.
const LEEWAY: f32 = 3.0;
/// How far the look-ahead may fall short of what a path comes to: at the least, and for each dalton still to go.
const SHORTFALL: (f32, f32) = (3.0, 0.008);

#[derive(Debug, Clone, PartialEq)]
pub struct Path {
    /// From the N terminus.
    pub forms: Vec<FormId>,
    pub score: f32,
}

impl Path {
    pub fn best_first(&self, other: &Self) -> std::cmp::Ordering {
        (other.score.total_cmp(&self.score)).then_with(|| self.forms.cmp(&other.forms))
    }
}

/// The graphs of a group's members under one assumption of their charges, labels and mass.
pub struct Search<'a> {
    pub alphabet: &'a Alphabet,
    pub graphs: Vec<MassGraph>,
}

#[derive(Clone, Copy)]
struct Partial<const MEMBERS: usize> {
    states: [PathState; MEMBERS],
    score: f32,
    parent: u32,
    form: FormId,
}

/// Members repeat each other's information in part, so their scores add up to less than their sum.
pub fn member_weight(members: usize) -> f32 {
    (members as f32).sqrt().recip()
}

impl Search<'_> {
    pub fn score(&self, path: &[FormId]) -> f32 {
        let sum: f32 = self
            .graphs
            .iter()
            .map(|graph| graph.score(self.alphabet, path))
            .sum();
        sum * member_weight(self.graphs.len())
    }

    pub fn fits(&self, path: &[FormId]) -> bool {
        (MIN_LENGTH..=MAX_LENGTH).contains(&path.len())
            && (self.graphs.iter()).all(|graph| {
                graph
                    .hypothesis
                    .accepts(self.alphabet.mass(path, graph.channel))
            })
    }

    /// Up to `count` paths that fit the precursor, best first.
    pub fn best_paths(&self, width: usize, count: usize) -> Vec<Path> {
        self.best_paths_above(f32::MIN, width, count)
    }

    /// The same, but those that score under `least` may be missed.
    pub fn best_paths_above(&self, least: f32, width: usize, count: usize) -> Vec<Path> {
        // With the number of members known, the innermost loops unroll.
        let mut paths = match self.graphs.len() {
            1 => Beam::<1>::new(self).paths(least, width, count),
            2 => Beam::<2>::new(self).paths(least, width, count),
            3 => Beam::<3>::new(self).paths(least, width, count),
            _ => Beam::<MAX_MEMBERS>::new(self).paths(least, width, count),
        };
        paths.sort_by(Path::best_first);
        paths.dedup();
        paths.truncate(count);
        paths
    }
}

struct Beam<'a, const MEMBERS: usize> {
    alphabet: &'a Alphabet,
    graphs: [&'a MassGraph; MEMBERS],
    lookaheads: [Lookahead; MEMBERS],
}

impl<'a, const MEMBERS: usize> Beam<'a, MEMBERS> {
    fn new(search: &'a Search<'_>) -> Self {
        let graphs = std::array::from_fn(|member| &search.graphs[member]);
        Self {
            alphabet: search.alphabet,
            graphs,
            lookaheads: graphs.map(|graph| Lookahead::new(graph, search.alphabet)),
        }
    }

    fn paths(&self, least: f32, width: usize, count: usize) -> Vec<Path> {
        let mut least = least / member_weight(MEMBERS);
        let mut outlooks = [&self.alphabet.last, &self.alphabet.inner].map(|forms| {
            std::array::from_fn(|member| {
                let (graph, lookahead) = (self.graphs[member], &self.lookaheads[member]);
                Outlooks::new(graph, lookahead, self.alphabet, forms)
            })
        });
        (outlooks[1].iter_mut()).for_each(|inner| inner.reserve(8 * width));
        let mut paths = self.search(&mut outlooks, &mut least, width, count, false);
        // Of two mirrored halves one is false. The first search trusts the C-terminal one, and the second doubts it.
        if self.lookaheads.iter().any(Lookahead::is_mirrored) {
            paths.extend(self.search(&mut outlooks, &mut least, width, count, true));
        }
        paths
    }

    /// `least` rises to what a further path would need to be among the `count` best. The outlooks are by the C-terminal
    /// forms, and by the inner ones.
    fn search(
        &self,
        outlooks: &mut [[Outlooks<'_>; MEMBERS]; 2],
        least: &mut f32,
        width: usize,
        count: usize,
        minds_reuse: bool,
    ) -> Vec<Path> {
        let (alphabet, lead, weight) = (self.alphabet, self.graphs[0], member_weight(MEMBERS));
        let heaviest_first = alphabet
            .first
            .clone()
            .map(|id| alphabet.form(id).masses[lead.channel])
            .fold(0.0, f32::max);
        let mut partials = vec![Partial {
            states: [PathState::START; MEMBERS],
            score: 0.0,
            parent: 0,
            form: FormId::default(),
        }];
        partials.reserve(16 * width);
        let mut level = 0..1;
        let mut moves = Moves::new(width, MARGIN / weight);
        let (mut endings, mut sums) = (Vec::new(), Vec::new());
        for length in 1..=MAX_LENGTH {
            let (forms, outlooks) = match length {
                1 => (&alphabet.last, &mut outlooks[0]),
                _ => (&alphabet.inner, &mut outlooks[1]),
            };
            sums.resize(forms.len().div_ceil(FORMS_AT_ONCE), Promises::default());
            for parent in level {
                let partial = &partials[parent as usize];
                if length >= MIN_LENGTH
                    && partial.states[0].suffix + heaviest_first
                        >= lead.hypothesis.centre - lead.hypothesis.tolerance
                {
                    for form in alphabet
                        .first
                        .clone()
                        .filter(|&form| self.completes(partial, alphabet.form(form)))
                    {
                        let score = self.advance(partial, alphabet.form(form), true).0;
                        endings.push(Move::new(score, parent, form));
                    }
                }
                let hoped = (0..MEMBERS).map(|member| {
                    self.lookaheads[member].assumed[partial.states[member].node.index()].1 + LEEWAY
                });
                let hoped = partial.score + hoped.sum::<f32>();
                let rest = lead.hypothesis.centre - partial.states[0].suffix;
                let hopeless = *least - (SHORTFALL.0 + SHORTFALL.1 * rest) / weight;
                let before = [partial, &partials[partial.parent as usize]]
                    .map(|earlier| alphabet.inner.place_of(earlier.form));
                sums.fill(Promises {
                    known: f32x4::splat(partial.score),
                    ..Promises::default()
                });
                for (outlooks, state) in outlooks.iter_mut().zip(&partial.states) {
                    outlooks.add_to(&mut sums, state, before, minds_reuse);
                }
                for place in worth_a_look(&sums, larger(hopeless, moves.floor), hoped) {
                    let (sums, lane) = (&sums[place / FORMS_AT_ONCE], place % FORMS_AT_ONCE);
                    let (form, needed) = (forms.at(place), larger(hopeless, moves.floor));
                    let mut promise = sums.known.as_array()[lane];
                    for (outlooks, state) in outlooks.iter().zip(&partial.states) {
                        promise += outlooks.remainder(state, place, minds_reuse);
                    }
                    if (promise >= needed) & (sums.rough.as_array()[lane] >= needed - hoped)
                        && self.keeps_to_labels(partial, alphabet.form(form))
                    {
                        moves.push(promise, parent, form);
                    }
                }
            }
            keep_best(&mut endings, count);
            if endings.len() == count {
                let scores = endings.iter().map(|ending| ending.promise());
                *least = least.max(scores.fold(f32::MAX, f32::min));
            }
            let start = partials.len() as u32;
            for (parent, form) in moves.take().map(|step| (step.parent(), step.form())) {
                let (score, states) =
                    self.advance(&partials[parent as usize], alphabet.form(form), false);
                partials.push(Partial {
                    states,
                    score,
                    parent,
                    form,
                });
            }
            level = start..partials.len() as u32;
            if level.is_empty() {
                break;
            }
        }
        endings
            .iter()
            .map(|ending| Path {
                forms: trace(&partials, ending),
                score: ending.promise() * weight,
            })
            .collect()
    }

    /// The score and the states after one more residue.
    #[inline(always)]
    fn advance(
        &self,
        partial: &Partial<MEMBERS>,
        form: &Form,
        ends: bool,
    ) -> (f32, [PathState; MEMBERS]) {
        let (mut score, mut states) = (partial.score, partial.states);
        for (state, graph) in states.iter_mut().zip(self.graphs) {
            (*state, score) = graph.add((*state, score), form, ends);
        }
        (score, states)
    }

    #[inline(always)]
    fn suffix_after(&self, member: usize, partial: &Partial<MEMBERS>, form: &Form) -> f32 {
        partial.states[member].suffix + form.masses[self.graphs[member].channel]
    }

    #[inline(always)]
    fn completes(&self, partial: &Partial<MEMBERS>, form: &Form) -> bool {
        (0..MEMBERS).all(|member| {
            self.graphs[member]
                .hypothesis
                .accepts(self.suffix_after(member, partial, form))
        })
    }

    /// Whether the members' masses can still come to differ as their precursors do.
    #[inline(always)]
    fn keeps_to_labels(&self, partial: &Partial<MEMBERS>, form: &Form) -> bool {
        let rest = |member: usize| {
            self.graphs[member].hypothesis.centre - self.suffix_after(member, partial, form)
        };
        (1..MEMBERS).all(|member| {
            let is_heavier = self.graphs[member].channel > self.graphs[0].channel;
            (rest(member) - rest(0)) * if is_heavier { 1.0 } else { -1.0 } > -0.5
        })
    }
}

fn trace<const MEMBERS: usize>(partials: &[Partial<MEMBERS>], ending: &Move) -> Vec<FormId> {
    let mut forms = vec![ending.form()];
    let mut at = ending.parent();
    while at != 0 {
        forms.push(partials[at as usize].form);
        at = partials[at as usize].parent;
    }
    forms
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::chem::Chemistry;
    use crate::denovo::alphabet::FormIds;
    use crate::denovo::precursor::mass_hypotheses;
    use crate::score::Models;
    use crate::score::processed::ProcessedSpectrum;
    use crate::simulate::Simulation;
    use crate::testing::{observed, seeded};

    fn best_by_brute_force(search: &Search<'_>, path: &mut Vec<FormId>) -> f32 {
        let (alphabet, mut best) = (search.alphabet, f32::MIN);
        for form in if path.is_empty() {
            FormIds::default()
        } else {
            alphabet.last.clone()
        } {
            path.push(form);
            best = best.max(if search.fits(path) {
                search.score(path)
            } else {
                f32::MIN
            });
            path.pop();
        }
        for form in if path.is_empty() {
            alphabet.first.clone()
        } else {
            alphabet.inner.clone()
        } {
            path.push(form);
            if alphabet.mass(path, 0) + 57.0 < search.graphs[0].hypothesis.centre + 0.1 {
                best = best.max(best_by_brute_force(search, path));
            }
            path.pop();
        }
        best
    }

    proptest! {
        #![proptest_config(seeded(12))]

        #[test]
        fn the_beam_finds_the_best_path_of_a_short_peptide(letters in "[ADGLPSTV]{3}K", seed: u64) {
            let chemistry = Chemistry::default();
            let simulated = Simulation { missing_cleavages: 0.3, seed, ..Simulation::default() }.spectrum(&letters.parse().unwrap());
            let (alphabet, spectrum) = (Alphabet::new(&chemistry), ProcessedSpectrum::new(&observed(simulated), 2, &chemistry));
            let mut pass = Models::shipped().nodes.pass();
            let graph = MassGraph::new(&mut pass, &spectrum, &alphabet, 0, mass_hypotheses(&spectrum)[0]);
            let search = Search { alphabet: &alphabet, graphs: vec![graph] };
            let found = search.best_paths(96, 1)[0].score;
            prop_assert!((found - best_by_brute_force(&search, &mut Vec::new())).abs() < 1e-3);
        }
    }
}
