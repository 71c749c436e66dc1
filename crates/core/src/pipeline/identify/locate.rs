//! The last pass over the database, which finds every protein of the matched peptides.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use super::database::{CHUNK_RESIDUES, Databases};
use super::record::Record;
use crate::chem::{Enzyme, ProteinEnds, fold_isobaric};
use crate::index::{ProteinId, SequenceId, TiVec};
use crate::infer::{MatchSet, Occurrence};
use crate::pipeline::{Activity, Cancelled, Host, Task};
use crate::score::Models;
use crate::search::{Hit, Locator, Wanted};

/// A peptide names at most so many proteins beside those of the shortlist.
const MAX_PROTEINS: usize = 200;

#[derive(Serialize, Deserialize)]
pub(super) struct Locate(Vec<Wanted>, Enzyme);

impl Task for Locate {
    const NAME: &'static str = "locating peptides";
    type Prepared = (Locator, Enzyme);
    type Job = Vec<Record>;
    /// Proteins, each with the sequences that it holds and their starts.
    type Output = Vec<(Record, Vec<(usize, usize)>)>;

    fn prepare(self, _: &Arc<Models>) -> Self::Prepared {
        (Locator::new(self.0, self.1), self.1)
    }

    fn work((locator, enzyme): &Self::Prepared, records: Vec<Record>) -> Self::Output {
        let holding = |record: Record| {
            let found = locator.locate(record.sequence.as_bytes(), record.decoy);
            (!found.is_empty()).then_some((record, found))
        };
        Record::with_decoys(records, *enzyme)
            .filter_map(holding)
            .collect()
    }
}

/// Gathers the matches: numbers sequences and proteins as they come, and joins them.
#[derive(Default)]
pub(super) struct Catalogue {
    pub set: MatchSet,
    wanted: TiVec<SequenceId, Wanted>,
    /// For each sequence, whether its proteins are needed, and not just whether it has any.
    needs_proteins: TiVec<SequenceId, bool>,
    pub is_found: TiVec<SequenceId, bool>,
    sequences: FxHashMap<(Vec<u8>, bool, Option<u8>, ProteinEnds), SequenceId>,
    proteins: FxHashMap<u64, ProteinId>,
}

impl Catalogue {
    pub fn new(enzyme: Enzyme) -> Self {
        let mut catalogue = Self::default();
        catalogue.set.enzyme = enzyme;
        catalogue
    }

    /// Hands over the matches and which sequences were found, and starts anew. Proteins keep their numbers, once they
    /// are put back in the set.
    pub fn take(&mut self) -> (MatchSet, TiVec<SequenceId, bool>) {
        let anew = Self::new(self.set.enzyme);
        let taken = std::mem::replace(self, anew);
        self.proteins = taken.proteins;
        (taken.set, taken.is_found)
    }

    /// The number of a matched sequence.
    pub fn sequence(&mut self, letters: &[u8], decoy: bool, specific_ends: u8) -> SequenceId {
        self.number(letters, decoy, specific_ends, ProteinEnds::NEITHER, true)
    }

    /// The number of a hit's sequence. With a protein-terminal modification it has fewer proteins, and so its own.
    pub fn sequence_of(&mut self, hit: &Hit) -> SequenceId {
        let specific_ends = 2 - u8::from(hit.semi);
        self.number(
            &hit.letters,
            hit.decoy,
            specific_ends,
            hit.protein_ends,
            true,
        )
    }

    /// The number of a sequence of which only `is_found` is asked.
    pub fn probe(&mut self, letters: &[u8], decoy: bool, specific_ends: u8) -> SequenceId {
        self.number(letters, decoy, specific_ends, ProteinEnds::NEITHER, false)
    }

    fn number(
        &mut self,
        letters: &[u8],
        decoy: bool,
        specific_ends: u8,
        protein_ends: ProteinEnds,
        needs_proteins: bool,
    ) -> SequenceId {
        let letters: Vec<u8> = letters
            .iter()
            .map(|&letter| fold_isobaric(letter))
            .collect();
        // A probe asks about just its own ends, while the matches of a sequence share their proteins.
        let ends_asked = (!needs_proteins).then_some(specific_ends);
        let number = *self
            .sequences
            .entry((letters.clone(), decoy, ends_asked, protein_ends))
            .or_insert_with(|| {
                self.needs_proteins.push(needs_proteins);
                self.is_found.push(false);
                self.set.occurrences.push(Vec::new());
                self.wanted.push_and_get_key(Wanted {
                    letters,
                    decoy,
                    specific_ends,
                    protein_ends,
                })
            });
        let wanted = &mut self.wanted[number];
        wanted.specific_ends = wanted.specific_ends.max(specific_ends);
        number
    }

    /// The index that a protein has been given, if any.
    pub fn number_of(&self, record: &Record) -> Option<ProteinId> {
        self.proteins.get(&record.id).copied()
    }

    /// The index of a protein in the set.
    pub fn protein(&mut self, record: &Record) -> ProteinId {
        *self.proteins.entry(record.id).or_insert_with(|| {
            self.set.pairs.push(record.pair);
            (self.set.proteins).push_and_get_key(record.clone().into_protein())
        })
    }

    /// Returns the number of chunks that were lost.
    pub async fn locate(
        &mut self,
        databases: &Databases<'_>,
        shortlist: &FxHashSet<u64>,
        activity: Activity,
        host: &impl Host,
    ) -> Result<usize, Cancelled> {
        let mut crashes = 0;
        if self.wanted.is_empty() {
            return Ok(crashes);
        }
        let task = Locate(self.wanted.raw.clone(), self.set.enzyme);
        host.map(
            task,
            databases.chunks(CHUNK_RESIDUES, host, activity, (0, 1)),
            |found| {
                crashes += usize::from(found.is_err());
                for (record, found) in found.into_iter().flatten() {
                    for (sequence, start) in found {
                        let sequence = SequenceId::from(sequence);
                        self.is_found[sequence] = true;
                        let has_room = self.set.occurrences[sequence].len() < MAX_PROTEINS;
                        if self.needs_proteins[sequence]
                            && (has_room || shortlist.contains(&record.pair))
                        {
                            let protein = self.protein(&record);
                            self.set.occurrences[sequence].push(Occurrence {
                                protein,
                                start: Some(start),
                            });
                        }
                    }
                }
            },
        )
        .await?;
        Ok(crashes)
    }
}
