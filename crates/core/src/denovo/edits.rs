//! Paths near a given one. A beam spends its list on combinations of a few uncertain stretches; these reach the rest.

use std::ops::RangeInclusive;

use super::alphabet::{Alphabet, FormId};
use super::beam::{Search, member_weight};
use super::mass_graph::MassGraph;
use super::path_score::PathState;

/// The most residues that one edit takes out.
const WINDOW: usize = 3;
/// How much an edit may still gain on its path, past the residues that it changes.
const CATCHING_UP: f32 = 4.0;
const WIDEST_REORDERING: usize = 8;
const REORDERINGS: [fn(&mut [FormId]); 5] = [
    |stretch| stretch.rotate_left(1),
    |stretch| stretch.rotate_right(1),
    |stretch| stretch.rotate_left(2),
    |stretch| stretch.rotate_right(2),
    |stretch| stretch.swap(0, stretch.len() - 1),
];

impl Alphabet {
    /// Offers every path of a mass within `masses` that differs in up to three neighbouring residues, some twice.
    pub fn replacements(
        &self,
        path: &[FormId],
        channel: usize,
        masses: RangeInclusive<f32>,
        mut offer: impl FnMut(&[FormId]),
    ) {
        let (low, high) = masses.into_inner();
        let (tables, whole) = (&self.tables[channel], self.mass(path, channel));
        let mut edited = Vec::new();
        for start in 0..path.len() {
            for end in start + 1..=(start + WINDOW).min(path.len()) {
                let kept = whole - self.mass(&path[start..end], channel);
                let heads = if start == 0 { &self.first } else { &self.inner };
                // An edit that keeps its first residue is one that starts later.
                for head in heads.clone().filter(|&head| head != path[start]) {
                    let known = kept + self.form(head).masses[channel];
                    let near = tables.short_runs_from(low - known - 0.01).iter();
                    let fitting = near.skip_while(|run| known + run.mass < low);
                    for run in fitting.take_while(|run| known + run.mass <= high) {
                        // One that keeps its last residue is one that ends earlier.
                        if end > start + 1
                            && end < path.len()
                            && run.forms().last() == Some(&path[end - 1])
                        {
                            continue;
                        }
                        edited.clear();
                        edited.extend_from_slice(&path[..start]);
                        edited.push(head);
                        run.forms().iter().for_each(|&form| edited.push(form));
                        edited.extend_from_slice(&path[end..]);
                        let last = edited.len() - 1;
                        if end < path.len() {
                            offer(&edited);
                            continue;
                        }
                        for form in self.as_last(edited[last]) {
                            edited[last] = form;
                            offer(&edited);
                        }
                    }
                }
            }
        }
    }

    /// Offers the reorderings that are too wide for a replacement: a stretch turned round by a residue or two, or its
    /// ends exchanged. The last residue, which the enzyme chose, stays.
    pub fn reorderings(&self, path: &[FormId], mut offer: impl FnMut(&[FormId])) {
        let Some(head) = path.first().and_then(|&head| self.as_inner(head)) else {
            return;
        };
        let (unmoved, mut edited) = (self.as_first_like(head, path[0]), Vec::new());
        for start in 0..path.len() {
            for end in start + WINDOW + 1..path.len().min(start + WIDEST_REORDERING + 1) {
                for reorder in REORDERINGS {
                    edited.clear();
                    edited.push(head);
                    edited.extend(&path[1..]);
                    reorder(&mut edited[start..end]);
                    let first = match start {
                        0 => self.as_first_like(edited[0], path[0]),
                        _ => unmoved,
                    };
                    if let Some(first) = first {
                        edited[0] = first;
                        offer(&edited);
                    }
                }
            }
        }
    }
}

/// A path's scores on the way from its C terminus. An edit need be scored only from where it leaves that path.
struct Trail<'a> {
    graph: &'a MassGraph,
    /// By the number of residues walked, short of the first, which is scored in its own way.
    stops: Vec<(PathState, f32)>,
}

impl<'a> Trail<'a> {
    fn new(graph: &'a MassGraph, alphabet: &Alphabet, path: &[FormId]) -> Self {
        let mut stops = vec![(PathState::START, 0.0)];
        for &id in path.iter().skip(1).rev() {
            stops.push(graph.add(stops[stops.len() - 1], alphabet.form(id), false));
        }
        Self { graph, stops }
    }

    /// The score of a path whose first `alike` and last `shared` residues are this one's. `None` if it has fallen
    /// more than `margin` behind once it is back on this one, since from there on they gain about the same.
    fn score(
        &self,
        alphabet: &Alphabet,
        edited: &[FormId],
        (alike, shared): (usize, usize),
        margin: f32,
    ) -> Option<f32> {
        let shared = shared.min(self.stops.len().min(edited.len()) - 1);
        let mut stop = self.stops[shared];
        for (index, &id) in edited[..edited.len() - shared].iter().enumerate().rev() {
            stop = self.graph.add(stop, alphabet.form(id), index == 0);
            if (1..=alike).contains(&index)
                && stop.1 < self.stops[self.stops.len() - index].1 - margin
            {
                return None;
            }
        }
        Some(stop.1)
    }
}

