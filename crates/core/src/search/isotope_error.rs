//! Telling an isotope error from a modification of a dalton or so. Both move the precursor, but only the second
//! moves fragments.

use super::Query;
use super::quick_score::BinnedWeights;
use crate::chem::ISOTOPE_STEP;
use crate::settings::IsotopeErrors;
use crate::spectrum::cleaning::ISOTOPE_ERRORS;

/// The log odds against each of the [`ISOTOPE_ERRORS`], from their counts among accepted matches.
const ISOTOPE_COSTS: [f32; ISOTOPE_ERRORS.len()] = [0.0, 2.0, 4.0, 4.0, 4.5];
/// An isotope error can pass for a modification that is lighter than this, such as deamidation.
const ISOTOPE_LIKE_DELTA: f64 = 3.5;
/// One chance peak can lend a shifted peptide about this many nats.
const CHANCE_GAIN: f32 = 2.0;

/// These are rarer than unlisted modifications of the same mass, such as an amide for an acid.
pub fn is_rare_isotope_error(isotope: i8) -> bool {
    !(0..=2).contains(&isotope)
}

/// The isotope errors to try for a query, each with its cost.
pub fn isotope_errors(query: &Query, allowed: IsotopeErrors) -> impl Iterator<Item = (i8, f32)> {
    let tried = if query.is_accurate() {
        ISOTOPE_COSTS.len()
    } else {
        1
    };
    (ISOTOPE_ERRORS.into_iter().zip(ISOTOPE_COSTS).take(tried))
        .filter(move |&(isotope, _)| allowed.contains(isotope))
}

/// A peptide with its variable modifications in place, against a query and its weights.
pub(super) struct Placed<'a> {
    pub query: &'a Query,
    pub binned: &'a BinnedWeights,
    /// Without the variable modifications.
    pub residues: &'a [f32],
    /// The residue and mass of each variable modification.
    pub deltas: Vec<(usize, f64)>,
    /// With them.
    pub mass: f64,
    pub isotope: i8,
}

impl Placed<'_> {
    /// Whether the fragments bear out how the precursor's mass is explained.
    pub fn is_borne_out(&self) -> bool {
        let mut light = (self.deltas.iter()).filter(|(_, delta)| delta.abs() < ISOTOPE_LIKE_DELTA);
        light.all(|&(site, delta)| self.shows_modification(site, delta))
            && (!is_rare_isotope_error(self.isotope) || self.shows_isotope_error())
    }

    /// The quick score with `shift` more daltons on one residue.
    fn score(&self, site: usize, shift: f64) -> f32 {
        let mut residues = self.residues.to_vec();
        for &(site, delta) in self.deltas.iter().chain(&[(site, shift)]) {
            residues[site] += delta as f32;
        }
        self.binned.score(&residues, (self.mass + shift) as f32)
    }

    fn excess(&self) -> f64 {
        self.query.mass.0 - self.mass
    }

    /// Where no fragment holds the site, the precursor decides, if it fits so well that it is no isotope peak.
    fn shows_modification(&self, site: usize, delta: f64) -> bool {
        let gain = self.score(site, 0.0) - self.score(site, -delta);
        let from_isotope = delta - (delta / ISOTOPE_STEP.0).round() * ISOTOPE_STEP.0;
        gain > 0.0 || (gain == 0.0 && self.excess().abs() < from_isotope.abs() / 4.0)
    }

    /// No residue may carry the excess better. Beside a listed modification the two could be one unlisted, and so
    /// every residue must do worse.
    fn shows_isotope_error(&self) -> bool {
        let own = self.score(0, 0.0);
        let limit = own
            + if self.deltas.is_empty() {
                CHANCE_GAIN
            } else {
                0.0
            };
        (0..self.residues.len()).all(|site| self.score(site, self.excess()) < limit)
    }
}
