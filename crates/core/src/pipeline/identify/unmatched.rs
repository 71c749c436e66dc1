//! Confident de novo peptides that no protein holds.

use rustc_hash::{FxHashMap, FxHashSet};

use super::locate::Catalogue;
use super::shortlist::Shortlist;
use crate::infer::{ACCEPTED_Q, Identification, TagMatch, UnmatchedPeptide};
use crate::pipeline::Run;

const MIN_CONFIDENCE: f32 = 0.7;
/// Shorter sequences are in any large database by chance.
const MIN_LENGTH: usize = 7;

/// The entries whose reads are sure enough to be news, most confident first.
pub(super) fn confident_entries(run: &Run) -> Vec<usize> {
    let confident = |index: usize| {
        let read = run.entries[index].best()?;
        let is_whole = read.peptide.len() >= MIN_LENGTH && !read.peptide.letters().contains(&b'X');
        (is_whole && read.confidence >= MIN_CONFIDENCE).then_some((read.confidence, index))
    };
    let mut entries: Vec<(f32, usize)> = (0..run.entries.len()).filter_map(confident).collect();
    entries.sort_by(|a, b| b.0.total_cmp(&a.0));
    entries.into_iter().map(|(_, index)| index).collect()
}

/// Lists the reads whose sequences, numbered in `probes`, the catalogue did not find.
pub(super) fn not_found(
    run: &Run,
    probes: &[(usize, usize)],
    shortlist: &Shortlist,
    catalogue: &mut Catalogue,
) -> Vec<UnmatchedPeptide> {
    let mut unmatched: Vec<UnmatchedPeptide> = Vec::new();
    let mut numbers = FxHashMap::default();
    for &(entry, sequence) in probes {
        let Some(read) = run.entries[entry]
            .best()
            .filter(|_| !catalogue.is_found[sequence])
        else {
            continue;
        };
        let number = *numbers.entry(sequence).or_insert_with(|| {
            let nearest = shortlist
                .nearest
                .get(&entry)
                .map(|(placement, record)| TagMatch {
                    protein: catalogue.protein(record),
                    in_read: placement.extent.in_read.clone(),
                    in_protein: placement.extent.in_protein.clone(),
                    bits: placement.extent.bits,
                });
            unmatched.push(UnmatchedPeptide {
                peptide: read.peptide.clone(),
                entries: Vec::new(),
                confidence: read.confidence,
                nearest,
            });
            unmatched.len() - 1
        });
        unmatched[number].entries.push(entry);
    }
    unmatched
}

/// Drops the peptides of which the database search explained any spectrum: those were misread, not new.
pub(super) fn drop_explained(identification: &mut Identification) {
    let accepted = identification
        .accepted_psms(ACCEPTED_Q)
        .filter(|psm| psm.probability >= 0.5);
    let explained: FxHashSet<usize> = accepted.map(|psm| psm.entry).collect();
    (identification.unmatched).retain(|peptide| {
        !peptide
            .entries
            .iter()
            .any(|entry| explained.contains(entry))
    });
}
