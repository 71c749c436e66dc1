//! Finds the groups: precursors that differ by a label's mass, or not at all, elute together, and share their fragments.

use crate::chem::{Channel, Labelling, Mass};
use crate::denovo::label_counts;
use crate::spectrum::{PeakMatch, Precursor, PrecursorIndex, Resolution};

/// How far apart in time two members may be measured.
pub(super) const RETENTION_WINDOW_SECONDS: f32 = 120.0;
/// The most partners that one spectrum is compared with at one shift.
pub(super) const MOST_COMPARED: usize = 24;
/// Only a few members are searched, so a larger group would gain nothing.
const LARGEST_GROUP: usize = 12;
const LEAST_SHARED_PEAKS: usize = 5;

/// A difference that labels can put between two precursors.
pub(super) struct Shift {
    precursor: Mass,
    /// What their fragments can differ by in m/z: the whole shift first, then nothing, then its parts.
    fragments: Vec<f32>,
}

impl Shift {
    /// That of one label, which a fragment has or has not.
    pub(super) fn of(precursor: Mass) -> Self {
        let whole = precursor.0 as f32;
        Self {
            precursor,
            fragments: vec![whole, 0.0, whole / 2.0],
        }
    }

    fn new(light: &Channel, heavy: &Channel, (lysines, arginines): (usize, usize)) -> Self {
        let between =
            |lysines, arginines| heavy.shift(lysines, arginines) - light.shift(lysines, arginines);
        let (precursor, terminus) = (between(lysines, arginines), between(0, 0));
        let parts = label_counts().filter(|&(some_lysines, some_arginines)| {
            some_lysines <= lysines && some_arginines <= arginines
        });
        let parts: Vec<Mass> = parts
            .flat_map(|(k, r)| [between(k, r), between(k, r) - terminus])
            .collect();
        let mut fragments: Vec<f32> = Vec::new();
        for charge in [1.0, 2.0] {
            for shift in [precursor, Mass(0.0)]
                .iter()
                .chain(&parts)
                .map(|mass| (mass.0 / charge) as f32)
            {
                if fragments.iter().all(|known| (known - shift).abs() > 1e-3) {
                    fragments.push(shift);
                }
            }
        }
        Self {
            precursor,
            fragments,
        }
    }
}

/// Two places in the index that hold one peptide.
#[derive(Debug, Clone, Copy)]
pub struct Link {
    light: usize,
    heavy: usize,
    similarity: f32,
}

pub struct Grouper<'a> {
    index: &'a PrecursorIndex,
    labelling: &'a Labelling,
    shifts: Vec<Shift>,
}

impl<'a> Grouper<'a> {
    pub fn new(index: &'a PrecursorIndex, labelling: &'a Labelling) -> Self {
        let channels = labelling.channels();
        let mut shifts: Vec<Shift> = Vec::new();
        for (number, light) in channels.iter().enumerate() {
            for shift in channels[number..].iter().flat_map(|heavy| {
                label_counts().map(move |counts| Shift::new(light, heavy, counts))
            }) {
                if !shifts
                    .iter()
                    .any(|known| known.fragments == shift.fragments)
                {
                    shifts.push(shift);
                }
            }
        }
        Self {
            index,
            labelling,
            shifts,
        }
    }

    /// The confirmed partners of one spectrum among the heavier ones.
    pub fn links_from(&self, light: usize) -> Vec<Link> {
        let links = self
            .shifts
            .iter()
            .flat_map(|shift| self.links_at(light, shift));
        links.collect()
    }

    fn links_at(&self, light: usize, shift: &Shift) -> impl Iterator<Item = Link> {
        let precursors = &self.index.precursors;
        let own = &precursors[light];
        let elutes_along = move |&heavy: &usize| {
            (own.retention_seconds
                .zip(precursors[heavy].retention_seconds))
            .is_none_or(|(one, other)| (one - other).abs() <= RETENTION_WINDOW_SECONDS)
        };
        let link = move |heavy: usize| {
            Some(Link {
                light,
                heavy,
                similarity: confirm(own, &precursors[heavy], shift)?,
            })
        };
        (self
            .index
            .above(light, shift.precursor.0, shift.precursor.0))
        .filter(elutes_along)
        .take(MOST_COMPARED)
        .filter_map(link)
    }

