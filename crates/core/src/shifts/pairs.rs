//! Without a database, the run's sure reads stand in for one: a modified peptide mostly has an unmodified twin.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Anchor, ShiftedMatch};
use crate::chem::{AMINO_ACIDS, Enzyme, folded, residue_mass};
use crate::search::decoy_of;

/// Twins must share so many residues in a row.
const WORD: usize = 5;
const MAX_ANCHORS: usize = 2;
/// A word that more peptides hold tells too little.
const MAX_HOLDERS: usize = 50;
/// What a residue that agrees is worth in a tag's match with a protein.
const RESIDUE_BITS: f32 = 4.0;

/// Distinct sequences, each followed by its decoy.
pub struct SureReads {
    sequences: Vec<Vec<u8>>,
    /// Each word's sequences, and where it starts in them.
    by_word: FxHashMap<[u8; WORD], Vec<(usize, usize)>>,
}

impl SureReads {
    pub fn new<'a>(reads: impl Iterator<Item = &'a [u8]>) -> Self {
        let mut seen = FxHashSet::default();
        let distinct = reads
            .map(folded)
            .filter(|letters| seen.insert(letters.clone()));
        let sequences =
            Vec::from_iter(distinct.flat_map(|own| [own.clone(), decoy_of(&own, Enzyme::Trypsin)]));
        let mut by_word: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (number, letters) in sequences.iter().enumerate() {
            for (start, &word) in letters.array_windows().enumerate() {
                by_word.entry(word).or_default().push((number, start));
            }
        }
        by_word.retain(|_, holders| holders.len() <= MAX_HOLDERS);
        Self { sequences, by_word }
    }

    /// The sequences that share most words with a read. None if it is one of them.
    pub fn anchors(&self, read: &[u8]) -> Vec<Anchor> {
        let read = folded(read);
        let mut shared = Vec::from_iter(
            read.array_windows()
                .filter_map(|word| self.by_word.get(word))
                .flatten(),
        );
        shared.sort_unstable();
        let mut by_sequence = Vec::from_iter(shared.chunk_by(|a, b| a.0 == b.0));
        if by_sequence
            .iter()
            .any(|words| self.sequences[words[0].0] == read)
        {
            return Vec::new();
        }
        by_sequence.sort_by_key(|words| std::cmp::Reverse(words.len()));
        let anchor = |words: &&[&(usize, usize)]| {
            let (&(number, first), &(_, last)) = (words[0], words[words.len() - 1]);
            let bits = RESIDUE_BITS * (words.len() + WORD - 1) as f32;
            let mut anchor = Anchor::new(
                &self.sequences[number],
                first..last + WORD,
                bits,
                number % 2 == 1,
            );
            anchor.is_shown = true;
            anchor
        };
        by_sequence.iter().take(MAX_ANCHORS).map(anchor).collect()
    }
}

impl ShiftedMatch {
    /// Whether its change cannot be put down to other residues. Two reads may be of peptides that overlap, or of
    /// relatives, and a sure read may still be wrong.
    pub fn is_no_other_sequence(&self) -> bool {
        let masses = AMINO_ACIDS
            .iter()
            .filter_map(|&letter| residue_mass(letter))
            .map(|mass| mass.0);
        let masses = Vec::from_iter(masses.chain([0.0]));
        let fits = |mass: f64| (mass - self.mass.abs()).abs() <= self.tolerance;
        let is_residues = || {
            masses.iter().any(|a| {
                masses
                    .iter()
                    .any(|b| masses.iter().any(|c| fits(a + b + c)))
            })
        };
        let is_at_end =
            |own: &std::ops::Range<usize>| own.start <= 1 || own.end + 1 >= self.base.len();
        self.substituted.is_none() && !(self.stretches.iter().any(is_at_end) && is_residues())
    }
}
