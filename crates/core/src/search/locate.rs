//! Finding every protein that holds a peptide.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::digest::{is_end, is_start};
use crate::chem::{Enzyme, ProteinEnds, fold_isobaric, slide_word};

/// Peptides are looked up by so many first letters, and shorter ones by all of theirs.
const KEY_LENGTH: usize = 5;
const FILTER_BITS: u32 = 21;

/// A sequence to look for.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Wanted {
    /// With L for I.
    pub letters: Vec<u8>,
    /// Whether to look in decoys or in targets.
    pub decoy: bool,
    /// How many of its two ends must be the enzyme's.
    pub specific_ends: u8,
    /// Which must be the protein's.
    pub protein_ends: ProteinEnds,
}

pub struct Locator {
    wanted: Vec<Wanted>,
    enzyme: Enzyme,
    /// One bit for each hashed key, which spares most look-ups in the map.
    filter: Vec<u64>,
    by_key: FxHashMap<u32, Vec<usize>>,
    /// The lengths that the keys have.
    key_lengths: Vec<usize>,
}

fn append(key: u32, letter: u8) -> u32 {
    slide_word(key, letter, KEY_LENGTH)
}

fn filter_slot(key: u32) -> (usize, u64) {
    let hash = key.wrapping_mul(0x9E37_79B1) >> (32 - FILTER_BITS);
    (hash as usize / 64, 1 << (hash % 64))
}

impl Locator {
    pub fn new(wanted: Vec<Wanted>, enzyme: Enzyme) -> Self {
        let mut filter = vec![0; 1 << (FILTER_BITS - 6)];
        let mut by_key: FxHashMap<u32, Vec<usize>> = FxHashMap::default();
        let mut key_lengths = Vec::new();
        for (index, peptide) in wanted.iter().enumerate() {
            if let Some(first) = peptide.letters.chunks(KEY_LENGTH).next() {
                if !key_lengths.contains(&first.len()) {
                    key_lengths.push(first.len());
                }
                let key = first.iter().copied().fold(0, append);
                let (word, bit) = filter_slot(key);
                filter[word] |= bit;
                by_key.entry(key).or_default().push(index);
            }
        }
        Self {
            wanted,
            enzyme,
            filter,
            by_key,
            key_lengths,
        }
    }

    /// The wanted sequences that a protein holds, each with its first start.
    pub fn locate(&self, protein: &[u8], decoy: bool) -> Vec<(usize, usize)> {
        let mut found = Vec::new();
        for &length in &self.key_lengths {
            self.find(protein, decoy, length, &mut found);
        }
        found.sort_unstable();
        found.dedup_by_key(|&mut (index, _)| index);
        found
    }

    fn find(&self, protein: &[u8], decoy: bool, length: usize, found: &mut Vec<(usize, usize)>) {
        let (mut letters, mask) = (0, (1 << (5 * length)) - 1);
        for (at, &letter) in protein.iter().enumerate() {
            letters = append(letters, letter);
            let key = letters & mask;
            let (word, bit) = filter_slot(key);
            if self.filter[word] & bit == 0 || at + 1 < length {
                continue;
            }
            let start = at + 1 - length;
            let is_here = |&&index: &&usize| {
                let wanted = &self.wanted[index];
                let end = start + wanted.letters.len();
                let spells = |here: &[u8]| {
                    here.iter()
                        .map(|&l| fold_isobaric(l))
                        .eq(wanted.letters.iter().copied())
                };
                wanted.decoy == decoy
                    && protein.get(start..end).is_some_and(spells)
                    && ProteinEnds::of(protein, start..end).include(wanted.protein_ends)
                    && u8::from(is_start(protein, start, &self.enzyme))
                        + u8::from(is_end(protein, end, &self.enzyme))
                        >= wanted.specific_ends
            };
            let candidates = self.by_key.get(&key).into_iter().flatten();
            found.extend(candidates.filter(is_here).map(|&index| (index, start)));
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::testing::seeded(64))]

        #[test]
        fn it_agrees_with_substring_search(protein in "[AIL]{0,90}", peptides in prop::collection::vec("[AL]{1,8}", 12)) {
            let wanted = |letters: &String| Wanted { letters: letters.clone().into(), decoy: false, specific_ends: 0, protein_ends: ProteinEnds::NEITHER };
            let locator = Locator::new(peptides.iter().map(wanted).collect(), Enzyme::Trypsin);
            let folded = protein.replace('I', "L");
            let expected: Vec<_> = (0..12).filter_map(|index| Some((index, folded.find(&peptides[index])?))).collect();
            prop_assert_eq!(locator.locate(protein.as_bytes(), false), expected);
            prop_assert!(locator.locate(protein.as_bytes(), true).is_empty());
        }
    }
}