    /// Joins the surest links first, as long as one peptide can explain all masses of a group.
    /// Each group holds two places or more, by rising mass.
    pub fn groups(&self, mut links: Vec<Link>) -> Vec<Vec<usize>> {
        links.sort_by(|a, b| b.similarity.total_cmp(&a.similarity));
        let precursors = &self.index.precursors;
        let mut groups: Vec<Vec<usize>> = (0..precursors.len()).map(|place| vec![place]).collect();
        let mut group_of: Vec<usize> = (0..precursors.len()).collect();
        for link in links {
            let (kept, gone) = (group_of[link.light], group_of[link.heavy]);
            if kept == gone || groups[kept].len() + groups[gone].len() > LARGEST_GROUP {
                continue;
            }
            let mut joined = [&groups[kept][..], &groups[gone]].concat();
            joined.sort_unstable();
            let members: Vec<&Precursor> = joined.iter().map(|&place| &precursors[place]).collect();
            if !channel_hypotheses(&members, self.labelling).is_empty() {
                std::mem::take(&mut groups[gone])
                    .into_iter()
                    .for_each(|place| group_of[place] = kept);
                groups[kept] = joined;
            }
        }
        groups.retain(|group| group.len() > 1);
        groups
    }
}

/// The cosine of two spectra, if it shows them to be of one peptide.
pub(super) fn confirm(light: &Precursor, heavy: &Precursor, shift: &Shift) -> Option<f32> {
    /// Unrelated peptides share many fragments of up to three residues, shifted ones too, but few above this m/z.
    const TELLING_MZ: f32 = 400.0;
    /// Short peptides have few such fragments, and must be this alike instead.
    const UNMISTAKABLE: f32 = 0.65;
    let matches = light.sketch.matches(&heavy.sketch, &shift.fragments);
    let has_moved = |found: &&PeakMatch| shift.fragments[found.shift] != 0.0;
    let telling = || matches.iter().filter(|found| found.own.mz > TELLING_MZ);
    let cosine: f32 = matches.iter().map(PeakMatch::weight).sum();
    let is_repeat = shift.precursor.0 == 0.0;
    // Each further shift gives a peak another chance to match by luck, above all in a trap.
    let chances = shift.fragments.len() as f32;
    let is_low = light.resolution == Resolution::Low || heavy.resolution == Resolution::Low;
    // One ion should look much alike twice; a faint likeness at the same mass is more likely an isomer's.
    let needed = if is_low { 0.4 + 0.04 * chances } else { 0.22 }
        + if is_repeat && light.charge == heavy.charge {
            0.12
        } else {
            0.0
        };
    let is_told = telling().map(PeakMatch::weight).sum::<f32>() >= 0.03 + 0.02 * chances
        && (is_repeat || telling().filter(has_moved).count() >= 2);
    let shows_label = is_repeat
        || matches
            .iter()
            .filter(has_moved)
            .map(PeakMatch::weight)
            .sum::<f32>()
            > 0.15 * cosine;
    (matches.len() >= LEAST_SHARED_PEAKS
        && cosine >= needed
        && (is_told || cosine >= UNMISTAKABLE)
        && shows_label)
        .then_some(cosine)
}

/// Every way to give each member a channel so that one count of lysines and arginines explains all their masses.
pub fn channel_hypotheses(members: &[&Precursor], labelling: &Labelling) -> Vec<Vec<u8>> {
    let channels = labelling.channels();
    let mut hypotheses: Vec<Vec<u8>> = Vec::new();
    for (lysines, arginines) in label_counts() {
        for first in 0..channels.len() {
            let shift = |channel: usize| {
                channels[channel].shift(lysines, arginines)
                    - channels[first].shift(lysines, arginines)
            };
            let channel_of = |member: &&Precursor| {
                let mut options = [first].into_iter().chain(0..channels.len());
                options
                    .find(|&channel| members[0].is_below_by(member, shift(channel)))
                    .map(|channel| channel as u8)
            };
            if let Some(hypothesis) = members
                .iter()
                .map(channel_of)
                .collect::<Option<Vec<u8>>>()
                .filter(|new| !hypotheses.contains(new))
            {
                hypotheses.push(hypothesis);
            }
        }
    }
    hypotheses
}
