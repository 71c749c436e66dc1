//! The learned scorer's choice among the explanations of a spectrum.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::explanation::{Change, Explanation, Measured};
use super::placing::highest;
use super::{Anchor, ShiftSearcher};
use crate::chem::{Peptide, folded};
use crate::index::{EntryId, ProteinId};
use crate::score::{Fit, Models, Scorer};
use crate::search::{BinnedWeights, Query};
use crate::sites::weigh;
use crate::spectrum::Observation;

/// The explanations of a spectrum that the learned scorer gets.
const RESCORED: usize = 10;
/// Nothing under this quick score is ever accepted.
const LEAST_QUICK_SCORE: f32 = 5.0;
/// A change is not tried if a peptide without one ranks higher by more than this.
const PLAIN_LEAD: f32 = 3.0;

/// As [`crate::search::FEATURES`], for whether a shifted match has the right peptide. The weights are from
/// `ionladder-train shifts`.
pub const FEATURES: [(&str, f32, f32, f32); 8] = [
    ("scorer_over_read", -5.30, 0.140, 0.043),
    ("residue_odds", 1.53, 0.229, 0.109),
    ("explained_intensity", 0.53, 1.162, 1.416),
    ("anchor_bits", 28.29, 0.066, 0.018),
    ("log_length", 2.25, 3.286, 0.703),
    ("peptide_cost", 3.04, -0.320, 0.130),
    ("change_cost", 8.51, -0.354, 0.121),
    ("lead_over_peptides", 7.99, 0.030, 0.078),
];
/// Six more tell whether the change is right too: its lead over other changes, its share of the chance among them,
/// the odds of its residue, the precursor's error, the length of its stretch, and whether it is the last residue, as
/// where a splice form branches off.
pub const FEATURE_COUNT: usize = FEATURES.len() + 6;

/// A spectrum that the database search may have missed or mistaken.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct ShiftQuestion {
    pub entry: EntryId,
    pub observation: Observation,
    pub charge: u8,
    pub read: Peptide,
    /// Its best match in the database at this charge, however poor.
    pub matched: Option<Peptide>,
    pub anchors: Vec<Anchor>,
}

/// A spectrum's match with a known peptide that has been changed.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct ShiftedMatch {
    pub entry: EntryId,
    pub charge: u8,
    pub isotope: i8,
    /// As the database or the surer read has it, with its declared modifications.
    pub base: Peptide,
    pub peptide: Peptide,
    /// The residue that the change replaces by another.
    pub substituted: Option<usize>,
    /// The mass of one copy of the change, by the precursor, and how far off that may be.
    pub mass: f64,
    pub tolerance: f64,
    /// For each copy, the residues that may carry it.
    pub stretches: Vec<Range<usize>>,
    pub decoy: bool,
    pub features: Vec<f32>,
    /// These two say whether `base` is right, whatever the change.
    pub probability: f32,
    pub q: f32,
    /// A protein that holds `base`, and where that starts.
    pub place: Option<(ProteinId, usize)>,
}

impl ShiftedMatch {
    /// Whether the change has a name or is a substitution, and is not just what was left over.
    pub fn is_named(&self) -> bool {
        let is_added =
            |own: &&(_, crate::chem::Modification)| !self.base.modifications().contains(own);
        self.substituted.is_some()
            || (self.peptide.modifications().iter().filter(is_added))
                .all(|own| own.1.entry().is_some())
    }
}

/// An explanation, after the learned scorer.
struct Weighed<'a> {
    explanation: &'a Explanation<'a>,
    peptide: &'a Peptide,
    fit: &'a Fit,
    log_odds: f32,
}

fn log_sum(log_odds: impl Iterator<Item = f32>) -> f32 {
    let log_odds = Vec::from_iter(log_odds);
    let top = highest(&log_odds);
    top + log_odds
        .iter()
        .map(|own| (own - top).exp())
        .sum::<f32>()
        .max(1.0)
        .ln()
}

