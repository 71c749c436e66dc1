//! What overlapping peptides say of a group, as terms of its candidates' scores.

use serde::{Deserialize, Serialize};

use crate::chem::{Mass, Mz, Peptide};
use crate::score::combination::{Terms, term};
use crate::score::ions::{Cleavage, ION_KINDS};
use crate::score::processed::ProcessedSpectrum;

/// A peak that an overlapping spectrum shows to hold one end of the peptide.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct SidedPeak {
    pub mz: Mz,
    pub is_prefix: bool,
}

/// A residue that other reads have between two prefix masses of the unlabelled peptide.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Witness {
    pub start: Mass,
    pub end: Mass,
    /// The weight of their votes.
    pub support: f32,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Guidance {
    /// Unlabelled peptides to score beside those that the search finds.
    pub proposals: Vec<Peptide>,
    /// Of the first member.
    pub sided_peaks: Vec<SidedPeak>,
    pub witnesses: Vec<Witness>,
}

impl Guidance {
    /// Adds the terms of a cleavage of the first member.
    pub fn add_sides(&self, spectrum: &ProcessedSpectrum, cleavage: &Cleavage, terms: &mut Terms) {
        for kind in &ION_KINDS[..2] {
            let Some(mz) = kind.mz(cleavage, spectrum.charge) else {
                continue;
            };
            if let Some(peak) = self
                .sided_peaks
                .iter()
                .find(|peak| (peak.mz.0 as f32 - mz).abs() <= spectrum.index.tolerance_at(mz))
            {
                let is_right = peak.is_prefix == kind.is_prefix;
                terms[if is_right {
                    term::RIGHT_SIDE
                } else {
                    term::WRONG_SIDE
                }] += 1.0;
            }
        }
    }

    /// Adds the terms of a peptide's residues, and returns the support of each; none if there is no witness.
    pub fn add_votes(&self, unlabelled: &Peptide, terms: &mut Terms) -> Vec<f32> {
        /// A vote counts by the mass that it covers, so that GG gains no more than N.
        const USUAL_RESIDUE: f32 = 110.0;
        if self.witnesses.is_empty() {
            return Vec::new();
        }
        let is_at = |one: Mass, other: f64| (one.0 - other).abs() < 0.015;
        let support = |ends: &[f64]| {
            let witness = (self.witnesses.iter())
                .find(|witness| is_at(witness.start, ends[0]) && is_at(witness.end, ends[1]));
            let support = witness.map_or(0.0, |witness| witness.support);
            let residues = (ends[1] - ends[0]) as f32 / USUAL_RESIDUE;
            terms[term::FIRST_VOTE] += residues * support.min(1.0);
            terms[term::FURTHER_VOTES] += residues * support.max(1.0).ln();
            support
        };
        unlabelled.prefix_masses().windows(2).map(support).collect()
    }
}
