//! The workers' part in matching tags with proteins.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::database::CHUNK_RESIDUES;
use super::record::Record;
use crate::chem::Chemistry;
use crate::pipeline::{Cancelled, Host, Task};
use crate::score::Models;
use crate::tags::{Aligner, Composition, Matches, Placement, Tag, TagIndex};

/// Weaker alignments arise by chance in the smallest databases.
const MIN_BITS: f32 = 18.0;
/// About four residues in a row, of a long read.
const THOROUGH_MIN_BITS: f32 = 10.0;

#[derive(Serialize, Deserialize)]
pub(super) struct TagSearch {
    pub tags: Vec<Tag>,
    pub chemistry: Chemistry,
    pub composition: Composition,
    /// For few proteins: every seed is aligned, and weak matches are kept.
    pub is_thorough: bool,
}

impl Task for TagSearch {
    const NAME: &'static str = "tag search";
    type Prepared = (TagIndex, Chemistry, f32);
    type Job = Vec<Record>;
    type Output = BTreeMap<usize, Matches>;

    fn prepare(self, _: &Arc<Models>) -> Self::Prepared {
        let index = TagIndex::new(self.tags, Aligner::new(&self.chemistry, &self.composition));
        match self.is_thorough {
            true => (index.thorough(), self.chemistry, THOROUGH_MIN_BITS),
            false => (index, self.chemistry, MIN_BITS),
        }
    }

    fn work((index, chemistry, least_bits): &Self::Prepared, records: Vec<Record>) -> Self::Output {
        let mut found = Self::Output::new();
        for record in Record::with_decoys(records, chemistry.enzyme) {
            let sequence = record.sequence.as_bytes();
            index.seeds(sequence, |tag, in_read, in_protein| {
                let extent = index
                    .aligner()
                    .extend(index.tag(tag), in_read, sequence, in_protein);
                if extent.bits >= *least_bits {
                    let placement = Placement {
                        protein: record.id,
                        pair: record.pair,
                        decoy: record.decoy,
                        extent,
                    };
                    found.entry(tag).or_default().offer(placement, sequence);
                }
            });
        }
        found
    }
}

impl TagSearch {
    /// The size of a job. More tags make each residue dearer.
    pub fn chunk_residues(&self) -> usize {
        CHUNK_RESIDUES / (1 + self.tags.len() / 10_000)
    }

    /// Each tag's matches, and how many jobs were lost.
    pub async fn run(
        self,
        chunks: impl Iterator<Item = Vec<Record>>,
        host: &impl Host,
    ) -> Result<(Vec<Matches>, usize), Cancelled> {
        let (mut matches, mut crashes) = (vec![Matches::default(); self.tags.len()], 0);
        host.map(self, chunks, |found| {
            crashes += usize::from(found.is_err());
            for (tag, new) in found.into_iter().flatten() {
                matches[tag].merge(new);
            }
        })
        .await?;
        Ok((matches, crashes))
    }
}
