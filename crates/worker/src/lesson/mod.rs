//! The lessons' experiments: simulated spectra, put through the same engine as a user's.

mod paths;
mod proteins;
mod relatives;

use ionladder_core::chem::Peptide;
use ionladder_core::pipeline::remote::{Error, encode};
use serde::{Deserialize, Serialize};

pub use paths::{GraphLesson, ListedPath, ladder_spectrum};
pub use proteins::{ChargeLesson, Shortlisted, Smoothed, TAG_PROTEIN, TagBlock};
pub use relatives::Trial;

use crate::example::{self, run_of};

/// Each is answered with the type that it names.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub enum Experiment {
    /// [`GraphLesson`]
    Paths { alpha: f64 },
    /// [`Trial`] of `GroupView`, with this share of the cleavages missing.
    Silac { missing: f64 },
    /// [`Trial`] of `OverlapView`
    Overlap,
    /// `Option<(Vec<`[`TagBlock`]`>, f32)>`: a read's blocks in [`TAG_PROTEIN`], and its bits.
    Tag(Peptide),
    /// `Vec<`[`Shortlisted`]`>`
    Shortlist,
    /// [`ChargeLesson`]
    Charges { missing: f64 },
    /// `Vec<`[`Smoothed`]`>`
    Smoothing { lambda: f32 },
}

impl Experiment {
    /// # Errors
    /// If the answer cannot be encoded.
    pub(crate) fn answer(&self) -> Result<Vec<u8>, Error> {
        match self {
            Self::Paths { alpha } => encode(&paths::graph(*alpha)),
            Self::Silac { missing } => encode(&relatives::silac(*missing)),
            Self::Overlap => encode(&relatives::overlap()),
            Self::Tag(read) => encode(&proteins::tag(read)),
            Self::Shortlist => encode(&proteins::shortlist()),
            Self::Charges { missing } => encode(&proteins::charges(*missing)),
            Self::Smoothing { lambda } => encode(&proteins::smoothing(*lambda)),
        }
    }
}

/// Tryptic peptides of the example's proteins, without residues that the default settings modify.
fn peptides(lengths: std::ops::RangeInclusive<usize>, count: usize) -> Vec<Peptide> {
    let is_plain = |letters: &&[u8]| {
        lengths.contains(&letters.len())
            && b"KR".contains(&letters[letters.len() - 1])
            && !letters.iter().any(|letter| b"CMI".contains(letter))
    };
    (example::proteins().iter())
        .flat_map(|protein| example::tryptic_peptides(protein).filter(is_plain))
        .skip(8)
        .filter_map(Peptide::from_letters)
        .take(count)
        .collect()
}
