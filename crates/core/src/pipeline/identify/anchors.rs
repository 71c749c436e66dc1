//! The stretches of proteins in which the reads of open spectra are anchored.

use rustc_hash::{FxHashMap, FxHashSet};

use super::database::CHUNK_RESIDUES;
use super::record::{Record, in_chunks};
use super::shifted::Passes;
use super::tag_search::TagSearch;
use crate::chem::Chemistry;
use crate::index::{EntryId, ProteinId};
use crate::pipeline::{Activity, Cancelled, Entries, Host};
use crate::shifts::Anchor;
use crate::tags::{Placement, Tag};

/// Each entry's best tag matches in the whole database, and its best in the `shown` proteins and their decoys.
/// Also returns how many jobs were lost.
pub(super) async fn anchors(
    asked: &[EntryId],
    entries: Entries<'_>,
    shown: &FxHashSet<ProteinId>,
    passes: &Passes<'_>,
    chemistry: &Chemistry,
    host: &impl Host,
) -> Result<(FxHashMap<EntryId, Vec<Anchor>>, usize), Cancelled> {
    let (listed, mut anchors) = (&passes.shortlist.records, FxHashMap::<_, Vec<_>>::default());
    let is_shown = |record: &&Record| {
        (passes.catalogue.number_of(record)).is_some_and(|own| shown.contains(&own))
    };
    let pairs = FxHashSet::from_iter(listed.iter().filter(is_shown).map(|record| record.pair));
    let records = Vec::from_iter(
        listed
            .iter()
            .filter(|own| pairs.contains(&own.pair))
            .cloned(),
    );

    let tag = |&id: &EntryId| {
        let entry = entries.at(id);
        Some((
            id,
            Tag::from_read(entry.best()?, entry.instrument.resolution)?,
        ))
    };
    let (tagged, tags): (Vec<_>, Vec<_>) = asked.iter().filter_map(tag).unzip();
    if tags.is_empty() {
        return Ok((anchors, 0));
    }
    let task = TagSearch {
        tags,
        chemistry: chemistry.clone(),
        composition: passes.databases.composition.clone(),
        is_thorough: true,
    };
    let chunks = in_chunks(&records, task.chunk_residues());
    let (in_shown, crashes) = task
        .run(chunks.into_iter().map(<[_]>::to_vec), host)
        .await?;

    let mut wanted: FxHashMap<u64, Vec<(EntryId, &Placement)>> = FxHashMap::default();
    for (&entry, in_shown) in tagged.iter().zip(&in_shown) {
        let anywhere = passes
            .shortlist
            .matches_of(entry)
            .into_iter()
            .flat_map(|own| own.anchors());
        for placement in anywhere
            .filter(|own| !pairs.contains(&own.pair))
            .chain(in_shown.anchors())
        {
            wanted
                .entry(placement.protein)
                .or_default()
                .push((entry, placement));
        }
    }
    // The database is never held, so their residues take a pass.
    for mut chunk in passes
        .databases
        .chunks(CHUNK_RESIDUES, host, Activity::Inference, (0, 1))
    {
        chunk.retain(|record| {
            [record.id, record.id + 1]
                .iter()
                .any(|id| wanted.contains_key(id))
        });
        for record in Record::with_decoys(chunk, chemistry.enzyme) {
            for (entry, Placement { extent, .. }) in wanted.get(&record.id).into_iter().flatten() {
                // The file may have changed, which shows only at the end of the pass.
                if extent.in_protein.end <= record.sequence.len() {
                    let mut anchor = Anchor::new(
                        record.sequence.as_bytes(),
                        extent.in_protein.clone(),
                        extent.bits,
                        record.decoy,
                    );
                    anchor.is_shown = pairs.contains(&record.pair);
                    anchors.entry(*entry).or_default().push(anchor);
                }
            }
        }
        host.pause().await?;
    }
    Ok((anchors, crashes))
}
