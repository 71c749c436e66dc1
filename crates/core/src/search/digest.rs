//! The peptides of a protein.

use std::ops::{Range, RangeInclusive};

use crate::chem::{Chemistry, Enzyme, Position};
use crate::settings::SearchLimits;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Piece {
    pub residues: Range<usize>,
    pub missed_cleavages: u8,
    /// Whether one end is not the enzyme's doing.
    pub semi: bool,
}

/// Whether a peptide of the digest can start at a residue. Cells often take off the first methionine.
pub fn is_start(protein: &[u8], at: usize, enzyme: &Enzyme) -> bool {
    at == 0 || (at == 1 && protein[0] == b'M') || is_end(protein, at, enzyme)
}

pub fn is_end(protein: &[u8], at: usize, enzyme: &Enzyme) -> bool {
    at == protein.len()
        || protein[at - 1] == b'*'
        || protein[at] == b'*'
        || enzyme.cuts(protein, at)
}

/// Which stretches of a protein are its peptides.
#[derive(Debug, Clone, PartialEq)]
pub struct Digest {
    pub enzyme: Enzyme,
    pub missed_cleavages: usize,
    pub lengths: RangeInclusive<usize>,
    /// A fixed modification keeps lysines from being cut if it was made before the digest, and nothing tells whether
    /// it was. So they may be cut, and may also be passed without limit.
    lysines_are_blocked: bool,
}

impl Digest {
    pub fn new(chemistry: &Chemistry, limits: SearchLimits) -> Self {
        let mut on_lysine = chemistry.fixed_at(Position::Residue(0), b'K');
        Self {
            // Heavy isotopes change no chemistry.
            lysines_are_blocked: on_lysine.any(|modification| !modification.is_isotope_label()),
            ..Self::of(chemistry.enzyme, limits)
        }
    }

    fn of(enzyme: Enzyme, limits: SearchLimits) -> Self {
        Self {
            enzyme,
            missed_cleavages: (limits.missed_cleavages)
                .unwrap_or_else(|| enzyme.usual_missed_cleavages()),
            lengths: limits.lengths(&enzyme),
            lysines_are_blocked: false,
        }
    }

    /// Whether passing this site counts towards the limit.
    fn is_counted(&self, protein: &[u8], at: usize) -> bool {
        !self.lysines_are_blocked || self.enzyme.cuts_without_lysine(protein, at)
    }

    /// The sites within a peptide that count towards the limit.
    pub fn missed_in(&self, peptide: &[u8]) -> usize {
        let is_missed = |&at: &usize| self.enzyme.cuts(peptide, at) && self.is_counted(peptide, at);
        match self.enzyme {
            Enzyme::None => 0,
            _ => (1..peptide.len()).filter(is_missed).count(),
        }
    }

    /// About how many peptides, of those that are the enzyme's at both ends, a protein gives for each residue.
    pub fn peptides_a_residue(&self) -> f64 {
        let share = self.enzyme.share_of_bonds();
        let ends = share * self.lengths.clone().count() as f64;
        match self.enzyme {
            Enzyme::None => ends,
            _ => share * ends.min(self.missed_cleavages as f64 + 1.0),
        }
    }

