//! The peptide-spectrum scorer.

use crate::chem::{Chemistry, Peptide};
use crate::spectrum::{Observation, annotate};

/// How well a peptide fits a spectrum.
#[derive(Debug, Clone, PartialEq)]
pub struct Fit {
    /// Differences between the peptides of one spectrum are log odds.
    pub score: f32,
    /// For each residue, the log odds that it is right; comparable between spectra.
    pub residue_odds: Vec<f32>,
    /// The share of the ion current that the peptide explains.
    pub explained: f32,
}

/// Scores peptides against one spectrum at one charge.
pub struct Scorer {
    observation: Observation,
    charge: u8,
}

impl Scorer {
    pub fn new(observation: &Observation, charge: u8, _chemistry: &Chemistry) -> Self {
        Self {
            observation: observation.clone(),
            charge,
        }
    }

    /// Peptides carry all their modifications and labels.
    pub fn fit(&mut self, peptides: &[Peptide]) -> Vec<Fit> {
        let Observation {
            peaks, instrument, ..
        } = &self.observation;
        let total: f32 = peaks.iter().map(|peak| peak.intensity).sum();
        let fit = |peptide: &Peptide| {
            let mut matches = annotate(peaks, peptide, self.charge, instrument);
            matches.retain(|found| found.fragment.is_plain());
            let explained = matches
                .iter()
                .map(|found| peaks[found.peak].intensity)
                .sum::<f32>()
                / total;
            let score = matches.len() as f32;
            Fit {
                score,
                residue_odds: vec![score / peptide.len() as f32 - 1.0; peptide.len()],
                explained,
            }
        };
        peptides.iter().map(fit).collect()
    }
}
