//! The stretch of a sequence around a tag's match, and the peptides that it offers.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::chem::{Enzyme, residue_mass};
use crate::search::{Digest, is_end, is_start};

/// The residues kept to either side of the match.
const REACH: usize = 40;
/// An alignment can run on past the peptide by chance, by about so many residues.
const OVERSHOOT: usize = 3;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Anchor {
    pub(super) letters: Vec<u8>,
    matched: Range<usize>,
    /// Where peptides can lie. An end of the stretch that is not the protein's must not pass for that.
    usable: Range<usize>,
    pub(super) bits: f32,
    pub(super) decoy: bool,
    /// Whether other spectra show its protein, or that of which it is the decoy.
    pub is_shown: bool,
}

impl Anchor {
    pub fn new(protein: &[u8], matched: Range<usize>, bits: f32, decoy: bool) -> Self {
        let start = matched.start.saturating_sub(REACH);
        let end = (matched.end + REACH).min(protein.len());
        Self {
            letters: protein[start..end].to_vec(),
            matched: matched.start - start..matched.end - start,
            usable: 2 * usize::from(start > 0)..end - start - usize::from(end < protein.len()),
            bits,
            decoy,
            is_shown: false,
        }
    }

    /// The peptides under the match that have an end of the enzyme's, and are near enough in mass.
    pub(super) fn peptides(
        &self,
        digest: &Digest,
        is_near: impl Fn(&[u8]) -> bool,
    ) -> Vec<Range<usize>> {
        let Self {
            matched, usable, ..
        } = self;
        let slack = OVERSHOOT.min(matched.len().saturating_sub(2) / 2);
        let mut peptides = Vec::new();
        let (protein, enzyme) = (&self.letters, &digest.enzyme);
        let ends = (matched.end - slack).max(1)..=usable.end;
        let ends = Vec::from_iter(ends.map(|end| (end, is_end(protein, end, enzyme))));
        for start in usable.start..=matched.start + slack {
            let is_start = is_start(protein, start, enzyme);
            for &(end, _) in ends
                .iter()
                .filter(|end| end.0 > start && (is_start || end.1))
            {
                let letters = &protein[start..end];
                if digest.lengths.contains(&letters.len())
                    && is_near(letters)
                    && digest.missed_in(letters) <= digest.missed_cleavages
                    && (letters.iter()).all(|&own| own != b'X' && residue_mass(own).is_some())
                {
                    peptides.push(start..end);
                }
            }
        }
        peptides
    }
}

/// How many ends of a peptide are the enzyme's.
pub(super) fn specific_ends(protein: &[u8], peptide: Range<usize>, enzyme: &Enzyme) -> u8 {
    u8::from(is_start(protein, peptide.start, enzyme))
        + u8::from(is_end(protein, peptide.end, enzyme))
}
