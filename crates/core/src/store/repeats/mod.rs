//! Records that repeat earlier ones. A copy would pass for a second measurement, and make its reads look surer.

mod results;
mod rounding;
mod spectra;

use std::collections::BTreeMap;

use super::Store;
use crate::index::{EntryId, FileId};
use crate::io::{FileKind, Place, Problem, quoted};

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Repeats {
    /// How many entries were compared: all, except while a file is read, and in a project of format 1.
    pub compared: usize,
    /// For each repeat, the entry that counts in its place.
    pub originals: BTreeMap<EntryId, EntryId>,
    /// Spectra that list the same peaks at different charges, precursors or times, each with the first of them.
    pub shared_scans: BTreeMap<EntryId, EntryId>,
}

/// The repeats in one file.
#[derive(Debug, Clone, PartialEq)]
pub struct RepeatsInFile {
    pub count: usize,
    pub warning: Problem,
}

impl Repeats {
    pub(super) fn of(store: &Store) -> Self {
        let mut repeats = spectra::compare(store);
        repeats.originals.extend(results::compare(store));
        repeats.compared = store.records().len();
        repeats
    }

    /// The first entry that has the peaks of this one, which is mostly itself.
    pub fn scan_of(&self, entry: EntryId) -> EntryId {
        self.shared_scans.get(&entry).copied().unwrap_or(entry)
    }
}

impl Store {
    /// For the files that have any.
    pub fn repeats_by_file(&self) -> BTreeMap<FileId, RepeatsInFile> {
        let mut by_file = BTreeMap::new();
        for (&repeat, &original) in &self.repeats().originals {
            let file = self.records()[repeat].0;
            by_file.entry(file).or_insert((0, repeat, original)).0 += 1;
        }
        let described = by_file.into_iter().map(|(file, (count, repeat, original))| {
            let (one, many) = match self.files()[file].kind() {
                FileKind::Spectra => ("spectrum", "spectra"),
                _ => ("result", "results"),
            };
            let (title, first) = (self.quoted_title(repeat), self.describe_entry(original));
            let cause = match count {
                1 => format!("1 {one} is skipped as a repeat: {title} is the same as {first}"),
                _ => format!(
                    "{count} {many} are skipped as repeats, starting with {title}, which is the same as {first}"
                ),
            };
            let warning = Problem::new(Place::WholeFile, cause);
            (file, RepeatsInFile { count, warning })
        });
        described.collect()
    }

    fn quoted_title(&self, entry: EntryId) -> String {
        quoted(self.records()[entry].1.heading().title)
    }

    fn describe_entry(&self, entry: EntryId) -> String {
        let (file, record) = &self.records()[entry];
        let (name, index) = (&self.files()[*file].name, record.heading().index_in_file);
        format!("{} (index {index}) in {name}", self.quoted_title(entry))
    }
}
