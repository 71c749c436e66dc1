//! What overlapping peptides say of a group, as log odds that add to the scorer's.

use serde::{Deserialize, Serialize};

use crate::chem::{Mass, Mz, Peptide};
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
    pub log_odds: f32,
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
    const RIGHT_SIDE: f32 = 0.2;
    const WRONG_SIDE: f32 = -0.5;

    /// For a cleavage of the first member.
    pub fn for_cleavage(&self, spectrum: &ProcessedSpectrum, cleavage: &Cleavage) -> f32 {
        let mut odds = 0.0;
        for kind in &ION_KINDS[..2] {
            let Some(mz) = kind.mz(cleavage, spectrum.charge) else {
                continue;
            };
            if let Some(peak) = self
                .sided_peaks
                .iter()
                .find(|peak| (peak.mz.0 as f32 - mz).abs() <= spectrum.index.tolerance_at(mz))
            {
                odds += if peak.is_prefix == kind.is_prefix {
                    Self::RIGHT_SIDE
                } else {
                    Self::WRONG_SIDE
                };
            }
        }
        odds
    }

    /// One for each residue; none if there is no witness.
    pub fn for_residues(&self, unlabelled: &Peptide) -> Vec<f32> {
        if self.witnesses.is_empty() {
            return Vec::new();
        }
        let is_at = |one: Mass, other: f64| (one.0 - other).abs() < 0.015;
        let witnessed = |ends: &[f64]| {
            self.witnesses
                .iter()
                .find(|witness| is_at(witness.start, ends[0]) && is_at(witness.end, ends[1]))
        };
        unlabelled
            .prefix_masses()
            .windows(2)
            .map(|ends| witnessed(ends).map_or(0.0, |witness| witness.log_odds))
            .collect()
    }
}
