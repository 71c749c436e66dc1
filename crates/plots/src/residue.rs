//! How a residue is marked, in plots and in text alike.

use ionladder_core::chem::Peptide;

/// How far a residue can be trusted.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Grade {
    Sure,
    Likely,
    Unsure,
}

impl Grade {
    pub fn of(probability: f32) -> Self {
        match probability {
            0.9.. => Self::Sure,
            0.5.. => Self::Likely,
            _ => Self::Unsure,
        }
    }
}

/// What a residue's modifications add, in whole daltons: `+16`. A gap gives its mass to a decimal.
pub fn residue_note(peptide: &Peptide, residue: usize) -> Option<String> {
    let added = (peptide.modifications().iter())
        .filter(|(position, _)| peptide.residue_at(*position) == residue)
        .map(|(_, modification)| modification.mass().0)
        .reduce(|sum, mass| sum + mass)?;
    Some(match peptide.letters()[residue] {
        b'X' => format!("{added:.1}"),
        _ => format!("{added:+.0}"),
    })
}
