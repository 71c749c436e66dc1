//! Confident de novo peptides that no protein holds.

use rustc_hash::{FxHashMap, FxHashSet};

use super::locate::Catalogue;
use super::shortlist::Shortlist;
use crate::denovo::Candidate;
use crate::index::{EntryId, SequenceId};
use crate::infer::{ACCEPTED_Q, Identification, TagMatch, UnmatchedPeptide};
use crate::pipeline::{Entries, Entry};
use crate::shifts::SHIFT_Q;
use crate::tags::passing;

/// Shorter sequences are in any large database by chance.
pub(super) const MIN_LENGTH: usize = 7;
/// The share of the nearest matches that may be chance.
const NEAREST_FDR: f32 = 0.05;

/// The entries whose reads are sure enough to be news, most confident first.
pub(super) fn confident_entries(entries: Entries<'_>, least_confidence: f32) -> Vec<EntryId> {
    let confident = |entry: Entry| {
        let read = entry.best()?;
        let is_whole = read.peptide.len() >= MIN_LENGTH && !read.peptide.letters().contains(&b'X');
        (is_whole && read.confidence >= least_confidence).then_some((read.confidence, entry.id))
    };
    let mut found = Vec::from_iter(entries.iter().filter_map(confident));
    found.sort_by(|a, b| b.0.total_cmp(&a.0));
    found.into_iter().map(|(_, entry)| entry).collect()
}

/// A read whose sequence is looked for in the proteins.
pub(super) struct Probe<'a> {
    entry: EntryId,
    read: &'a Candidate,
    sequence: SequenceId,
}

pub(super) fn probes<'a>(
    entries: Entries<'a>,
    confident: &[EntryId],
    catalogue: &mut Catalogue,
) -> Vec<Probe<'a>> {
    let probe = |&entry: &EntryId| {
        let read = entries.at(entry).best()?;
        let sequence = catalogue.probe(read.peptide.letters(), false, 0);
        Some(Probe {
            entry,
            read,
            sequence,
        })
    };
    confident.iter().filter_map(probe).collect()
}

/// Lists the reads whose sequences the catalogue did not find.
pub(super) fn not_found(
    probes: &[Probe],
    shortlist: &Shortlist,
    catalogue: &mut Catalogue,
) -> Vec<UnmatchedPeptide> {
    let mut unmatched: Vec<UnmatchedPeptide> = Vec::new();
    let mut numbers = FxHashMap::default();
    for &Probe {
        entry,
        read,
        sequence,
    } in probes
    {
        if catalogue.is_found[sequence] {
            continue;
        }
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
    let explained: FxHashSet<EntryId> = accepted.map(|psm| psm.entry).collect();
    (identification.unmatched).retain(|peptide| {
        !peptide
            .entries
            .iter()
            .any(|entry| explained.contains(entry))
    });
}

/// Keeps a nearest match if it stands out from the decoys' matches, or if a substitution or a shift bears it out.
pub(super) fn drop_chance_matches(found: &mut Identification, shortlist: &Shortlist) {
    let accepted = found.shifted.iter().filter(|own| own.q <= SHIFT_Q);
    let borne_out =
        FxHashSet::from_iter(found.variant_matches().chain(accepted).map(|own| own.entry));
    let contest = |peptide: &UnmatchedPeptide| {
        let target = peptide.nearest.as_ref().map_or(0.0, |own| own.bits);
        let decoy = shortlist
            .matches_of(peptide.entries[0])
            .map_or(0.0, |own| own.best_decoy);
        (target.max(decoy), decoy >= target)
    };
    let mut ranked = Vec::from_iter(found.unmatched.iter().map(contest));
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    ranked.truncate(passing(ranked.iter().map(|own| own.1), NEAREST_FDR));
    let least = ranked.last().map_or(f32::MAX, |own| own.0);
    for peptide in &mut found.unmatched {
        let (bits, decoy) = contest(peptide);
        let is_clear = bits >= least && bits > shortlist.chance_bits;
        if decoy || !(is_clear || borne_out.contains(&peptide.entries[0])) {
            peptide.nearest = None;
        }
    }
}
