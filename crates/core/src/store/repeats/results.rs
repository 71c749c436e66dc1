//! Other tools' results that repeat those of another file. They have no peaks, so their numbers tell.

use std::collections::BTreeMap;
use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::rounding::agree;
use crate::chem::Peptide;
use crate::index::{EntryId, FileId};
use crate::store::{Heading, InputFile, Record, Store};

/// Keeps a file that gives one peptide under one title throughout from taking quadratic time.
const MOST_COMPARED: usize = 32;
/// With fewer measured values than this, the results of two spectra can agree by chance.
const TELLING_VALUES: usize = 2;
/// The coarsest rounding of a score or an m/z that is allowed for.
const PLACE: f64 = 0.01;

#[derive(Clone, Copy)]
struct Row<'a> {
    entry: EntryId,
    file_id: FileId,
    file: &'a InputFile,
    record: &'a Record,
    /// Of the first read or match.
    peptide: &'a Peptide,
}

/// For each repeat, the entry that counts in its place.
pub(super) fn compare(store: &Store) -> BTreeMap<EntryId, EntryId> {
    let rows = (store.records().iter_enumerated()).filter_map(|(entry, (file_id, record))| {
        let peptide = match record {
            Record::Spectrum(_) => return None,
            Record::Reads(reads) => &reads.reading.candidates.first()?.peptide,
            Record::Matches(found) => &found.matches.first()?.peptide,
        };
        Some(Row {
            entry,
            file_id: *file_id,
            file: &store.files()[*file_id],
            record,
            peptide,
        })
    });
    let rows = Vec::from_iter(rows);
    let mut originals = BTreeMap::new();
    compare_files(&rows, &mut originals);
    compare_rows(&rows, &mut originals);
    keep_fullest(store, originals)
}

/// A file that agrees with another row by row, as far as the shorter goes, is a copy even if no one row could show it.
fn compare_files(rows: &[Row], originals: &mut BTreeMap<EntryId, EntryId>) {
    let mut by_start: FxHashMap<&Peptide, Vec<&[Row]>> = FxHashMap::default();
    for file in rows.chunk_by(|a, b| a.file_id == b.file_id) {
        let earlier = by_start.entry(file[0].peptide).or_default();
        for other in earlier.iter().rev().take(MOST_COMPARED).rev() {
            let is_copy = |(own, other): &(&Row, &Row)| {
                (own.agreeing_values(other))
                    .is_some_and(|values| values >= TELLING_VALUES || own.is_named_as(other))
            };
            let same = file.iter().zip(*other).take_while(is_copy).count();
            // A cut may have spoilt the last row.
            if same + usize::from(same > 2) >= file.len().min(other.len()) {
                for (own, other) in file.iter().zip(*other).take(same) {
                    let first = originals.get(&other.entry).copied();
                    (originals.entry(own.entry)).or_insert(first.unwrap_or(other.entry));
                }
            }
        }
        earlier.push(file);
    }
}

/// Finds those that were filtered, sorted or joined with others.
fn compare_rows(rows: &[Row], originals: &mut BTreeMap<EntryId, EntryId>) {
    let mut keyed = Vec::from_iter(rows.iter().enumerate().map(|(place, row)| {
        let Heading { scan, title, .. } = row.record.heading();
        let name = scan.ok_or(title);
        (FxBuildHasher.hash_one((row.peptide, name)), place)
    }));
    keyed.sort_unstable();
    for namesakes in keyed.chunk_by(|a, b| a.0 == b.0) {
        let mut kept: Vec<&Row> = Vec::new();
        for row in namesakes.iter().map(|&(_, place)| &rows[place]) {
            if originals.contains_key(&row.entry) {
                continue;
            }
            let is_original = |other: &&&Row| {
                // Within a file, the reader has joined the matches of a spectrum, and a title may name its run.
                let is_apart = row.file_id == other.file_id
                    && (matches!(row.record, Record::Matches(_))
                        || row.record.heading().title != other.record.heading().title);
                !is_apart && row.agreeing_values(other) >= Some(TELLING_VALUES)
            };
            match kept.iter().rev().take(MOST_COMPARED).find(is_original) {
                Some(original) => drop(originals.insert(row.entry, original.entry)),
                None => kept.push(row),
            }
        }
    }
}

