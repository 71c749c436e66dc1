//! The tag search, and fetching the proteins that it lists.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use super::database::{CHUNK_RESIDUES, Databases};
use super::record::Record;
use crate::chem::Chemistry;
use crate::index::{EntryId, TiVec};
use crate::pipeline::{Activity, Cancelled, Entries, Host, Task};
use crate::score::Models;
use crate::tags::{self, Aligner, Composition, ListedPair, Placement, Tag, TagIndex};

/// Weaker alignments arise by chance in the smallest databases.
const MIN_BITS: f32 = 18.0;
/// The proteins kept for a tag that matches many equally well.
const MAX_TIES: usize = 20;
const MAX_SHORTLIST: usize = 30_000;

#[derive(Serialize, Deserialize)]
pub(super) struct TagSearch {
    tags: Vec<Tag>,
    chemistry: Chemistry,
    composition: Composition,
}

/// A tag's best matches.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct Matches {
    /// Equally good, targets and decoys alike.
    tied: Vec<Placement>,
    best_target: Option<Placement>,
}

impl Matches {
    fn offer(&mut self, new: Placement) {
        let bits = |placement: Option<&Placement>| {
            placement.map_or(0.0, |placement| placement.extent.bits)
        };
        if !new.decoy && new.extent.bits > bits(self.best_target.as_ref()) {
            self.best_target = Some(new.clone());
        }
        // Sums of the same bits differ by the order of adding.
        let lead = new.extent.bits - bits(self.tied.first());
        if lead > 1e-3 {
            self.tied = vec![new];
        } else if lead > -1e-3
            && self.tied.len() < MAX_TIES
            && self.tied.iter().all(|known| known.protein != new.protein)
        {
            self.tied.push(new);
        }
    }
}

impl Task for TagSearch {
    const NAME: &'static str = "tag search";
    type Prepared = (TagIndex, Chemistry);
    type Job = Vec<Record>;
    type Output = BTreeMap<usize, Matches>;

    fn prepare(self, _: &Arc<Models>) -> Self::Prepared {
        (
            TagIndex::new(self.tags, Aligner::new(&self.chemistry, &self.composition)),
            self.chemistry,
        )
    }

    fn work((index, chemistry): &Self::Prepared, records: Vec<Record>) -> Self::Output {
        let mut found = Self::Output::new();
        for record in Record::with_decoys(records, chemistry.enzyme) {
            let sequence = record.sequence.as_bytes();
            index.seeds(sequence, |tag, in_read, in_protein| {
                let extent = index
                    .aligner()
                    .extend(index.tag(tag), in_read, sequence, in_protein);
                if extent.bits >= MIN_BITS {
                    let placement = Placement {
                        protein: record.id,
                        pair: record.pair,
                        decoy: record.decoy,
                        extent,
                    };
                    found.entry(tag).or_default().offer(placement);
                }
            });
        }
        found
    }
}

#[derive(Default)]
pub(super) struct Shortlist {
    /// Best first.
    pub pairs: Vec<ListedPair>,
    pub is_full: bool,
    /// For each tag, the first entry that was read as it.
    pub entry_of_tag: FxHashMap<usize, EntryId>,
    /// Both proteins of each listed pair.
    pub records: Vec<Record>,
    /// The best target match of each entry that was asked for, with its protein.
    pub nearest: FxHashMap<EntryId, (Placement, Record)>,
    pub crashes: usize,
}

/// `nearest_of` names the entries whose nearest protein is wanted, listed or not.
pub(super) async fn shortlist(
    entries: Entries<'_>,
    nearest_of: &[EntryId],
    chemistry: &Chemistry,
    databases: &Databases<'_>,
    host: &impl Host,
) -> Result<Shortlist, Cancelled> {
    let (tags, tag_of_entry) = distinct_tags(entries, nearest_of);
    let mut shortlist = Shortlist::default();
    if tags.is_empty() {
        return Ok(shortlist);
    }
    shortlist.entry_of_tag = (tag_of_entry.iter_enumerated().rev())
        .filter_map(|(entry, &tag)| Some((tag?, entry)))
        .collect();
    let mut matches = vec![Matches::default(); tags.len()];
    // More tags make each residue dearer.
    let residues = CHUNK_RESIDUES / (1 + tags.len() / 10_000);
    let task = TagSearch {
        tags,
        chemistry: chemistry.clone(),
        composition: databases.composition.clone(),
    };
    host.map(
        task,
        databases.chunks(residues, host, Activity::TagSearch, (1, 3)),
        |found| {
            shortlist.crashes += usize::from(found.is_err());
            for (tag, new) in found.into_iter().flatten() {
                (new.tied.into_iter().chain(new.best_target))
                    .for_each(|placement| matches[tag].offer(placement));
            }
        },
    )
    .await?;

    let (tied, nearest): (Vec<_>, Vec<_>) = matches
        .into_iter()
        .map(|found| (found.tied, found.best_target))
        .unzip();
    shortlist.pairs = tags::shortlist(&tied);
    shortlist.is_full = shortlist.pairs.len() > MAX_SHORTLIST;
    shortlist.pairs.truncate(MAX_SHORTLIST);
    let nearest: Vec<(EntryId, &Placement)> = (nearest_of.iter())
        .filter_map(|&entry| Some((entry, nearest[tag_of_entry[entry]?].as_ref()?)))
        .collect();

    let listed: FxHashSet<u64> = shortlist.pairs.iter().map(|listed| listed.pair).collect();
    let mut wanted: FxHashMap<u64, Option<Record>> = nearest
        .iter()
        .map(|(_, placement)| (placement.protein, None))
        .collect();
    for mut chunk in databases.chunks(CHUNK_RESIDUES, host, Activity::TagSearch, (2, 3)) {
        for record in &chunk {
            wanted
                .entry(record.id)
                .and_modify(|slot| *slot = Some(record.clone()));
        }
        chunk.retain(|record| listed.contains(&record.pair));
        shortlist
            .records
            .extend(Record::with_decoys(chunk, chemistry.enzyme));
        host.pause().await?;
    }
    shortlist.nearest = (nearest.into_iter())
        .filter_map(|(entry, placement)| {
            Some((
                entry,
                (placement.clone(), wanted[&placement.protein].clone()?),
            ))
        })
        .collect();
    Ok(shortlist)
}

/// One tag for all the reads of a sequence, and each entry's tag.
fn distinct_tags(
    entries: Entries<'_>,
    preferred: &[EntryId],
) -> (Vec<Tag>, TiVec<EntryId, Option<usize>>) {
    let mut tags = Vec::new();
    let mut tag_of_entry = TiVec::from(vec![None; entries.len()]);
    let mut numbers = FxHashMap::default();
    let preferred = preferred.iter().map(|&entry| entries.at(entry));
    for entry in preferred.chain(entries.iter()) {
        let resolution = entry.instrument.resolution;
        if let Some(tag) = entry
            .best()
            .and_then(|read| Tag::from_read(read, resolution))
        {
            tag_of_entry[entry.id] = Some(*numbers.entry(tag.letters()).or_insert_with(|| {
                tags.push(tag);
                tags.len() - 1
            }));
        }
    }
    (tags, tag_of_entry)
}
