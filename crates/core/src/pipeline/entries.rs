//! Each record of the store, seen together with what the stages say of it.

use std::ops::Index;

use serde::Serialize;

use super::charges::Charges;
use super::correct::{Correction, Corrections, OverlapPair};
use super::instruments::Instruments;
use super::sequence::{Groups, Outcome, Reads};
use super::stage::Keyed;
use super::{Goal, Run};
use crate::chem::{Enzyme, Mz};
use crate::denovo::{Candidate, Reading};
use crate::index::{EntryId, FileId, GroupId};
use crate::infer::UnmatchedPeptide;
use crate::io::Skip;
use crate::spectrum::{Instrument, Observation, Resolution, Spectrum};
use crate::store::{Heading, InputFile, Record, Store};

/// The store under the results of some of the stages.
#[derive(Debug, Clone, Copy, Serialize)]
pub struct Entries<'a> {
    store: &'a Store,
    instruments: Option<Keyed<'a, Instruments>>,
    charges: Option<Keyed<'a, Charges>>,
    reads: Option<Keyed<'a, Reads>>,
    corrections: Option<Keyed<'a, Corrections>>,
}

/// An MS2 spectrum of the input, or another tool's result for one.
#[derive(Debug, Clone, Copy)]
pub struct Entry<'a> {
    pub id: EntryId,
    pub file_id: FileId,
    pub file: &'a InputFile,
    pub record: &'a Record,
    pub heading: Heading<'a>,
    /// A typical one until its file's is estimated.
    pub instrument: Instrument,
    /// Why it has no read.
    pub skip: Option<Skip>,
    /// The entry that counts in its place, if it is a repeat.
    pub repeat_of: Option<EntryId>,
    /// The charges worth trying, likeliest first.
    pub charges: &'a [u8],
    /// Its group, if it was sequenced with others.
    pub group: Option<GroupId>,
    /// Ours or another tool's, before any correction. `None` until it has been sequenced.
    pub uncorrected: Option<&'a Reading>,
    pub correction: Option<&'a Correction>,
}

impl Run {
    /// With every result that can be shown.
    pub fn entries(&self) -> Entries<'_> {
        let results = &self.results;
        Entries {
            store: &self.store,
            instruments: results.instruments.keyed(),
            charges: results.charges.keyed(),
            reads: results.reads.keyed(),
            corrections: results.corrections.keyed(),
        }
    }

    /// As an input of a later stage: with the results up to `goal`, once those are finished, and none after.
    pub(super) fn entries_at(&self, goal: Goal) -> Option<Entries<'_>> {
        let all = self.entries();
        self.has(goal).then(|| Entries {
            charges: all.charges.filter(|_| goal >= Goal::Charges),
            reads: all.reads.filter(|_| goal >= Goal::Reads),
            corrections: all.corrections.filter(|_| goal >= Goal::Corrections),
            ..all
        })
    }
}

