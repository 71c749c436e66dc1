//! The peptides of a protein.

use std::ops::{Range, RangeInclusive};

use crate::chem::Enzyme;

pub(super) const LENGTHS: RangeInclusive<usize> = 6..=50;
/// Without an enzyme every stretch is a peptide, and long ones would be most of the search.
const UNSPECIFIC_LENGTHS: RangeInclusive<usize> = 7..=30;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Piece {
    pub residues: Range<usize>,
    pub missed_cleavages: u8,
    /// Whether one end is not the enzyme's doing.
    pub semi: bool,
}

/// Whether a peptide of the digest can start at a residue. Cells often take off the first methionine.
pub(super) fn is_start(protein: &[u8], at: usize, enzyme: Enzyme) -> bool {
    at == 0 || (at == 1 && protein[0] == b'M') || is_end(protein, at, enzyme)
}

pub(super) fn is_end(protein: &[u8], at: usize, enzyme: Enzyme) -> bool {
    at == protein.len()
        || protein[at - 1] == b'*'
        || protein[at] == b'*'
        || enzyme.cuts(protein[at - 1], protein[at])
}

fn max_missed_cleavages(enzyme: Enzyme) -> u8 {
    match enzyme {
        Enzyme::Chymotrypsin | Enzyme::GluC => 4,
        _ => 2,
    }
}

pub(super) fn digest(
    protein: &[u8],
    enzyme: Enzyme,
    with_semi: bool,
    mut found: impl FnMut(Piece),
) {
    let mut offer = |residues, missed_cleavages, semi| {
        found(Piece {
            residues,
            missed_cleavages,
            semi,
        })
    };
    if enzyme == Enzyme::None {
        for start in 0..protein.len() {
            let ends = UNSPECIFIC_LENGTHS.map(|length| start + length);
            (ends.take_while(|&end| end <= protein.len()))
                .for_each(|end| offer(start..end, 0, false));
        }
        return;
    }
    let cuts: Vec<usize> = (1..=protein.len())
        .filter(|&at| is_end(protein, at, enzyme))
        .collect();
    let mut next = 0;
    for start in 0..protein.len() {
        let is_cut = cuts[next] == start;
        next += usize::from(is_cut);
        let specific_start = is_cut || (start <= 1 && is_start(protein, start, enzyme));
        if !specific_start && !with_semi {
            continue;
        }
        let mut previous = start;
        for (&cut, missed) in cuts[next..].iter().zip(0..=max_missed_cleavages(enzyme)) {
            if with_semi && specific_start {
                let ends =
                    (previous + 1).max(start + LENGTHS.start())..cut.min(start + LENGTHS.end() + 1);
                ends.for_each(|end| offer(start..end, missed, true));
            }
            if LENGTHS.contains(&(cut - start)) {
                offer(start..cut, missed, !specific_start);
            }
            previous = cut;
        }
    }
}

/// How many peptides a protein can give.
pub fn possible_peptides(protein: &[u8], enzyme: Enzyme) -> usize {
    if enzyme == Enzyme::None {
        return protein.len();
    }
    let mut count = 0;
    digest(protein, enzyme, false, |_| count += 1);
    count
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::testing::seeded(128))]

        #[test]
        fn the_digest_is_every_stretch_that_obeys_the_rules(
            protein in "[AAAGGGSSSDEFKMPR]{0,80}", enzyme in 0..5usize, with_semi: bool
        ) {
            let (protein, enzyme) = (protein.as_bytes(), Enzyme::ALL[enzyme]);
            let mut expected = Vec::new();
            for start in 0..protein.len() {
                for end in LENGTHS.map(|length| start + length).filter(|&end| end <= protein.len()) {
                    let ends = u8::from(is_start(protein, start, enzyme)) + u8::from(is_end(protein, end, enzyme));
                    let missed_cleavages = (start + 1..end).filter(|&at| is_end(protein, at, enzyme)).count() as u8;
                    if ends + u8::from(with_semi) >= 2 && missed_cleavages <= max_missed_cleavages(enzyme) {
                        expected.push(Piece { residues: start..end, missed_cleavages, semi: ends == 1 });
                    }
                }
            }
            let mut pieces = Vec::new();
            digest(protein, enzyme, with_semi, |piece| pieces.push(piece));
            prop_assert_eq!(pieces, expected);
        }
    }
}
