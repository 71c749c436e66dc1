//! The trained weights. `crates/train` writes them, and `docs/model-card.md` describes them.

use std::sync::LazyLock;

use super::Matrix;

#[derive(Debug, Clone, Default)]
pub struct Models {
    /// Predicts fragment intensities from a sequence.
    pub fragmentation: Vec<Matrix>,
    /// Scores the cleavage sites of the mass graph.
    pub sites: Vec<Matrix>,
    /// Scores whole peptides.
    pub rescorer: Vec<Matrix>,
    /// Turn scores into probabilities.
    pub peptide_confidence: Vec<Matrix>,
    pub residue_confidence: Vec<Matrix>,
}

impl Models {
    pub fn shipped() -> &'static Models {
        macro_rules! embedded {
            ($file:literal) => {
                postcard::from_bytes(include_bytes!(concat!("../../models/", $file)))
                    .expect("the embedded model is whole")
            };
        }
        static SHIPPED: LazyLock<Models> = LazyLock::new(|| Models {
            fragmentation: embedded!("fragmentation.bin"),
            sites: embedded!("sites.bin"),
            rescorer: embedded!("rescorer.bin"),
            peptide_confidence: embedded!("peptide-confidence.bin"),
            residue_confidence: embedded!("residue-confidence.bin"),
        });
        &SHIPPED
    }
}
