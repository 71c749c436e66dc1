//! A spectrum, alone and with its relatives.

use std::ops::RangeInclusive;
use std::sync::Arc;

use ionladder_core::chem::Peptide;
use ionladder_core::denovo::Candidate;
use ionladder_core::infer::Psm;
use ionladder_core::io::FileKind;
use ionladder_core::pipeline::{Entry, Run};
use ionladder_core::spectrum::Instrument;
use serde::{Deserialize, Serialize};

use super::{group_name, original_of, short_title};

/// The most relatives of a spectrum that are shown with it.
const MAX_RELATIVES: usize = 4;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct SpectrumView {
    pub index: usize,
    pub file: String,
    /// Whether its read is another tool's.
    pub is_imported: bool,
    pub entry: Entry,
    /// The spectrum that has lent its peaks to another tool's result, with its name.
    pub original: Option<(usize, String)>,
    pub instrument: Instrument,
    /// The m/z ranges of the reporter ions of the isobaric tags in use.
    pub reporters: Vec<RangeInclusive<f64>>,
    pub matched: Option<Match>,
    /// Whether another spectrum's peptide overlaps this one's.
    pub overlaps: bool,
}

/// A spectrum's match in the database.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Match {
    pub psm: Psm,
    pub peptide: Peptide,
    /// The protein groups that hold the peptide, with their names.
    pub groups: Vec<(usize, String)>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct GroupView {
    /// Lightest first, each with its read when sequenced alone.
    pub members: Vec<(SpectrumView, Option<Candidate>)>,
    /// The number of members, including those left out.
    pub size: usize,
    pub channels: usize,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct OverlapView {
    pub spectrum: SpectrumView,
    /// Strongest first.
    pub partners: Vec<SpectrumView>,
}

/// The entries that corrected this one, then those paired with it.
fn partners(run: &Run, entry: usize) -> Vec<usize> {
    let mut pairs: Vec<_> = (run.pairs.iter())
        .filter(|pair| [pair.shorter, pair.longer].contains(&entry))
        .collect();
    pairs.sort_by(|a, b| b.score.total_cmp(&a.score));
    let correction = run.entries[entry].correction.as_ref();
    let mut partners = correction.map_or(Vec::new(), |correction| correction.partners.clone());
    for other in pairs.iter().map(|pair| pair.shorter + pair.longer - entry) {
        if !partners.contains(&other) {
            partners.push(other);
        }
    }
    partners.truncate(MAX_RELATIVES);
    partners
}

impl SpectrumView {
    pub fn of(run: &Run, index: usize) -> Option<Self> {
        let entry = run.entries.get(index)?;
        let matched = run.identification.as_ref().and_then(|found| {
            let psm = found.psm_of_entry(index)?;
            let peptide = &found.peptides[psm.peptide];
            Some(Match {
                psm: psm.clone(),
                peptide: peptide.peptide.clone(),
                groups: (peptide.groups.iter().take(MAX_RELATIVES))
                    .map(|&group| (group, group_name(found, group)))
                    .collect(),
            })
        });
        let original = original_of(run, index);
        let measured = &run.entries[original.unwrap_or(index)];
        let mut shown = entry.clone();
        let original = original.map(|original| {
            (Arc::make_mut(&mut shown.spectrum).peaks).clone_from(&measured.spectrum.peaks);
            let (title, file) = (&measured.spectrum.title, &run.files[measured.file].name);
            (original, format!("{} in {file}", short_title(title)))
        });
        Some(Self {
            index,
            file: run.files[entry.file].name.clone(),
            is_imported: run.files[entry.file].kind() == FileKind::Reads,
            entry: shown,
            original,
            instrument: measured.instrument(&run.files),
            reporters: run.settings().chemistry.reporter_ranges(),
            matched,
            overlaps: !partners(run, index).is_empty(),
        })
    }
}

impl GroupView {
    pub fn of(run: &Run, entry: usize) -> Option<Self> {
        let group = run.groups.get(run.entries.get(entry)?.group?)?;
        let channel = |member: usize| run.entries[member].best().map(|best| best.channel);
        // Of a large group, show this spectrum and one of each channel before any repeat.
        let mut places: Vec<usize> = (0..group.len()).collect();
        places.sort_by_cached_key(|&place| {
            let member = group[place];
            let is_repeat = place > 0 && channel(group[place - 1]) == channel(member);
            (
                member != entry,
                is_repeat || channel(member) == channel(entry),
            )
        });
        places.truncate(MAX_RELATIVES);
        places.sort_unstable();
        let member = |&place: &usize| {
            let alone = run
                .sequence_alone(group[place])
                .candidates
                .into_iter()
                .next();
            Some((SpectrumView::of(run, group[place])?, alone))
        };
        Some(Self {
            members: places.iter().filter_map(member).collect(),
            size: group.len(),
            channels: run.settings().chemistry.labels.channels().len(),
        })
    }
}

impl OverlapView {
    pub fn of(run: &Run, entry: usize) -> Option<Self> {
        let spectrum = SpectrumView::of(run, entry).filter(|view| view.overlaps)?;
        let partners = partners(run, entry).into_iter();
        Some(Self {
            spectrum,
            partners: partners
                .filter_map(|partner| SpectrumView::of(run, partner))
                .collect(),
        })
    }
}
