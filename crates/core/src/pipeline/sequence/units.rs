//! What is sequenced as one: a group, or a lone spectrum.

use crate::chem::Labelling;
use crate::denovo::{Assignment, SpectrumGroup};
use crate::pipeline::{Activity, Cancelled, Entry, Host, Progress, Run};
use crate::silac::{Grouper, channel_hypotheses, suggest_labels};
use crate::spectrum::{Precursor, PrecursorIndex};

/// How many spectra are gone through between two pauses.
pub const BETWEEN_PAUSES: usize = 512;

pub struct Unit {
    /// Those that should be searched come first.
    pub entries: Vec<usize>,
    /// None for an entry that cannot be sequenced.
    pub hypotheses: Vec<Vec<Assignment>>,
}

fn can_be_sequenced(entry: &Entry) -> bool {
    entry.skip.is_none()
        && !entry.spectrum.peaks.is_empty()
        && entry.spectrum.precursor_mz.is_some()
}

fn precursor(run: &Run, id: usize) -> Option<Precursor> {
    let entry = Some(&run.entries[id]).filter(|entry| can_be_sequenced(entry))?;
    Precursor::new(
        id,
        &entry.spectrum,
        entry.charge()?,
        &entry.instrument(&run.files),
    )
}

/// Every entry that can be sequenced, at its likeliest charge.
pub async fn index(run: &Run, host: &impl Host) -> Result<PrecursorIndex, Cancelled> {
    let mut precursors = Vec::new();
    for start in (0..run.entries.len()).step_by(BETWEEN_PAUSES) {
        precursors.extend(
            (start..run.entries.len())
                .take(BETWEEN_PAUSES)
                .filter_map(|id| precursor(run, id)),
        );
        host.pause().await?;
    }
    Ok(PrecursorIndex::new(precursors))
}

/// Calls `find` for each of `count` places, reporting progress, and gathers what it finds.
pub async fn gather<T>(
    activity: Activity,
    count: usize,
    host: &impl Host,
    find: impl Fn(usize) -> Vec<T>,
) -> Result<Vec<T>, Cancelled> {
    let mut found = Vec::new();
    for start in (0..count).step_by(BETWEEN_PAUSES) {
        host.progress(Progress {
            activity,
            done: start as u64,
            total: count as u64,
        });
        host.pause().await?;
        found.extend((start..count).take(BETWEEN_PAUSES).flat_map(&find));
    }
    Ok(found)
}

pub async fn group(run: &mut Run, host: &impl Host) -> Result<(), Cancelled> {
    run.groups.clear();
    let labelling = run.settings.chemistry.labels.clone();
    let index = index(run, host).await?;
    run.suggested_labels = if labelling.is_labelled() {
        None
    } else {
        suggest_labels(&index)
    };
    if !run.settings.groups {
        return Ok(());
    }
    let grouper = Grouper::new(&index, &labelling);
    let links = gather(Activity::Grouping, index.precursors.len(), host, |place| {
        grouper.links_from(place)
    })
    .await?;
    let entries = |group: Vec<usize>| {
        group
            .into_iter()
            .map(|place| index.precursors[place].id)
            .collect()
    };
    run.groups = grouper.groups(links).into_iter().map(entries).collect();
    run.groups.sort_by_key(|group| group.iter().copied().min());
    number_groups(run);
    Ok(())
}

fn number_groups(run: &mut Run) {
    for (number, group) in run.groups.iter().enumerate() {
        group
            .iter()
            .for_each(|&entry| run.entries[entry].group = Some(number));
    }
}

/// Drops the groups that were disbanded, or whose members were read as different peptides.
/// Returns the entries whose group may have changed.
pub fn drop_false_groups(run: &mut Run) -> Vec<usize> {
    let grouped = run.groups.concat();
    grouped
        .iter()
        .for_each(|&entry| run.entries[entry].group = None);
    let letters = |entry: usize| run.entries[entry].best().map(|best| best.peptide.letters());
    run.groups.retain(|group| {
        group.len() > 1
            && group
                .iter()
                .all(|&entry| letters(entry) == letters(group[0]))
    });
    number_groups(run);
    grouped
}

/// One for each group and for each other entry, in the order of the entries.
pub fn units(run: &Run) -> Vec<Unit> {
    let leads = |&entry: &usize| {
        run.entries[entry]
            .group
            .is_none_or(|group| run.groups[group].iter().all(|&other| other >= entry))
    };
    (0..run.entries.len())
        .filter(leads)
        .map(|entry| Unit::of(run, entry))
        .collect()
}

/// Leaves the group empty, so that the others keep their numbers.
pub fn disband(run: &mut Run, unit: &Unit) -> Vec<Unit> {
    for &entry in &unit.entries {
        if let Some(group) = run.entries[entry].group.take() {
            run.groups[group].clear();
        }
    }
    unit.entries
        .iter()
        .map(|&entry| Unit::alone(run, entry))
        .collect()
}

impl Unit {
    pub fn alone(run: &Run, entry: usize) -> Self {
        let charges = if can_be_sequenced(&run.entries[entry]) {
            &run.entries[entry].charges[..]
        } else {
            &[]
        };
        Self {
            entries: vec![entry],
            hypotheses: Assignment::all_alone(
                charges,
                run.settings.chemistry.labels.channels().len(),
            ),
        }
    }

    pub fn of(run: &Run, entry: usize) -> Self {
        let group = run.entries[entry].group.and_then(|group| {
            Self::of_group(run, &run.groups[group], &run.settings.chemistry.labels)
        });
        group.unwrap_or_else(|| Self::alone(run, entry))
    }

    fn of_group(run: &Run, entries: &[usize], labelling: &Labelling) -> Option<Self> {
        let members: Vec<Precursor> = entries
            .iter()
            .map(|&entry| precursor(run, entry))
            .collect::<Option<_>>()?;
        let channels = channel_hypotheses(&members.iter().collect::<Vec<_>>(), labelling);
        // Other labels and other charges fill more holes than repeats do, so the richest of each kind come first.
        let richness = |place: usize| (run.entries[entries[place]].spectrum.peaks_in_file, place);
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
        let first = &run.entries[entries[0]].charges;
        let doubt_alike = entries
            .iter()
            .all(|&entry| run.entries[entry].charges == *first)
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
            entries: order.iter().map(|&place| entries[place]).collect(),
            hypotheses,
        })
    }

    pub fn query(&self, run: &Run) -> SpectrumGroup {
        let members = self
            .entries
            .iter()
            .filter_map(|&entry| run.entries[entry].observation(&run.files));
        SpectrumGroup {
            members: members.collect(),
            hypotheses: self.hypotheses.clone(),
            ..SpectrumGroup::default()
        }
    }
}