    pub(super) fn pieces(&self, protein: &[u8], with_semi: bool, mut found: impl FnMut(Piece)) {
        let mut offer = |residues, passed: usize, semi| {
            found(Piece {
                residues,
                // Blocked lysines still make a peptide less likely, as they must where tags follow the digest.
                missed_cleavages: passed.min(self.missed_cleavages) as u8,
                semi,
            })
        };
        let (enzyme, lengths) = (&self.enzyme, &self.lengths);
        if *enzyme == Enzyme::None {
            for start in 0..protein.len() {
                let ends = lengths.clone().map(|length| start + length);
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
            let (first_end, last_end) = (start + lengths.start(), start + lengths.end());
            let (mut previous, mut missed) = (start, 0);
            for (passed, &cut) in cuts[next..].iter().enumerate() {
                if with_semi && specific_start {
                    let ends = (previous + 1).max(first_end)..cut.min(last_end + 1);
                    ends.for_each(|end| offer(start..end, passed, true));
                }
                if (first_end..=last_end).contains(&cut) {
                    offer(start..cut, passed, !specific_start);
                }
                if cut >= last_end || cut == protein.len() {
                    break;
                }
                missed += usize::from(self.is_counted(protein, cut));
                if missed > self.missed_cleavages {
                    break;
                }
                previous = cut;
            }
        }
    }
}

/// How many peptides a protein can give within the usual limits, as a measure of its size.
pub fn possible_peptides(protein: &[u8], enzyme: Enzyme) -> usize {
    if enzyme == Enzyme::None {
        return protein.len();
    }
    let mut count = 0;
    Digest::of(enzyme, SearchLimits::default()).pieces(protein, false, |_| count += 1);
    count
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::sample::select;

    use super::*;
    use crate::chem::ModificationRule;

    fn digest(enzyme: &str, fixed: &str, limits: SearchLimits) -> Digest {
        let chemistry = Chemistry {
            enzyme: enzyme.parse().unwrap(),
            fixed: ModificationRule::parse_list(fixed).unwrap(),
            ..Chemistry::default()
        };
        Digest::new(&chemistry, limits)
    }

    #[test]
    fn a_blocked_lysine_may_be_cut_and_uses_up_no_missed_cleavage() {
        let protein = "AAKGGKGLGKGGAKSRHAAAAR";
        let holds = |enzyme, fixed, peptide| {
            let mut is_found = false;
            digest(enzyme, fixed, SearchLimits::default()).pieces(
                protein.as_bytes(),
                false,
                |piece| {
                    is_found |= &protein[piece.residues] == peptide;
                },
            );
            is_found
        };
        for (fixed, is_blocked) in [
            ("none", false),
            ("Label:13C(6)15N(2)@K", false),
            ("Acetyl@K", true),
            ("+56.026@K", true),
            ("TMT6plex@K,N-term", true),
        ] {
            for enzyme in ["trypsin", "lys-c", "lys-n"] {
                assert_eq!(
                    holds(enzyme, fixed, protein),
                    is_blocked,
                    "{enzyme} {fixed}"
                );
            }
            assert!(holds("trypsin", fixed, "GLGKGGAK"));
        }
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(256))]

        #[test]
        fn the_digest_is_every_stretch_that_obeys_the_rules(
            protein in "[AAAGGGSSSDEFKMPR]{0,80}",
            enzyme in select(Vec::from_iter(Enzyme::names().map(|name| name.0).filter(|&name| name != "none"))),
            fixed in select(&["none", "Acetyl@K"]),
            missed_cleavages in prop::option::of(0..5usize),
            min_length in prop::option::of(2..9usize),
            max_length in prop::option::of(9..70usize),
            with_semi: bool,
        ) {
            let limits = SearchLimits { missed_cleavages, min_length, max_length, ..SearchLimits::default() };
            let (protein, digest) = (protein.as_bytes(), digest(enzyme, fixed, limits));
            let enzyme = &digest.enzyme;
            let mut expected = Vec::new();
            for start in 0..protein.len() {
                for end in digest.lengths.clone().map(|length| start + length).filter(|&end| end <= protein.len()) {
                    let ends = u8::from(is_start(protein, start, enzyme)) + u8::from(is_end(protein, end, enzyme));
                    let sites = (start + 1..end).filter(|&at| is_end(protein, at, enzyme));
                    let missed = sites.clone().filter(|&at| digest.is_counted(protein, at)).count();
                    if ends + u8::from(with_semi) >= 2 && missed <= digest.missed_cleavages {
                        let missed_cleavages = sites.count().min(digest.missed_cleavages) as u8;
                        expected.push(Piece { residues: start..end, missed_cleavages, semi: ends == 1 });
                    }
                }
            }
            let mut pieces = Vec::new();
            digest.pieces(protein, with_semi, |piece| pieces.push(piece));
            prop_assert_eq!(pieces, expected);
        }
    }
}
