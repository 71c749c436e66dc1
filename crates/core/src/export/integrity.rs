//! What a run from a file must satisfy before anything follows its indices.

use crate::denovo::Reading;
use crate::infer::Identification;
use crate::io::limits::{self, is_mz};
use crate::pipeline::{Entry, Run};

/// # Errors
/// The name of the first part that is unsound.
pub(super) fn check(run: &Run) -> Result<(), &'static str> {
    let (files, entries) = (run.files.len(), run.entries.len());
    let matches_are_sound = run.search_results.iter().all(|results| {
        let width = results.feature_names.len();
        results.file < files
            && (results.matches.iter())
                .all(|psm| psm.entry < entries && psm.features.len() == width)
    });
    let parts = [
        ("settings", run.settings().validate().is_ok()),
        (
            "spectra",
            run.entries.iter().all(|entry| entry_is_sound(entry, run)),
        ),
        ("groups", groups_are_sound(run)),
        (
            "pairs",
            run.pairs
                .iter()
                .all(|pair| pair.shorter.max(pair.longer) < entries),
        ),
        (
            "charges",
            run.charge_mixtures
                .iter()
                .all(|mixture| mixture.file < files),
        ),
        ("search results", matches_are_sound),
        (
            "identifications",
            run.identification
                .iter()
                .all(|found| links_are_sound(found, entries)),
        ),
    ];
    (parts.iter().find(|(_, is_sound)| !is_sound)).map_or(Ok(()), |&(part, _)| Err(part))
}

fn all_below(indices: &[usize], count: usize) -> bool {
    indices.iter().all(|&index| index < count)
}

fn groups_are_sound(run: &Run) -> bool {
    let is_member = |(index, entry): (usize, &Entry)| {
        let holds = |group: usize| {
            run.groups
                .get(group)
                .is_some_and(|group| group.contains(&index))
        };
        entry.group.is_none_or(holds)
    };
    (run.groups.iter()).all(|group| all_below(group, run.entries.len()))
        && run.entries.iter().enumerate().all(is_member)
}

fn entry_is_sound(entry: &Entry, run: &Run) -> bool {
    let spectrum = &entry.spectrum;
    entry.file < run.files.len()
        && !entry.charges.contains(&0)
        && spectrum.precursor_mz.is_none_or(|mz| is_mz(mz.0))
        && spectrum.peaks.is_sorted_by(|a, b| a.mz <= b.mz)
        && (spectrum.peaks.iter())
            .all(|peak| is_mz(peak.mz.into()) && peak.intensity > 0.0 && peak.intensity.is_finite())
        && reading_is_sound(&entry.reading)
        && (entry.correction.iter()).all(|change| {
            reading_is_sound(&change.before) && all_below(&change.partners, run.entries.len())
        })
}

fn reading_is_sound(reading: &Reading) -> bool {
    reading.candidates.iter().all(|candidate| {
        let length = candidate.peptide.len();
        length <= limits::PEPTIDE_LENGTH
            && candidate.residue_confidence.len() == length
            && (candidate.unordered.iter())
                .all(|stretch| stretch.start <= stretch.end && stretch.end <= length)
    })
}

fn links_are_sound(found: &Identification, entries: usize) -> bool {
    let (proteins, peptides) = (found.proteins.len(), found.peptides.len());
    let has_place = |protein: usize, end: usize| {
        (found.proteins.get(protein)).is_some_and(|protein| end <= protein.sequence.len())
    };
    found
        .proteins
        .iter()
        .all(|protein| protein.sequence.is_ascii())
        && found
            .shortlist
            .iter()
            .all(|listed| listed.protein < proteins)
        && found
            .psms
            .iter()
            .all(|psm| psm.entry < entries && psm.peptide < peptides)
        && found.peptides.iter().all(|peptide| {
            all_below(&peptide.psms, found.psms.len())
                && all_below(&peptide.groups, found.groups.len())
                && (peptide.occurrences.iter())
                    .all(|place| has_place(place.protein, place.start.unwrap_or(0)))
        })
        && found.groups.iter().all(|group| {
            !group.proteins.is_empty()
                && all_below(&group.proteins, proteins)
                && group
                    .peptides
                    .iter()
                    .all(|member| member.peptide < peptides)
        })
        && found.unmatched.iter().all(|unmatched| {
            all_below(&unmatched.entries, entries)
                && unmatched
                    .nearest
                    .iter()
                    .all(|tag| has_place(tag.protein, tag.in_protein.end))
        })
}
