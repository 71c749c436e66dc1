//! A peptide, as the page writes it.

use std::ops::Range;

use ionladder_core::chem::{Mass, Modification, Peptide, Position};
use ionladder_core::denovo::Candidate;
use serde::{Deserialize, Serialize};

/// A peptide, with what is known of its residues.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct ReadView {
    pub peptide: Peptide,
    /// For each residue; empty if the peptide is not a de novo read, or came without them.
    pub confidence: Vec<f32>,
    pub unordered: Vec<Range<usize>>,
    pub grouped: bool,
    pub corrected: bool,
    pub decoy: bool,
}

impl From<&Peptide> for ReadView {
    fn from(peptide: &Peptide) -> Self {
        Self {
            peptide: peptide.clone(),
            ..Self::default()
        }
    }
}

impl From<&Candidate> for ReadView {
    fn from(candidate: &Candidate) -> Self {
        Self {
            confidence: candidate.stated_residue_confidence().to_vec(),
            unordered: candidate.unordered.clone(),
            ..Self::from(&candidate.peptide)
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Piece {
    Residue(usize),
    /// Stands for a stretch of doubtful residues.
    Gap(Mass),
}

impl ReadView {
    /// The read as a mass tag: each stretch of residues under a confidence is reduced to its mass.
    pub fn pieces(&self, min_confidence: f32) -> Vec<Piece> {
        let mut pieces = Vec::new();
        for (index, mass) in self.peptide.residue_masses().into_iter().enumerate() {
            let is_doubtful = (self.confidence.get(index)).is_some_and(|&own| own < min_confidence);
            match pieces.last_mut() {
                _ if !is_doubtful => pieces.push(Piece::Residue(index)),
                Some(Piece::Gap(gap)) => *gap = *gap + mass,
                _ => pieces.push(Piece::Gap(mass)),
            }
        }
        pieces
    }

    /// The mass tag as a peptide with gaps, which weighs what the read does.
    pub fn tag(&self, min_confidence: f32) -> Peptide {
        let (read, mut tag) = (&self.peptide, Peptide::default());
        for piece in self.pieces(min_confidence) {
            match piece {
                Piece::Gap(mass) => tag.push(b'X', [Modification::from_mass(mass)]),
                Piece::Residue(index) => {
                    tag.push(read.letters()[index], None);
                    for &(position, modification) in read.modifications() {
                        let moved = match position {
                            _ if read.residue_at(position) != index => continue,
                            Position::Residue(_) => Position::Residue(tag.len() - 1),
                            terminus => terminus,
                        };
                        tag.modify(moved, modification);
                    }
                }
            }
        }
        tag
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mass_tag_keeps_the_sure_residues_and_the_mass() {
        let read = ReadView {
            peptide: "[Acetyl]-GAM[Oxidation]PEK".parse().unwrap(),
            confidence: vec![0.2, 0.4, 0.9, 0.9, 0.6, 1.0],
            ..ReadView::default()
        };
        assert_eq!(read.tag(0.0), read.peptide);
        let tag = read.tag(0.7);
        assert_eq!(tag.sequence(), "XMPXK");
        assert!(tag.to_string().contains("M[Oxidation]P"), "{tag}");
        assert!((tag.residue_masses()[0].0 - 170.0691).abs() < 1e-3);
        assert!((tag.mass().0 - read.peptide.mass().0).abs() < 1e-4);
    }
}