impl ShiftQuestion {
    /// `None` if a peptide without an undeclared change fits best, or nothing fits. It is yet to be ranked.
    pub fn answer(&self, models: &Models, searcher: &ShiftSearcher) -> Option<ShiftedMatch> {
        let query = Query::new(&self.observation, self.charge);
        let measured = Measured {
            weights: BinnedWeights::new(&query),
            query,
        };
        let mut explanations = searcher.explanations(&self.anchors, &measured);
        let is_plain = |own: &&Explanation| {
            matches!(
                own.change,
                Change::Declared(_) | Change::Transpeptidation(..)
            )
        };
        let of_match = self
            .matched
            .as_ref()
            .map(|own| measured.weights.of_peptide(own));
        let plain = explanations
            .iter()
            .filter(is_plain)
            .map(Explanation::rank)
            .chain(of_match);
        let floor = highest(&Vec::from_iter(plain)) - PLAIN_LEAD;
        (explanations.iter().find(|own| !is_plain(own)))
            .filter(|own| own.rank() >= floor && own.quick_score >= LEAST_QUICK_SCORE)?;
        explanations.truncate(RESCORED);

        let mut peptides = Vec::from_iter(explanations.iter().map(|own| searcher.changed(own)));
        peptides.extend([&self.read].into_iter().chain(&self.matched).cloned());
        let fits =
            Scorer::new(models, &self.observation, self.charge, &searcher.chemistry).fit(&peptides);
        let weighed = explanations.iter().zip(&peptides).zip(&fits);
        let mut weighed = Vec::from_iter(weighed.map(|((explanation, peptide), fit)| Weighed {
            explanation,
            peptide,
            fit,
            log_odds: weigh([fit.score, explanation.quick_score]) - explanation.cost(),
        }));
        weighed.sort_by(|a, b| b.log_odds.total_cmp(&a.log_odds));
        let (best, rivals) = weighed.split_first()?;
        let read = &fits[explanations.len()];
        let of_match = of_match.map(|quick| weigh([fits[explanations.len() + 1].score, quick]));
        if is_plain(&best.explanation) || of_match >= Some(best.log_odds) {
            return None;
        }
        let mut found = self.describe(best, searcher, &measured);
        let own = best.explanation;
        let lead = |counts: &dyn Fn(&Weighed) -> bool| {
            let others = rivals
                .iter()
                .filter(|rival| counts(rival))
                .map(|rival| rival.log_odds);
            (best.log_odds - log_sum(others.chain(of_match))).min(10.0)
        };
        // Another declared form or isotope peak with the same substitution is no rival.
        let over_changes = lead(&|rival| {
            rival.explanation.change != own.change
                || folded(rival.explanation.letters) != folded(own.letters)
        });
        let odds = &best.fit.residue_odds;
        let features: [f32; FEATURE_COUNT] = [
            (best.fit.score - read.score).clamp(-30.0, 5.0),
            best.fit.mean_residue_odds(),
            best.fit.explained,
            own.anchor.bits.min(60.0),
            (own.letters.len() as f32).ln(),
            own.costs[0],
            own.costs[1],
            lead(&|rival| !std::ptr::eq(rival.explanation.anchor, own.anchor)),
            over_changes,
            -(-over_changes).exp().ln_1p(),
            found
                .substituted
                .map_or(0.0, |site| odds[site].clamp(-6.0, 6.0)),
            ((found.mass - (found.peptide.mass() - found.base.mass()).0 / own.copies as f64).abs()
                / found.tolerance) as f32,
            (found.stretches[0].len() as f32).ln(),
            (found.substituted == Some(own.letters.len() - 1)).into(),
        ];
        found.features = features
            .map(|value| if value.is_finite() { value } else { 0.0 })
            .into();
        Some(found)
    }

    fn describe(
        &self,
        best: &Weighed<'_>,
        searcher: &ShiftSearcher,
        measured: &Measured,
    ) -> ShiftedMatch {
        let (own, base) = (best.explanation, searcher.base(best.explanation));
        let exact = (best.peptide.mass() - base.mass()).0 / own.copies as f64;
        // A group that falls off before the backbone breaks moves no fragment, and could be anywhere.
        let stretches = match measured.weights.of_peptide(&base) > own.quick_score {
            true => vec![0..base.len(); own.copies],
            false => measured.bond_scores(&base, exact, own.copies).stretches(),
        };
        ShiftedMatch {
            entry: self.entry,
            charge: self.charge,
            isotope: own.isotope,
            peptide: best.peptide.clone(),
            substituted: match own.change {
                Change::Substitution(site, _) => Some(site),
                _ => None,
            },
            mass: own.shift,
            tolerance: measured.query.tolerance / own.copies as f64,
            stretches,
            decoy: own.anchor.decoy,
            base,
            ..ShiftedMatch::default()
        }
    }
}
