//! A read as the tag search sees it.

use serde::{Deserialize, Serialize};

use crate::chem::fold_isobaric;
use crate::denovo::Candidate;
use crate::spectrum::Resolution;

/// A read without its modifications, which a database does not hold.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Tag {
    pub(super) residues: Vec<TagResidue>,
    pub(super) resolution: Resolution,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(super) struct TagResidue {
    pub letter: u8,
    /// The mass of an `X`; 0 for other letters.
    pub gap: f32,
    pub confidence: f32,
}

impl Tag {
    pub const LENGTHS: std::ops::RangeInclusive<usize> = 5..=100;
    /// Stands in where another tool gives no confidence.
    const UNKNOWN_CONFIDENCE: f32 = 0.7;

    /// `None` if the read is too short to point anywhere, or longer than any peptide.
    pub fn from_read(read: &Candidate, resolution: Resolution) -> Option<Self> {
        let masses = read.peptide.residue_masses();
        let has_confidence = read.residue_confidence.iter().any(|&value| value > 0.0);
        let residue = |(index, &letter): (usize, &u8)| TagResidue {
            letter: fold_isobaric(letter),
            gap: if letter == b'X' {
                masses[index].0 as f32
            } else {
                0.0
            },
            confidence: (read.residue_confidence.get(index))
                .filter(|_| has_confidence)
                .map_or(Self::UNKNOWN_CONFIDENCE, |value| value.clamp(0.02, 0.98)),
        };
        Self::LENGTHS.contains(&read.peptide.len()).then(|| Self {
            residues: read
                .peptide
                .letters()
                .iter()
                .enumerate()
                .map(residue)
                .collect(),
            resolution,
        })
    }

    pub fn letters(&self) -> Vec<u8> {
        self.residues.iter().map(|residue| residue.letter).collect()
    }
}
