//! Titles that tell the spectra of an export apart, for readers that look a spectrum up by its title.

use rustc_hash::{FxHashMap, FxHashSet};

use super::cell::one_line;
use crate::index::EntryId;
use crate::io::limits;
use crate::pipeline::{Entries, Entry};

/// Of the entries that cannot keep their own.
pub(super) struct Titles(FxHashMap<EntryId, String>);

fn own_title(entry: &Entry) -> String {
    one_line(entry.heading.title).trim().to_owned()
}

impl Titles {
    /// A title that several entries have gets their file and index after it. Repeats are in no export, and do not count.
    pub fn of(entries: Entries<'_>) -> Self {
        let written = || entries.iter().filter(|entry| entry.repeat_of.is_none());
        let (mut taken, mut shared) = (FxHashSet::default(), FxHashSet::default());
        for entry in written() {
            shared.extend(taken.replace(own_title(&entry)));
        }
        let mut titles = FxHashMap::default();
        for entry in written().filter(|entry| shared.contains(&own_title(entry))) {
            // The ending must outlast the limit on titles, if the export is read again.
            let own = String::from_iter(own_title(&entry).chars().take(limits::TITLE_CHARS / 2));
            let (file, index) = (one_line(&entry.file.name), entry.heading.index_in_file);
            let mut title = format!("{own} File:\"{file}\" Index:{index}");
            // Two files may have one name.
            while !taken.insert(title.clone()) {
                title += &format!(" Run:{}", entry.file_id.number());
            }
            titles.insert(entry.id, title);
        }
        Self(titles)
    }

    pub fn get(&self, entry: &Entry) -> String {
        (self.0.get(&entry.id).cloned()).unwrap_or_else(|| own_title(entry))
    }
}
