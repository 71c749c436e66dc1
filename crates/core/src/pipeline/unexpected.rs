//! A run's undeclared mass shifts, from all the stages that find them, and the advice that they lead to.

use rustc_hash::FxHashSet;

use super::Run;
use super::modifications::SURE_READ;
use crate::index::EntryId;
use crate::infer::{ACCEPTED_Q, Identification};
use crate::shifts::{Advice, DiagnosticIons, SHIFT_Q, Shift, ShiftedMatch, census};

/// More advice than this is better given after the first has been taken.
const MAX_ADVICE: usize = 3;

fn is_accepted(found: &&ShiftedMatch) -> bool {
    !found.decoy && found.q <= SHIFT_Q
}

impl Run {
    fn matched_entries(&self) -> FxHashSet<EntryId> {
        let psms = self
            .identified()
            .into_iter()
            .flat_map(|found| found.accepted_psms(ACCEPTED_Q));
        psms.map(|psm| psm.entry).collect()
    }

    /// The accepted ones, substitutions too. One that rests on a read counts only where the database has nothing better.
    fn shifted_matches(&self) -> Vec<&ShiftedMatch> {
        let in_proteins = self
            .identified()
            .into_iter()
            .flat_map(|found| &found.shifted);
        let mut matches = Vec::from_iter(in_proteins.filter(is_accepted));
        let mut explained = self.matched_entries();
        explained.extend(matches.iter().map(|own| own.entry));
        let pairs = self
            .results
            .modifications
            .finished()
            .into_iter()
            .flat_map(|own| &own.pairs);
        matches.extend(
            pairs
                .filter(is_accepted)
                .filter(|own| !explained.contains(&own.entry)),
        );
        matches
    }

    /// The match that an entry has in a shift or in a substitution.
    pub fn shifted_match(&self, entry: EntryId) -> Option<&ShiftedMatch> {
        let of_variants = self
            .identified()
            .into_iter()
            .flat_map(Identification::variant_matches);
        let of_shifts = self
            .shifted_matches()
            .into_iter()
            .filter(|own| own.substituted.is_none());
        of_variants.chain(of_shifts).find(|own| own.entry == entry)
    }

    /// The most frequent first.
    pub fn shifts(&self) -> Vec<Shift> {
        let mut matches = self.shifted_matches();
        matches.retain(|own| own.substituted.is_none());
        // The ions of a spectrum that has its peptide are those of another, which was isolated with it.
        let mut matched = self.matched_entries();
        matches
            .iter()
            .for_each(|own| _ = matched.remove(&own.entry));
        let unexplained = |ions: &DiagnosticIons| {
            let entries = Vec::from_iter(
                ions.entries
                    .iter()
                    .copied()
                    .filter(|entry| !matched.contains(entry)),
            );
            (!entries.is_empty()).then(|| DiagnosticIons {
                entries,
                ..ions.clone()
            })
        };
        let ions = self
            .results
            .modifications
            .finished()
            .into_iter()
            .flat_map(|own| &own.ions);
        let identified = self.identified().into_iter().flat_map(|found| {
            let psms = found
                .accepted_psms(ACCEPTED_Q)
                .filter(|psm| matched.contains(&psm.entry));
            psms.map(|psm| &found.peptides[psm.peptide].peptide)
        });
        census(
            &matches,
            &Vec::from_iter(ions.filter_map(unexplained)),
            &Vec::from_iter(identified),
            &self.settings().chemistry,
        )
    }

    /// What to declare, the most frequent first.
    pub fn advice(&self) -> Vec<Advice> {
        let shifts = self.shifts();
        if shifts.is_empty() {
            return Vec::new();
        }
        let mut explained = self.matched_entries();
        explained.extend(shifts.iter().flat_map(|shift| &shift.entries));
        let is_sure = |entry: &super::Entry| {
            entry
                .best()
                .is_some_and(|read| read.confidence >= SURE_READ)
        };
        explained.extend(self.entries().iter().filter(is_sure).map(|entry| entry.id));
        // Heavy isotopes are better declared as labels, which have their own suggestion.
        let is_label = |shift: &&Shift| {
            self.suggested_labels().is_some()
                && shift.modification.is_some_and(|own| own.is_isotope_label())
        };
        (shifts.iter().filter(|shift| !is_label(shift)))
            .filter_map(|shift| shift.advice(explained.len(), &self.settings().chemistry))
            .take(MAX_ADVICE)
            .collect()
    }

    /// The spectra with a read whose precursors are too coarse to look for shifts and substitutions.
    pub fn too_coarse_for_shifts(&self) -> usize {
        let with_reads = self
            .entries()
            .iter()
            .filter(|entry| entry.spectrum().is_some() && entry.best().is_some());
        let is_due = self.results.modifications.finished().is_some();
        with_reads
            .filter(|entry| is_due && !entry.can_show_shifts())
            .count()
    }
}
