//! A spectrum, alone and with its relatives.

use ionladder_core::index::EntryId;
use ionladder_core::pipeline::{Entry, Run};
use ionladder_core::score::Models;
use ionladder_core::shifts::Variant;
use ionladder_core::store::Record;
use ionladder_protocol::view::{
    GroupView, Match, OverlapView, ShiftedView, SpectrumView, short_accession, short_title,
};

use super::{group_name, original_of};

/// The most relatives of a spectrum that are shown with it.
const MAX_RELATIVES: usize = 4;

/// The entries that corrected this one, then those paired with it.
fn partners(run: &Run, entry: EntryId) -> Vec<EntryId> {
    let mut pairs: Vec<_> = (run.entries().pairs().iter())
        .filter(|pair| [pair.shorter, pair.longer].contains(&entry))
        .collect();
    pairs.sort_by(|a, b| b.score.total_cmp(&a.score));
    let correction = run.entries().at(entry).correction;
    let mut partners = correction.map_or(Vec::new(), |correction| correction.partners.clone());
    let members = pairs.iter().flat_map(|pair| [pair.shorter, pair.longer]);
    for other in members.filter(|&member| member != entry) {
        if !partners.contains(&other) {
            partners.push(other);
        }
    }
    partners.truncate(MAX_RELATIVES);
    partners
}

fn named(entry: Entry) -> (EntryId, String) {
    let title = short_title(entry.heading.title);
    (entry.id, format!("{title} in {}", entry.file.name))
}

fn shifted_view(run: &Run, entry: EntryId) -> Option<ShiftedView> {
    let mut matched = run.shifted_match(entry)?.clone();
    let Some((found, (protein, _))) = run.identified().zip(matched.place) else {
        return Some(ShiftedView {
            matched,
            protein: None,
        });
    };
    let has_entry =
        |variant: &&Variant| (variant.matches.iter()).any(|&own| found.shifted[own].entry == entry);
    if let Some(variant) = found.variants.iter().find(has_entry) {
        (matched.probability, matched.q) = (variant.probability, variant.q);
    }
    let protein = Some(short_accession(&found.proteins[protein].accession).to_owned());
    Some(ShiftedView { matched, protein })
}

pub fn spectrum_view(run: &Run, id: EntryId) -> Option<SpectrumView> {
    let entry = run.entries().get(id)?;
    let matched = run.identified().and_then(|found| {
        let psm = found.psm_of_entry(id)?;
        let peptide = &found.peptides[psm.peptide];
        Some(Match {
            psm: psm.clone(),
            peptide: peptide.peptide.clone(),
            groups: (peptide.groups.iter().take(MAX_RELATIVES))
                .map(|&group| (group, group_name(found, group)))
                .collect(),
        })
    });
    let original = original_of(run, id).map(|original| run.entries().at(original));
    let measured = original.unwrap_or(entry);
    Some(SpectrumView {
        entry: id,
        file: entry.file.name.clone(),
        is_imported: matches!(entry.record, Record::Reads(_)),
        title: entry.heading.title.to_owned(),
        precursor_mz: entry.heading.precursor_mz,
        charge: entry.charge().or(measured.charge()),
        retention_seconds: entry.heading.retention_seconds,
        peaks: measured.spectrum().map(|spectrum| spectrum.peaks.load()),
        skip: entry.skip,
        reading: entry.reading().cloned().unwrap_or_default(),
        before_correction: entry.before_correction().cloned(),
        is_grouped: entry.group.is_some(),
        original: original.map(named),
        repeat_of: entry.repeat_of.map(|first| named(run.entries().at(first))),
        instrument: measured.instrument,
        reporters: run.settings().chemistry.reporter_ranges(),
        matched,
        read_sites: run.localisation_of_read(id).cloned(),
        shifted: shifted_view(run, id),
        overlaps: !partners(run, id).is_empty(),
    })
}

pub fn group_view(run: &Run, entry: EntryId) -> Option<GroupView> {
    let group = &run.entries().groups().members()[run.entries().get(entry)?.group?];
    let channel = |member: EntryId| run.entries().at(member).best().map(|best| best.channel);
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
            .sequence_alone(group[place], Models::shipped())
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

pub fn overlap_view(run: &Run, entry: EntryId) -> Option<OverlapView> {
    let spectrum = spectrum_view(run, entry).filter(|view| view.overlaps)?;
    let partners = partners(run, entry).into_iter();
    Some(OverlapView {
        spectrum,
        cluster: super::cluster::cluster_view(run, entry),
        partners: partners
            .filter_map(|partner| spectrum_view(run, partner))
            .collect(),
    })
}