impl<'a> Entries<'a> {
    pub fn store(self) -> &'a Store {
        self.store
    }

    pub fn len(self) -> usize {
        self.store.records().len()
    }

    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    pub fn iter(self) -> impl ExactSizeIterator<Item = Entry<'a>> + Clone {
        (0..self.len()).map(move |index| self.at(index.into()))
    }

    pub fn get(self, id: EntryId) -> Option<Entry<'a>> {
        (usize::from(id) < self.len()).then(|| self.at(id))
    }

    /// # Panics
    /// If there is no such entry.
    pub fn at(self, id: EntryId) -> Entry<'a> {
        let (file_id, record) = self.store.records().index(id);
        let tried = (self.charges).and_then(|charges| charges.get().by_entry.get(id));
        let outcome = (self.reads).and_then(|reads| reads.get().by_entry.get(id));
        let kind = (self.instruments).and_then(|all| all.get().by_entry.get(id));
        let crashed = matches!(outcome, Some(Outcome::Crashed)).then_some(Skip::Crashed);
        let repeat_of = self.store.repeats().originals.get(&id).copied();
        let by_file = repeat_of.map(|_| Skip::Repeat).or(record.skip());
        Entry {
            id,
            file_id: *file_id,
            file: &self.store.files()[*file_id],
            record,
            heading: record.heading(),
            instrument: kind
                .and_then(|&kind| self.instruments(*file_id).get(usize::from(kind)).copied())
                .unwrap_or(Instrument::typical(Resolution::High)),
            skip: (by_file.or(tried.and_then(|tried| tried.skip))).or(crashed),
            repeat_of,
            charges: tried.map_or(&[], |tried| &tried.charges),
            group: self.groups().of(id),
            uncorrected: match (record, outcome) {
                _ if repeat_of.is_some() => None,
                (Record::Reads(imported), _) => Some(&imported.reading),
                (_, Some(Outcome::Read { reading, .. })) => Some(reading),
                _ => None,
            },
            correction: (self.corrections).and_then(|all| all.get().by_entry.get(&id)),
        }
    }

    /// The estimate for each kind of spectrum in a file, the commonest first.
    pub fn instruments(self, file: FileId) -> &'a [Instrument] {
        let own = (self.instruments).and_then(|all| all.get().by_file.get(file));
        own.map_or(&[], Vec::as_slice)
    }

    pub fn groups(self) -> &'a Groups {
        (self.reads).map_or(Groups::none(), |reads| &reads.get().groups)
    }

    pub fn pairs(self) -> &'a [OverlapPair] {
        (self.corrections).map_or(&[], |corrections| &corrections.get().pairs)
    }

    /// That of its surest read, unless that came without one.
    pub fn confidence_of(self, unmatched: &UnmatchedPeptide) -> Option<f32> {
        let surest = self.at(*unmatched.entries.first()?).best();
        (!surest.is_some_and(|read| read.unstated.confidence)).then_some(unmatched.confidence)
    }

    /// How many reads overlap correction changed.
    pub fn corrected(self) -> usize {
        (self.corrections).map_or(0, |corrections| corrections.by_entry.len())
    }
}

impl<'a> Entry<'a> {
    /// `None` for another tool's result.
    pub fn spectrum(&self) -> Option<&'a Spectrum> {
        match self.record {
            Record::Spectrum(read) => Some(&read.spectrum),
            Record::Reads(_) | Record::Matches(_) => None,
        }
    }

    pub fn reading(&self) -> Option<&'a Reading> {
        let corrected = self.correction.map(|correction| &correction.reading);
        corrected.or(self.uncorrected)
    }

    /// Best first.
    pub fn candidates(&self) -> &'a [Candidate] {
        self.reading().map_or(&[], |reading| &reading.candidates)
    }

    pub fn best(&self) -> Option<&'a Candidate> {
        self.candidates().first()
    }

    /// The best read as it was, if overlap correction changed the reading.
    pub fn before_correction(&self) -> Option<&'a Candidate> {
        self.correction.and(self.uncorrected)?.candidates.first()
    }

    /// `ok`, or why it is skipped.
    pub fn status(&self) -> &'static str {
        self.skip.map_or("ok", Skip::status)
    }

    /// Whether it is a spectrum that sequencing has yet to reach.
    pub fn awaits_sequencing(&self) -> bool {
        self.spectrum().is_some() && self.skip.is_none() && self.uncorrected.is_none()
    }

    /// The charge of the best read, or else the likeliest.
    pub fn charge(&self) -> Option<u8> {
        let of_read = (self.best().map(|best| best.charge)).filter(|&charge| charge > 0);
        of_read.or(self.charges.first().copied())
    }

    /// Its file's, or else the one of the settings.
    pub fn enzyme(&self, of_settings: Enzyme) -> Enzyme {
        self.file.enzyme.unwrap_or(of_settings)
    }

    /// The precursor of its [`Self::observation`], without loading the peaks.
    pub fn observed_precursor(&self) -> Option<Mz> {
        self.spectrum()
            .filter(|_| self.skip.is_none())?
            .precursor_mz
    }

    /// The entry as the scorer takes it, if it is a spectrum that is not skipped.
    pub fn observation(&self) -> Option<Observation> {
        Some(Observation {
            precursor_mz: self.observed_precursor()?,
            peaks: self.spectrum()?.peaks.load(),
            instrument: self.instrument,
        })
    }
}
