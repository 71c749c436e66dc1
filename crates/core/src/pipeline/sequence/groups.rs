//! Spectra of one peptide: its repeats, charges and labels.

use std::collections::BTreeSet;

use crate::chem::Labelling;
use crate::index::{EntryId, GroupId, TiSlice, TiVec};
use crate::pipeline::pacing::gather;
use crate::pipeline::{Activity, Cancelled, Host};
use crate::silac::Grouper;
use crate::spectrum::PrecursorIndex;
use crate::store::Repeats;

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Groups {
    members: TiVec<GroupId, Vec<EntryId>>,
    by_entry: TiVec<EntryId, Option<GroupId>>,
}

impl Groups {
    pub fn new(members: impl IntoIterator<Item = Vec<EntryId>>) -> Self {
        let members: TiVec<GroupId, _> = members.into_iter().collect();
        let last = members.iter().flatten().max();
        let mut by_entry = TiVec::from(vec![None; last.map_or(0, |&last| usize::from(last) + 1)]);
        for (group, members) in members.iter_enumerated() {
            (members.iter()).for_each(|&entry| by_entry[entry] = Some(group));
        }
        Self { members, by_entry }
    }

    pub(in crate::pipeline) fn none() -> &'static Self {
        static NONE: Groups = Groups {
            members: TiVec::new(),
            by_entry: TiVec::new(),
        };
        &NONE
    }

    /// The entries of each group, lightest channel first.
    pub fn members(&self) -> &TiSlice<GroupId, Vec<EntryId>> {
        &self.members
    }

    pub fn of(&self, entry: EntryId) -> Option<GroupId> {
        *self.by_entry.get(entry)?
    }

    /// The groups that precursors and peaks suggest, in the order of their first entries.
    pub(super) async fn find(
        index: &PrecursorIndex,
        labelling: &Labelling,
        repeats: &Repeats,
        host: &impl Host,
    ) -> Result<Self, Cancelled> {
        let grouper = Grouper::new(index, labelling);
        let links_from = |place| grouper.links_from(place);
        let links = gather(Activity::Grouping, index.precursors.len(), host, links_from).await?;
        let entry = |place: usize| EntryId::from(index.precursors[place].id);
        let mut groups: Vec<Vec<EntryId>> = (grouper.groups(links).into_iter())
            .map(|places| places.into_iter().map(entry).collect())
            .collect();
        // One scan that is listed with several precursors is no replicate of itself.
        for group in &mut groups {
            let mut scans = BTreeSet::new();
            group.retain(|&entry| scans.insert(repeats.scan_of(entry)));
        }
        groups.retain(|group| group.len() > 1);
        groups.sort_by_key(|group| group.iter().copied().min());
        Ok(Self::new(groups))
    }
}