impl Search<'_> {
    /// Offers the replacements and reorderings that score within `margin` of the path itself, some twice, each with its
    /// score and the place of the first residue that it changes.
    pub fn edits(
        &self,
        path: &[FormId],
        margin: f32,
        mut found: impl FnMut(&[FormId], f32, usize),
    ) {
        let alphabet = self.alphabet;
        let (hypothesis, channel) = (self.graphs[0].hypothesis, self.graphs[0].channel);
        let whole = alphabet.mass(path, channel);
        // Under a wide tolerance, keeping near the path's own mass keeps the edits few.
        let (low, high) = (
            (hypothesis.centre - hypothesis.tolerance).max(whole - 0.06),
            (hypothesis.centre + hypothesis.tolerance).min(whole + 0.06),
        );
        let floor = self.score(path) - margin;
        let trails =
            Vec::from_iter((self.graphs.iter()).map(|graph| Trail::new(graph, alphabet, path)));
        let weight = member_weight(trails.len());
        let behind = (margin + CATCHING_UP) / weight;
        let mut offer = |edited: &[FormId]| {
            let from_the_end = edited.iter().rev().zip(path.iter().rev());
            let shared = from_the_end.take_while(|(new, old)| new == old).count();
            let alike = edited
                .iter()
                .zip(path)
                .take_while(|(new, old)| new == old)
                .count();
            let scores =
                (trails.iter()).map(|trail| trail.score(alphabet, edited, (alike, shared), behind));
            let score = scores.sum::<Option<f32>>().map(|sum| sum * weight);
            if let Some(score) = score.filter(|&score| score >= floor && self.fits(edited)) {
                found(edited, score, alike);
            }
        };
        alphabet.replacements(path, channel, low..=high, &mut offer);
        alphabet.reorderings(path, offer);
    }

    /// `path` with one stretch at a time taken from `donor`, between masses that both pass through.
    pub fn splices(&self, path: &[FormId], donor: &[FormId]) -> Vec<Vec<FormId>> {
        let mass = |id: FormId| self.alphabet.form(id).masses[self.graphs[0].channel];
        let mut splices = Vec::new();
        let (mut start, mut at, mut lead) = ((0, 0), (0, 0), 0.0_f32);
        while at.0 < path.len() || at.1 < donor.len() {
            if at.1 == donor.len() || (at.0 < path.len() && lead <= 0.0) {
                (lead, at.0) = (lead + mass(path[at.0]), at.0 + 1);
            } else {
                (lead, at.1) = (lead - mass(donor[at.1]), at.1 + 1);
            }
            if lead.abs() < 0.05 {
                let (old, new) = (&path[start.0..at.0], &donor[start.1..at.1]);
                let spliced = [&path[..start.0], new, &path[at.0..]].concat();
                if old != new && self.fits(&spliced) {
                    splices.push(spliced);
                }
                (start, lead) = (at, 0.0);
            }
        }
        splices
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::chem::Chemistry;
    use crate::denovo::precursor::mass_hypotheses;
    use crate::score::Models;
    use crate::score::processed::ProcessedSpectrum;
    use crate::simulate::Simulation;
    use crate::testing::observed;

    #[test]
    fn an_edit_has_the_score_of_its_whole_path() {
        let (chemistry, peptide) = (Chemistry::default(), "NLVDQGGTEFAK".parse().unwrap());
        let alphabet = Alphabet::new(&chemistry);
        let spectrum = ProcessedSpectrum::new(
            &observed(Simulation::default().spectrum(&peptide)),
            2,
            &chemistry,
        );
        let mut pass = Models::shipped().nodes.pass();
        let search = Search {
            alphabet: &alphabet,
            graphs: vec![MassGraph::new(
                &mut pass,
                &spectrum,
                &alphabet,
                0,
                mass_hypotheses(&spectrum)[0],
            )],
        };
        let (path, mut distinct) = (alphabet.path(&peptide).unwrap(), BTreeSet::new());
        search.edits(&path, f32::INFINITY, |edited, score, _| {
            assert_eq!(score, search.score(edited));
            distinct.insert(edited.to_vec());
        });
        assert!(distinct.len() > 100);
    }

    #[test]
    fn reorderings_keep_the_mass_and_both_termini() {
        let alphabet = Alphabet::new(&Chemistry::default());
        let path = alphabet.path(&"[Acetyl]-ASDFGK".parse().unwrap()).unwrap();
        let mut offered = Vec::new();
        alphabet.reorderings(&path, |edited| {
            assert!((alphabet.mass(edited, 0) - alphabet.mass(&path, 0)).abs() < 1e-3);
            offered.push(alphabet.peptide(edited).to_string());
        });
        assert!((offered.iter()).all(|text| text.starts_with("[Acetyl]-") && text.ends_with('K')));
        for letters in ["SDFGAK", "AGSDFK", "DFGASK", "FSDAGK"] {
            assert!(
                offered.contains(&format!("[Acetyl]-{letters}")),
                "{letters}"
            );
        }
    }
}
