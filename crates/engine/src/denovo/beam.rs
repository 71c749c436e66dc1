//! The search of the mass graphs of a group: a beam that adds one residue at a time, from the C terminus.

use super::alphabet::{Alphabet, FormId};
use super::lookahead::{DEAD_END, Lookahead};
use super::mass_graph::{Footing, MassGraph};

/// The most spectra that are searched together.
pub const MAX_MEMBERS: usize = 4;
pub const MAX_LENGTH: usize = 50;
const MIN_LENGTH: usize = 3;
/// A partial path that promises this much less than the best one is dropped.
const MARGIN: f32 = 20.0;

#[derive(Debug, Clone, PartialEq)]
pub struct Path {
    /// From the N terminus.
    pub forms: Vec<FormId>,
    pub score: f32,
}

/// The graphs of a group's members under one assumption of their charges, labels and mass.
pub struct Search<'a> {
    pub alphabet: &'a Alphabet,
    pub graphs: Vec<MassGraph>,
}

#[derive(Clone, Copy)]
struct Partial {
    footings: [Footing; MAX_MEMBERS],
    score: f32,
    parent: u32,
    form: FormId,
}

/// A partial path, and the residue to add to it.
#[derive(Clone, Copy)]
struct Move {
    promise: f32,
    parent: u32,
    form: FormId,
}

/// Members repeat each other's evidence in part, so their scores add up to less than their sum.
pub fn member_weight(members: usize) -> f32 {
    (members as f32).sqrt().recip()
}

fn better_first(a: &Move, b: &Move) -> std::cmp::Ordering {
    b.promise
        .total_cmp(&a.promise)
        .then_with(|| (a.parent, a.form).cmp(&(b.parent, b.form)))
}

