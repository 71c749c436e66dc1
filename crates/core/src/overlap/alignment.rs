//! Sets two reads side by side, by mass.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::chem::{Mass, Peptide};

/// Two sums of residue masses that differ by less are the same. Other tools round modifications to hundredths.
pub const SAME_MASS: f64 = 0.012;

/// Residues of each peptide that span the same mass. One side is empty where the other overhangs.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Block {
    pub own: Range<usize>,
    pub other: Range<usize>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Alignment {
    /// How far after the first peptide's start the other's lies.
    pub offset: Mass,
    /// They cover both peptides. At either end the two sides may differ in mass.
    pub blocks: Vec<Block>,
}

/// The pairs of indices at which two lists of prefix masses meet, once `other` is moved by `offset`.
pub fn meetings<'a>(
    own: &'a [f64],
    other: &'a [f64],
    offset: f64,
) -> impl Iterator<Item = (usize, usize)> + 'a {
    let (mut here, mut there) = (0, 0);
    std::iter::from_fn(move || {
        loop {
            let lead = own.get(here)? - other.get(there)? - offset;
            here += usize::from(lead <= SAME_MASS);
            there += usize::from(lead >= -SAME_MASS);
            if lead.abs() <= SAME_MASS {
                return Some((here - 1, there - 1));
            }
        }
    })
}

/// The alignment in which the two meet most often.
pub fn align(own: &Peptide, other: &Peptide) -> Alignment {
    let (here, there) = (own.prefix_masses(), other.prefix_masses());
    let offsets = here
        .iter()
        .flat_map(|here| there.iter().map(move |there| here - there));
    let offset = offsets
        .max_by_key(|&offset| meetings(&here, &there, offset).count())
        .unwrap_or(0.0);
    let mut cuts: Vec<(usize, usize)> = [(0, 0)]
        .into_iter()
        .chain(meetings(&here, &there, offset))
        .chain([(own.len(), other.len())])
        .collect();
    cuts.dedup();
    Alignment {
        offset: Mass(offset),
        blocks: cuts
            .windows(2)
            .map(|cut| Block {
                own: cut[0].0..cut[1].0,
                other: cut[0].1..cut[1].1,
            })
            .collect(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_papers_pair_aligns_after_one_glycine() {
        let alignment = align(&"GQGPAENYK".parse().unwrap(), &"GQPAENYK".parse().unwrap());
        assert!((alignment.offset.0 - 57.021).abs() < 1e-3);
        assert_eq!(
            alignment.blocks[..3],
            [
                Block {
                    own: 0..1,
                    other: 0..0
                },
                Block {
                    own: 1..3,
                    other: 0..2
                },
                Block {
                    own: 3..4,
                    other: 2..3
                }
            ]
        );
        assert_eq!(alignment.blocks.len(), 8);
    }
}
