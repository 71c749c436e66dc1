//! Scoring the matches, and choosing one for each spectrum.

use std::ops::Range;

use super::feedback::{self, Graph};
use super::logistic::{Model, target_probability};
use super::{Feature, Identification, MatchSet, assemble};

/// No spectrum is scored by a model that has seen its label.
const FOLDS: usize = 5;
/// More spectra than this teach a few dozen weights nothing new.
const MAX_TRAINING_SPECTRA: usize = 20_000;
const MAX_FEEDBACK_ROUNDS: usize = 4;

/// Inference under way. It goes in steps, so that the caller can attend to other things between them.
pub struct Inference {
    match_set: MatchSet,
    /// Each spectrum's matches.
    spectra: Vec<Range<usize>>,
    /// Each match's log odds.
    scores: Vec<f32>,
    graph: Option<Graph>,
    rounds: usize,
}

impl Inference {
    /// Scores the matches by their own features.
    pub fn new(match_set: MatchSet) -> Self {
        let mut spectra: Vec<Range<usize>> = Vec::new();
        for matches in match_set
            .matches
            .chunk_by(|a, b| a.psm.entry == b.psm.entry)
        {
            let start = spectra.last().map_or(0, |last| last.end);
            spectra.push(start..start + matches.len());
        }
        let prior =
            |found: &super::Match| Feature::prior_score(&match_set.features, &found.psm.features);
        let scores = match_set.matches.iter().map(prior).collect();
        let mut inference = Self {
            match_set,
            spectra,
            scores,
            graph: None,
            rounds: 0,
        };
        if inference.has_decoys() {
            inference.learn();
        }
        inference
    }

    pub fn has_decoys(&self) -> bool {
        self.match_set.matches.iter().any(|found| found.psm.decoy)
    }

    /// Runs one round of feedback, and says whether another is worth running.
    pub fn feed_back(&mut self) -> bool {
        let probabilities = self.probabilities();
        let graph = self
            .graph
            .get_or_insert_with(|| Graph::new(&self.match_set));
        let added = graph.features(&probabilities, &self.spectra);
        if self.rounds == 0 {
            self.match_set
                .features
                .extend(Feature::list(&feedback::FEATURES));
        }
        for (found, added) in self.match_set.matches.iter_mut().zip(added) {
            found
                .psm
                .features
                .truncate(self.match_set.features.len() - added.len());
            found.psm.features.extend(added);
        }
        self.learn();
        self.rounds += 1;
        let change: f32 = self
            .probabilities()
            .iter()
            .zip(&probabilities)
            .map(|(new, old)| (new - old).abs())
            .sum();
        self.rounds < 2
            || (self.rounds < MAX_FEEDBACK_ROUNDS
                && change > 0.01 * probabilities.iter().sum::<f32>())
    }

    /// The matches, and the index of each spectrum's best. Until [`Self::finish`], their modifications may still move.
    pub fn chosen(&mut self) -> (&mut MatchSet, Vec<usize>) {
        let chosen = self.spectra.iter().map(|own| self.best(own)).collect();
        (&mut self.match_set, chosen)
    }

    /// PSMs, peptides and protein groups, each with its q-value.
    pub fn finish(mut self) -> Identification {
        let chosen: Vec<(usize, f32)> = (self.spectra.iter())
            .map(|spectrum| {
                let best = self.best(spectrum);
                (best, self.scores[best])
            })
            .collect();
        // Feedback's features come of the labels, so another rescoring tool must not be given them.
        let own = self.match_set.features.len()
            - if self.rounds > 0 {
                feedback::FEATURES.len()
            } else {
                0
            };
        self.match_set.features.truncate(own);
        (self.match_set.matches.iter_mut()).for_each(|found| found.psm.features.truncate(own));
        assemble::assemble(self.match_set, &chosen)
    }

    /// Of equal scores the first wins.
    fn best(&self, spectrum: &Range<usize>) -> usize {
        let better = |best: usize, other: usize| {
            if self.scores[other] > self.scores[best] {
                other
            } else {
                best
            }
        };
        spectrum.clone().fold(spectrum.start, better)
    }

    /// A spectrum's matches share out its one chance of being right.
    fn probabilities(&self) -> Vec<f32> {
        let mut probabilities = Vec::with_capacity(self.scores.len());
        for spectrum in &self.spectra {
            let top = self.scores[self.best(spectrum)];
            let odds = self.scores[spectrum.clone()]
                .iter()
                .map(|score| (score - top).exp());
            let total: f32 = odds.clone().sum();
            probabilities.extend(odds.map(|odds| target_probability(top) * odds / total));
        }
        probabilities
    }

    fn learn(&mut self) {
        let MatchSet {
            features, matches, ..
        } = &self.match_set;
        // Spectra of one peptide share a fold, or a repeated decoy would teach the model that scores it.
        let fold = |spectrum: &Range<usize>| {
            (matches[spectrum.start].peptide.mass().0 / 1.0005).round() as usize % FOLDS
        };
        let folds: Vec<usize> = self.spectra.iter().map(fold).collect();
        let stride = self.spectra.len().div_ceil(MAX_TRAINING_SPECTRA).max(1);
        let mut scores = self.scores.clone();
        for held_out in 0..FOLDS {
            let in_fold = |wanted: bool| {
                (self.spectra.iter().zip(&folds))
                    .filter(move |&(_, &fold)| (fold == held_out) == wanted)
                    .map(|(spectrum, _)| spectrum)
            };
            let rows: Vec<(&[f32], bool)> = (in_fold(false).step_by(stride))
                .map(|spectrum| &matches[self.best(spectrum)].psm)
                .map(|psm| (&psm.features[..], psm.decoy))
                .collect();
            let mut model = Model::prior(features);
            model.fit(&rows);
            for index in in_fold(true).cloned().flatten() {
                scores[index] = model.log_odds(&matches[index].psm.features);
            }
        }
        self.scores = scores;
    }
}
