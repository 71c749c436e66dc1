//! The trained weights. `crates/train` writes them, and `docs/model-card.md` describes them.

use std::sync::{Arc, LazyLock};

use super::Matrix;
use super::network::Weights;

#[derive(Debug, Clone, Default)]
pub struct Models {
    /// Predicts fragment intensities from a sequence.
    pub fragmentation: Weights,
    /// Scores the cleavage sites of the mass graph.
    pub sites: Weights,
    /// Scores whole peptides.
    pub rescorer: Weights,
    /// Turn scores into probabilities.
    pub peptide_confidence: Vec<Matrix>,
    pub residue_confidence: Vec<Matrix>,
}

impl Models {
    pub fn shipped() -> &'static Arc<Models> {
        macro_rules! embedded {
            ($file:literal) => {
                postcard::from_bytes(include_bytes!(concat!("../../models/", $file)))
                    .expect("the embedded model is whole")
            };
        }
        static SHIPPED: LazyLock<Arc<Models>> = LazyLock::new(|| {
            Arc::new(Models {
                fragmentation: Weights::new(embedded!("fragmentation.bin")),
                sites: Weights::new(embedded!("sites.bin")),
                rescorer: Weights::new(embedded!("rescorer.bin")),
                peptide_confidence: embedded!("peptide-confidence.bin"),
                residue_confidence: embedded!("residue-confidence.bin"),
            })
        });
        &SHIPPED
    }

    /// Tells these weights from any others.
    pub fn digest(&self) -> u64 {
        u64::from_str_radix(env!("IONLADDER_MODELS"), 16).unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chem::Chemistry;
    use crate::score::chain::Chain;
    use crate::score::evidence::ProcessedSpectrum;
    use crate::score::fit_chains;
    use crate::score::fragmentation::predict;
    use crate::score::rescorer::rescore;
    use crate::simulate::Simulation;
    use crate::testing::observed;

    fn example() -> (ProcessedSpectrum, Vec<Chain>) {
        let chemistry = Chemistry::default();
        let peptides = ["LVDELTEFAK", "AK", "LVDETLEFAK"].map(|text| text.parse().unwrap());
        let observation = observed(Simulation::default().spectrum(&peptides[0]));
        (
            ProcessedSpectrum::new(&observation, 2, &chemistry),
            peptides
                .iter()
                .map(|peptide| Chain::new(peptide, &chemistry))
                .collect(),
        )
    }

    #[test]
    fn the_shipped_weights_fit_the_networks() {
        let (models, (evidence, chains)) = (Models::shipped(), example());
        let mut pass = models.fragmentation.pass();
        predict(&mut pass, &chains, 2);
        assert!(pass.used_every_tensor());
        let mut pass = models.rescorer.pass();
        rescore(&mut pass, models, &evidence, &chains);
        assert!(pass.used_every_tensor());
    }

    #[test]
    fn a_score_does_not_depend_on_its_batch() {
        let (evidence, chains) = example();
        let alone: Vec<_> = chains
            .chunks(1)
            .flat_map(|chain| fit_chains(Models::shipped(), &evidence, chain))
            .collect();
        assert_eq!(fit_chains(Models::shipped(), &evidence, &chains), alone);
    }
}