/// A cut or filtered copy may have lost a spectrum's decoy, so of equal results that with the most matches counts.
fn keep_fullest(
    store: &Store,
    originals: BTreeMap<EntryId, EntryId>,
) -> BTreeMap<EntryId, EntryId> {
    let size = |entry: EntryId| match &store.records()[entry].1 {
        Record::Matches(found) => found.matches.len(),
        Record::Spectrum(_) | Record::Reads(_) => 0,
    };
    let first_of = |mut entry: EntryId| {
        while let Some(&earlier) = originals.get(&entry) {
            entry = earlier;
        }
        entry
    };
    let mut fullest: FxHashMap<EntryId, EntryId> = FxHashMap::default();
    for &repeat in originals.keys() {
        let first = first_of(repeat);
        if size(repeat) > size(*fullest.get(&first).unwrap_or(&first)) {
            fullest.insert(first, repeat);
        }
    }
    let all = originals.keys().chain(fullest.keys());
    let with_kept = all.map(|&entry| {
        let first = first_of(entry);
        (entry, *fullest.get(&first).unwrap_or(&first))
    });
    with_kept.filter(|(entry, kept)| entry != kept).collect()
}

impl Row<'_> {
    fn is_named_as(&self, other: &Self) -> bool {
        let (own, other) = (self.record.heading(), other.record.heading());
        own.title == other.title || (own.scan.is_some() && own.scan == other.scan)
    }

    /// How many measured values both give, or `None` if they cannot be one result.
    fn agreeing_values(&self, other: &Self) -> Option<usize> {
        let (a, b) = (self.record.heading(), other.record.heading());
        let is_other_charge = (a.file_charges.iter().zip(b.file_charges)).any(|(a, b)| a != b);
        let is_other_scan = a.scan.zip(b.scan).is_some_and(|(a, b)| a != b);
        let checks = [
            (a.precursor_mz.zip(b.precursor_mz)).map(|(a, b)| agree(a.0, b.0, PLACE)),
            (a.retention_seconds.zip(b.retention_seconds)).map(|(a, b)| agree(a, b, 1.0)),
        ];
        if self.peptide != other.peptide
            || is_other_charge
            || is_other_scan
            || checks.contains(&Some(false))
        {
            return None;
        }
        Some(checks.iter().flatten().count() + self.agreeing_scores(other)?)
    }

    fn agreeing_scores(&self, other: &Self) -> Option<usize> {
        match (self.record, other.record) {
            (Record::Reads(a), Record::Reads(b)) => {
                let (a, b) = (&a.reading.candidates[0], &b.reading.candidates[0]);
                let whole = a.stated_confidence().zip(b.stated_confidence());
                let residues = (a.stated_residue_confidence().iter())
                    .zip(b.stated_residue_confidence())
                    .map(|(&a, &b)| (a, b));
                let count = usize::from(whole.is_some()) + residues.len().min(1);
                let mut pairs = whole.into_iter().chain(residues);
                pairs.all(|(a, b)| agree(a, b, PLACE)).then_some(count)
            }
            (Record::Matches(a), Record::Matches(b)) => {
                let (a, b) = (&a.matches[0], &b.matches[0]);
                let (names, other_names) = (&self.file.feature_names, &other.file.feature_names);
                let is_alike = names == other_names;
                let scores = a.score.zip(b.score).filter(|_| is_alike);
                let pairs = names.iter().enumerate().filter_map(|(column, name)| {
                    let is_it = |other: &String| other.eq_ignore_ascii_case(name);
                    let others = match is_alike {
                        true => column,
                        false => other_names.iter().position(is_it)?,
                    };
                    Some((*a.features.get(column)?, *b.features.get(others)?))
                });
                // Whole numbers are flags and counts, which the peptide alone may settle.
                let (mut measured, mut different) = (0, 0);
                for (a, b) in pairs {
                    measured += usize::from(a.fract() != 0.0 || b.fract() != 0.0);
                    different += usize::from(!agree(a, b, PLACE));
                }
                // A missing value was filled with its file's mean, so a few may differ.
                let is_same = (different == 0 || 4 * different < measured)
                    && scores.is_none_or(|(a, b)| agree(a, b, PLACE));
                // Two searches of one scan agree in their precursor, but are no copies.
                (is_same && (is_alike || measured > 0)).then(|| measured - different)
            }
            _ => None,
        }
    }
}
