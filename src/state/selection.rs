//! What the lower pane shows.

use ionladder_core::index::{EntryId, ProteinGroupId};
use ionladder_protocol::Status;
use ionladder_protocol::view::Link;
use leptos::prelude::*;

/// The views of the lower pane.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Detail {
    #[default]
    Spectrum,
    Group,
    Overlap,
    Protein,
    Summary,
}

#[derive(Clone, Copy, Default)]
pub struct Selection {
    pub entry: RwSignal<Option<EntryId>>,
    /// Whether the entry was reached through its database match, and so opens as that.
    pub as_match: RwSignal<bool>,
    pub protein: RwSignal<Option<ProteinGroupId>>,
    pub detail: RwSignal<Detail>,
}

pub fn use_selection() -> Selection {
    expect_context()
}

impl Selection {
    /// Shows a spectrum or a protein group in the lower pane.
    pub fn follow(self, link: Link) {
        match link {
            Link::Nothing => {}
            Link::Entry(entry) | Link::Match(entry) => {
                self.as_match.set(link == Link::Match(entry));
                self.entry.set(Some(entry));
                if matches!(
                    self.detail.get_untracked(),
                    Detail::Protein | Detail::Summary
                ) {
                    self.detail.set(Detail::Spectrum);
                }
            }
            Link::Protein(group) => {
                self.protein.set(Some(group));
                self.detail.set(Detail::Protein);
            }
        }
    }

    pub(super) fn clear(self) {
        self.entry.set(None);
        self.as_match.set(false);
        self.detail.set(Detail::Spectrum);
    }

    /// Keeps the choice within what the run has.
    pub(super) fn fit_to(self, status: &Status) {
        if (self.entry.get_untracked()).is_none_or(|entry| usize::from(entry) >= status.entries) {
            self.entry.set((status.entries > 0).then_some(EntryId(0)));
        }
        // The groups of a new identification are numbered anew.
        if status.identified != self.protein.get_untracked().is_some() {
            self.protein
                .set(status.identified.then_some(ProteinGroupId(0)));
        }
    }
}
