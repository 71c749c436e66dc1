//! The peptide-spectrum scorer that de novo sequencing and the database search share.
//!
//! One network predicts how a sequence breaks; a second compares that with the peaks.

pub mod chain;
mod explanation;
pub mod fragmentation;
pub mod ions;
pub mod logistic;
mod models;
pub mod nodes;
pub mod processed;
pub mod rescorer;

pub use models::{Model, ModelError, Models};

use crate::chem::{Chemistry, Peptide};
use crate::spectrum::Observation;
use chain::Chain;
use processed::ProcessedSpectrum;
use rescorer::{Expectations, Findings};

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

impl Fit {
    pub fn mean_residue_odds(&self) -> f32 {
        let bounded = self.residue_odds.iter().map(|odds| odds.clamp(-6.0, 6.0));
        bounded.sum::<f32>() / self.residue_odds.len() as f32
    }
}

/// Scores peptides against one spectrum at one charge.
pub struct Scorer<'a> {
    models: &'a Models,
    spectrum: ProcessedSpectrum,
    chemistry: Chemistry,
}

impl<'a> Scorer<'a> {
    pub fn new(
        models: &'a Models,
        observation: &Observation,
        charge: u8,
        chemistry: &Chemistry,
    ) -> Self {
        Self {
            models,
            spectrum: ProcessedSpectrum::new(observation, charge, chemistry),
            chemistry: chemistry.clone(),
        }
    }

    /// Peptides carry all their modifications and labels.
    pub fn fit(&mut self, peptides: &[Peptide]) -> Vec<Fit> {
        let chains: Vec<Chain> = peptides
            .iter()
            .map(|peptide| Chain::new(peptide, &self.chemistry))
            .collect();
        fit_chains(self.models, &self.spectrum, &chains)
    }
}

pub fn fit_chains(models: &Models, spectrum: &ProcessedSpectrum, chains: &[Chain]) -> Vec<Fit> {
    let known = (&mut Expectations::default(), &mut Findings::new(spectrum));
    fit_further(models, spectrum, chains, known)
}

/// The same, but faster after like chains. The findings must be this spectrum's.
pub fn fit_further(
    models: &Models,
    spectrum: &ProcessedSpectrum,
    chains: &[Chain],
    (expectations, findings): (&mut Expectations, &mut Findings),
) -> Vec<Fit> {
    // A batch of this many stays in the processor's cache.
    const BATCH: usize = 16;
    let fit_batch = |chains| {
        let mut pass = models.rescorer.pass();
        rescorer::rescore_further(
            &mut pass,
            models,
            spectrum,
            chains,
            (expectations, findings),
        )
        .fits(&pass, chains)
    };
    chains.chunks(BATCH).flat_map(fit_batch).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simulate::Simulation;
    use crate::testing::observed;

    #[test]
    fn earlier_batches_and_other_spectra_change_no_fit() {
        let (models, chemistry) = (Models::shipped(), Chemistry::default());
        let rivals = [
            "LVNELTEFAGDSPTVHK",
            "LVNLETEFAGDSPTVHK",
            "LVNELTEFAGDSPTHVK",
            "VLNELTEFQDSPTVHK",
        ];
        let peptides: [Peptide; 4] = rivals.map(|text| text.parse().unwrap());
        let chains = peptides.each_ref().map(|own| Chain::new(own, &chemistry));
        let mut expectations = Expectations::default();
        for (peptide, charge) in peptides.iter().zip([2, 2, 3]) {
            let measured = observed(Simulation::default().spectrum(peptide));
            let spectrum = ProcessedSpectrum::new(&measured, charge, &chemistry);
            let mut findings = Findings::new(&spectrum);
            for batch in [&chains[..1], &chains[1..], &chains[..]] {
                let alone = batch
                    .chunks(1)
                    .flat_map(|one| fit_chains(models, &spectrum, one));
                let known = (&mut expectations, &mut findings);
                assert_eq!(
                    fit_further(models, &spectrum, batch, known),
                    Vec::from_iter(alone)
                );
            }
        }
    }
}