fn keep_best(moves: &mut Vec<Move>, count: usize) {
    if moves.len() > count {
        moves.select_nth_unstable_by(count, better_first);
        moves.truncate(count);
    }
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
                    .target
                    .accepts(self.alphabet.mass(path, graph.channel))
            })
    }

    #[inline(always)]
    fn extend(&self, partials: &[Partial], parent: u32, form: FormId, ends: bool) -> Partial {
        let mut next = Partial {
            parent,
            form,
            ..partials[parent as usize]
        };
        for (footing, graph) in next.footings.iter_mut().zip(&self.graphs) {
            let mut add =
                |row, output, factor: f32| next.score += factor * graph.value(row, output);
            *footing = graph.step(*footing, self.alphabet.form(form), ends, &mut add);
        }
        next
    }

    /// Up to `count` paths that fit the precursor, best first.
    pub fn best_paths(&self, width: usize, count: usize) -> Vec<Path> {
        let lookaheads: Vec<Lookahead> = self
            .graphs
            .iter()
            .map(|graph| Lookahead::new(graph, self.alphabet))
            .collect();
        let mut paths = self.search(&lookaheads, width, count, false);
        // Of two mirrored halves one is false. The first search trusts the C-terminal one, and the second doubts it.
        if lookaheads.iter().any(Lookahead::is_mirrored) {
            paths.extend(self.search(&lookaheads, width, count, true));
        }
        paths.sort_by(|a, b| {
            b.score
                .total_cmp(&a.score)
                .then_with(|| a.forms.cmp(&b.forms))
        });
        paths.dedup();
        paths.truncate(count);
        paths
    }

    fn search(
        &self,
        lookaheads: &[Lookahead],
        width: usize,
        count: usize,
        minds_reuse: bool,
    ) -> Vec<Path> {
        let weight = member_weight(self.graphs.len());
        let lead = &self.graphs[0];
        let heaviest_first = (self.alphabet.first.clone())
            .map(|id| self.alphabet.form(id).masses[lead.channel])
            .fold(0.0, f32::max);
        let mut partials = vec![Partial {
            footings: [Footing::START; MAX_MEMBERS],
            score: 0.0,
            parent: 0,
            form: 0,
        }];
        let mut level = 0..1;
        let (mut moves, mut endings) = (Vec::new(), Vec::new());
        for length in 1..=MAX_LENGTH {
            let forms = if length == 1 {
                &self.alphabet.last
            } else {
                &self.alphabet.inner
            };
            let mut floor = DEAD_END;
            for parent in level.clone() {
                let partial = &partials[parent as usize];
                if length >= MIN_LENGTH
                    && partial.footings[0].suffix + heaviest_first
                        >= lead.target.centre - lead.target.tolerance
                {
                    for form in self
                        .alphabet
                        .first
                        .clone()
                        .filter(|&form| self.completes(partial, form))
                    {
                        endings.push(Move {
                            promise: self.extend(&partials, parent, form, true).score,
                            parent,
                            form,
                        });
                    }
                }
                for form in forms
                    .clone()
                    .filter(|&form| self.keeps_to_labels(partial, form))
                {
                    let Some(promise) = self.promise(lookaheads, partial, form, floor, minds_reuse)
                    else {
                        continue;
                    };
                    floor = floor.max(promise - MARGIN / weight);
                    moves.push(Move {
                        promise,
                        parent,
                        form,
                    });
                    // A floor that rises with the list spares most moves their exact score.
                    if moves.len() == 2 * width {
                        keep_best(&mut moves, width);
                        floor = moves
                            .iter()
                            .map(|step| step.promise)
                            .fold(f32::MAX, f32::min)
                            .max(floor);
                    }
                }
            }
            moves.retain(|step| step.promise >= floor);
            keep_best(&mut moves, width);
            moves.sort_unstable_by(better_first);
            let start = partials.len() as u32;
            for step in moves.drain(..) {
                partials.push(self.extend(&partials, step.parent, step.form, false));
            }
            level = start..partials.len() as u32;
        }
        keep_best(&mut endings, count);
        endings
            .iter()
            .map(|ending| Path {
                forms: trace(&partials, ending),
                score: ending.promise * weight,
            })
            .collect()
    }

    /// Whether the members' masses can still come to differ as their precursors do.
    #[inline(always)]
    fn keeps_to_labels(&self, partial: &Partial, form: FormId) -> bool {
        let masses = &self.alphabet.form(form).masses;
        let rest = |member: usize| {
            let graph = &self.graphs[member];
            graph.target.centre - partial.footings[member].suffix - masses[graph.channel]
        };
        (1..self.graphs.len()).all(|member| {
            let (own, lead) = (self.graphs[member].channel, self.graphs[0].channel);
            let owed = if own > lead {
                rest(member) - rest(0)
            } else {
                rest(0) - rest(member)
            };
            owed > -0.5
        })
    }

    #[inline(always)]
    fn completes(&self, partial: &Partial, form: FormId) -> bool {
        let masses = &self.alphabet.form(form).masses;
        (self.graphs.iter().zip(&partial.footings))
            .all(|(graph, footing)| graph.target.accepts(footing.suffix + masses[graph.channel]))
    }

    /// The score so far plus the look-ahead, unless it falls below `floor`.
    #[inline(always)]
    fn promise(
        &self,
        lookaheads: &[Lookahead],
        partial: &Partial,
        form: FormId,
        floor: f32,
        minds_reuse: bool,
    ) -> Option<f32> {
        // What the residue's own terms can add to the rough estimate, at most.
        const LEEWAY: f32 = 3.0;
        let masses = &self.alphabet.form(form).masses;
        let (mut ahead, mut rough) = (0.0, partial.score);
        for ((graph, lookahead), footing) in
            self.graphs.iter().zip(lookaheads).zip(&partial.footings)
        {
            let bin = graph.bin(footing.suffix + masses[graph.channel]);
            ahead += lookahead.after(bin);
            rough += lookahead.assumed[usize::from(*graph.row_in_bin.get(bin)?)].0;
            rough += lookahead.assumed[usize::from(footing.row)].1 + LEEWAY;
        }
        if rough + ahead < floor {
            return None;
        }
        let mut promise = partial.score + ahead;
        for ((graph, lookahead), &footing) in
            self.graphs.iter().zip(lookaheads).zip(&partial.footings)
        {
            let next = graph.step(
                footing,
                self.alphabet.form(form),
                false,
                &mut |row, output, factor| promise += factor * graph.value(row, output),
            );

            promise += lookahead.assumed[usize::from(next.row)].1
                - if minds_reuse {
                    1.3 * lookahead.forfeited(&next)
                } else {
                    0.0
                };
        }
        (promise >= floor).then_some(promise)
    }
}

fn trace(partials: &[Partial], ending: &Move) -> Vec<FormId> {
    let mut forms = vec![ending.form];
    let mut at = ending.parent;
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
    use crate::denovo::precursor::targets;
    use crate::score::Models;
    use crate::score::evidence::Evidence;
    use crate::score::network::Pass;
    use crate::simulate::Simulation;
    use crate::testing::{observed, seeded};

    fn best_by_brute_force(search: &Search<'_>, path: &mut Vec<FormId>) -> f32 {
        let (alphabet, mut best) = (search.alphabet, f32::MIN);
        for form in if path.is_empty() {
            0..0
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
            if alphabet.mass(path, 0) + 57.0 < search.graphs[0].target.centre + 0.1 {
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
            let spectrum = Simulation { missing_cleavages: 0.3, seed, ..Simulation::default() }.spectrum(&letters.parse().unwrap());
            let (alphabet, evidence) = (Alphabet::new(&chemistry), Evidence::new(&observed(spectrum), 2, &chemistry));
            let mut pass = Pass::new(&Models::shipped().sites);
            let graph = MassGraph::new(&mut pass, &evidence, &alphabet, 0, targets(&evidence)[0]);
            prop_assert!(pass.used_every_tensor());
            let search = Search { alphabet: &alphabet, graphs: vec![graph] };
            let found = search.best_paths(96, 1)[0].score;
            prop_assert!((found - best_by_brute_force(&search, &mut Vec::new())).abs() < 1e-3);
        }
    }
}
