//! What is sequenced as one: a group, or a lone spectrum.

use super::Groups;
use crate::chem::{Chemistry, Enzyme};
use crate::denovo::{Assignment, SpectrumGroup};
use crate::index::EntryId;
use crate::pipeline::precursors::precursor;
use crate::pipeline::{Entries, Entry, Host};
use crate::silac::channel_hypotheses;
use crate::spectrum::Precursor;

pub struct Unit {
    /// Those that should be searched come first.
    pub entries: Vec<EntryId>,
    /// That of the first entry. A peptide that two digests share suits both their enzymes.
    pub enzyme: Enzyme,
    hypotheses: Vec<Vec<Assignment>>,
}

impl Unit {
    /// One for each group and for each other entry, in the order of the entries.
    pub fn all(
        entries: Entries<'_>,
        groups: &Groups,
        chemistry: &Chemistry,
        host: &impl Host,
    ) -> Vec<Self> {
        let leads = |entry: &Entry| {
            (groups.of(entry.id)).is_none_or(|group| {
                groups.members()[group]
                    .iter()
                    .all(|&other| other >= entry.id)
            })
        };
        let unit = |number: usize| {
            let entry = entries.at(number.into());
            leads(&entry).then(|| Self::of(&entry, entries, groups, chemistry))
        };
        host.spread(0..entries.len(), &unit)
            .into_iter()
            .flatten()
            .collect()
    }

    pub fn alone(entry: &Entry, chemistry: &Chemistry) -> Self {
        let charges = entry
            .observed_precursor()
            .map_or(&[][..], |_| entry.charges);
        Self {
            entries: vec![entry.id],
            enzyme: entry.enzyme(chemistry.enzyme),
            hypotheses: Assignment::all_alone(charges, chemistry.labels.channels().len()),
        }
    }

    pub fn of(entry: &Entry, entries: Entries<'_>, groups: &Groups, chemistry: &Chemistry) -> Self {
        let group = groups.of(entry.id).and_then(|group| {
            let members = groups.members()[group]
                .iter()
                .map(|&member| entries.at(member));
            Self::of_group(&Vec::from_iter(members), chemistry)
        });
        group.unwrap_or_else(|| Self::alone(entry, chemistry))
    }

    fn of_group(entries: &[Entry], chemistry: &Chemistry) -> Option<Self> {
        let members: Vec<Precursor> = entries.iter().map(precursor).collect::<Option<_>>()?;
        let channels = channel_hypotheses(&members.iter().collect::<Vec<_>>(), &chemistry.labels);
        // Other labels and other charges fill more holes than repeats do, so the richest of each kind come first.
        let richness = |place: usize| {
            (
                entries[place].spectrum().map(|own| own.peaks_in_file),
                place,
            )
        };
        let kind = |place: usize| {
            (
                channels.first().map(|channels| channels[place]),
                members[place].charge,
            )
        };
        let mut order: Vec<usize> = (0..entries.len()).collect();
        order.sort_by_key(|&place| {
            let richer_of_its_kind = (0..entries.len())
                .filter(|&other| kind(other) == kind(place) && richness(other) > richness(place));
            (
                richer_of_its_kind.count(),
                std::cmp::Reverse(richness(place)),
            )
        });
        // Spectra of one doubtful charge may all be of the other.
        let first = entries[0].charges;
        let doubt_alike = entries.iter().all(|entry| entry.charges == first)
            && members
                .iter()
                .all(|member| members[0].is_below_by(member, Default::default()));
        let other_charges = first
            .iter()
            .filter(|&&charge| doubt_alike && charge != members[0].charge)
            .map(|&charge| Some(charge));
        let mut hypotheses = Vec::new();
        for charge in [None].into_iter().chain(other_charges) {
            let assign = |channels: &Vec<u8>| {
                order
                    .iter()
                    .map(|&place| Assignment {
                        charge: charge.unwrap_or(members[place].charge),
                        channel: channels[place],
                    })
                    .collect()
            };
            hypotheses.extend(channels.iter().map(assign));
        }
        Some(Self {
            entries: order.iter().map(|&place| entries[place].id).collect(),
            enzyme: entries[order[0]].enzyme(chemistry.enzyme),
            hypotheses,
        })
    }

    pub fn lead(&self) -> EntryId {
        self.entries[0]
    }

    pub fn can_be_sequenced(&self) -> bool {
        !self.hypotheses.is_empty()
    }

    pub fn spectra(&self, entries: Entries<'_>) -> SpectrumGroup {
        let members = (self.entries.iter()).filter_map(|&entry| entries.at(entry).observation());
        SpectrumGroup {
            members: members.collect(),
            hypotheses: self.hypotheses.clone(),
            ..SpectrumGroup::default()
        }
    }
}
