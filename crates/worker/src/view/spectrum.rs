//! A spectrum, alone and with its relatives.

use std::sync::Arc;

use ionladder_core::io::FileKind;
use ionladder_core::pipeline::Run;
use ionladder_protocol::view::{GroupView, Match, OverlapView, SpectrumView, short_title};

use super::{group_name, original_of};

/// The most relatives of a spectrum that are shown with it.
const MAX_RELATIVES: usize = 4;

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

pub fn spectrum_view(run: &Run, index: usize) -> Option<SpectrumView> {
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
    Some(SpectrumView {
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

pub fn group_view(run: &Run, entry: usize) -> Option<GroupView> {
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
        Some((spectrum_view(run, group[place])?, alone))
    };
    Some(GroupView {
        members: places.iter().filter_map(member).collect(),
        size: group.len(),
        channels: run.settings().chemistry.labels.channels().len(),
    })
}

pub fn overlap_view(run: &Run, entry: usize) -> Option<OverlapView> {
    let spectrum = spectrum_view(run, entry).filter(|view| view.overlaps)?;
    let partners = partners(run, entry).into_iter();
    Some(OverlapView {
        spectrum,
        partners: partners
            .filter_map(|partner| spectrum_view(run, partner))
            .collect(),
    })
}
