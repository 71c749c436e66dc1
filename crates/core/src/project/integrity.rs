//! What a run from a file must satisfy before anything follows its indices.

use rustc_hash::FxHashSet;

use crate::chem::Peptide;
use crate::denovo::Reading;
use crate::index::{EntryId, ProteinId};
use crate::infer::{Identification, TagMatch};
use crate::io::limits::{self, is_mz};
use crate::io::{FileKind, FileSpectrum};
use crate::pipeline::assemble::Assembly;
use crate::pipeline::quantify::Quantities;
use crate::pipeline::sequence::Outcome;
use crate::pipeline::{Results, Run, Slot};
use crate::shifts::ShiftedMatch;
use crate::sites::Localisation;
use crate::store::{InputFile, Record};

/// # Errors
/// The name of the first part that is unsound.
pub(super) fn check(run: &Run) -> Result<(), &'static str> {
    let (files, records) = (run.files(), run.store().records());
    let is_entry = |entry: &EntryId| records.get(*entry).is_some();
    let Results {
        instruments,
        charges,
        reads,
        corrections,
        modifications,
        proteins,
        quantities,
        assembly,
    } = run.results();
    let records_are_sound = (records.iter()).all(|(file, record)| {
        files
            .get(*file)
            .is_some_and(|file| record_is_sound(record, file))
    });
    let repeats = run.store().repeats();
    let repeats_are_sound = repeats.compared <= records.len()
        && (repeats.originals.iter().chain(&repeats.shared_scans))
            .all(|(entry, first)| is_entry(entry) && is_entry(first));
    let instruments_are_sound = instruments.shown().is_none_or(|own| {
        own.by_file.len() <= files.len() && covers(instruments, own.by_entry.len(), records.len())
    });
    let charges_are_sound = charges.shown().is_none_or(|own| {
        covers(charges, own.by_entry.len(), records.len())
            && own.by_entry.iter().all(|tried| !tried.charges.contains(&0))
            && (own.mixtures.iter()).all(|(file, _)| files.get(*file).is_some())
    });
    let reads_are_sound = reads.shown().is_none_or(|own| {
        covers(reads, own.by_entry.len(), records.len())
            && own.by_entry.iter().all(|outcome| match outcome {
                Outcome::Read { reading, .. } => reading_is_sound(reading),
                Outcome::NotSequenced | Outcome::Crashed => true,
            })
    });
    let corrections_are_sound = corrections.shown().is_none_or(|own| {
        (own.pairs.iter()).all(|pair| is_entry(&pair.shorter) && is_entry(&pair.longer))
            && own.by_entry.iter().all(|(entry, correction)| {
                is_entry(entry)
                    && reading_is_sound(&correction.reading)
                    && correction.partners.iter().all(is_entry)
            })
    });
    // The entries can be asked only once all that they rest on is known to be sound.
    let modifications_are_sound = || {
        modifications.finished().is_none_or(|own| {
            let read = |entry| run.entries().get(entry)?.best();
            (own.sites.iter()).all(|(&entry, sites)| {
                read(entry).is_some_and(|read| sites_are_sound(sites, &read.peptide))
            }) && own
                .pairs
                .iter()
                .all(|own| shifted_is_sound(own, records.len()) && own.place.is_none())
                && own
                    .ions
                    .iter()
                    .all(|ions| ions.entries.iter().all(is_entry))
        })
    };
    let found = proteins.shown().and_then(|own| own.0.as_ref());
    let parts = [
        ("settings", run.settings().validate().is_ok()),
        ("spectra", records_are_sound),
        ("repeats", repeats_are_sound),
        ("instruments", instruments_are_sound),
        ("charges", charges_are_sound),
        ("reads", reads_are_sound),
        ("overlaps", corrections_are_sound),
        (
            "identifications",
            found.is_none_or(|found| links_are_sound(found, records.len())),
        ),
        (
            "quantities",
            quantities
                .shown()
                .is_none_or(|own| quantities_are_sound(own, run)),
        ),
        (
            "assembly",
            assembly
                .shown()
                .is_none_or(|own| assembly_is_sound(own, records.len())),
        ),
    ];
    match parts.iter().find(|(_, is_sound)| !is_sound) {
        Some(&(part, _)) => Err(part),
        None => modifications_are_sound()
            .then_some(())
            .ok_or("modifications"),
    }
}

/// # Errors
/// If a group is empty, or a member is no entry, or is listed twice.
pub(super) fn check_groups(groups: &[Vec<EntryId>], entries: usize) -> Result<(), &'static str> {
    let mut seen = FxHashSet::default();
    let is_sound = groups.iter().all(|group| {
        !group.is_empty()
            && all_below(group, entries)
            && group.iter().all(|&entry| seen.insert(entry))
    });
    is_sound.then_some(()).ok_or("groups")
}

/// Only an unfinished result may leave entries out.
fn covers<S>(slot: &Slot<S>, own: usize, all: usize) -> bool {
    own == all || (own < all && slot.finished().is_none())
}

fn all_below(indices: &[impl Copy + Into<usize>], count: usize) -> bool {
    indices.iter().all(|&index| index.into() < count)
}

fn record_is_sound(record: &Record, file: &InputFile) -> bool {
    let (kind, is_sound) = match record {
        Record::Spectrum(spectrum) => (FileKind::Spectra, spectrum_is_sound(spectrum)),
        Record::Reads(imported) => (FileKind::Reads, reading_is_sound(&imported.reading)),
        Record::Matches(imported) => {
            let mut widths = imported.matches.iter().map(|found| found.features.len());
            (
                FileKind::Psms,
                widths.all(|width| width == file.feature_names.len()),
            )
        }
    };
    is_sound && kind == file.kind() && (record.heading().precursor_mz).is_none_or(|mz| is_mz(mz.0))
}

fn spectrum_is_sound(FileSpectrum { spectrum, skip }: &FileSpectrum) -> bool {
    let peaks = spectrum.peaks.load();
    (skip.is_some() || (!peaks.is_empty() && spectrum.precursor_mz.is_some()))
        && peaks.is_sorted_by(|a, b| a.mz <= b.mz)
        && (peaks.iter())
            .all(|peak| is_mz(peak.mz.into()) && peak.intensity > 0.0 && peak.intensity.is_finite())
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

fn sites_are_sound(found: &Localisation, peptide: &Peptide) -> bool {
    (found.sites.iter()).all(|site| site.modification < peptide.modifications().len())
        && found
            .runner_up
            .iter()
            .all(|other| other.len() == peptide.len())
}

fn shifted_is_sound(found: &ShiftedMatch, entries: usize) -> bool {
    let length = found.base.len();
    usize::from(found.entry) < entries
        && length <= limits::PEPTIDE_LENGTH
        && found.peptide.len() == length
        && found.substituted.is_none_or(|site| site < length)
        && found.mass.is_finite()
        && (0.0..1.0).contains(&found.tolerance)
        && (found.stretches.iter()).all(|own| own.start < own.end && own.end <= length)
}

fn links_are_sound(found: &Identification, entries: usize) -> bool {
    let (proteins, peptides) = (found.proteins.len(), found.peptides.len());
    let has_place = |protein: ProteinId, end: usize| {
        (found.proteins.get(protein)).is_some_and(|protein| end <= protein.sequence.len())
    };
    found
        .proteins
        .iter()
        .all(|protein| protein.sequence.is_ascii())
        && found.shortlist.iter().all(|listed| {
            found.proteins.get(listed.protein).is_some_and(|protein| {
                listed.placed.iter().flatten().all(|tag| {
                    usize::from(tag.entry) < entries
                        && protein.sequence.get(tag.in_protein.clone()).is_some()
                })
            })
        })
        && found.tagged.iter().all(|own| {
            let TagMatch {
                protein,
                in_protein,
                ..
            } = &own.matched;
            usize::from(own.entry) < entries
                && in_protein.start <= in_protein.end
                && has_place(*protein, in_protein.end)
        })
        && found.psms.iter().all(|psm| {
            usize::from(psm.entry) < entries
                && found.peptides.get(psm.peptide).is_some_and(|own| {
                    (psm.localisation.iter()).all(|sites| sites_are_sound(sites, &own.peptide))
                })
        })
        && found.shifted.iter().all(|own| {
            shifted_is_sound(own, entries)
                && (own.place).is_none_or(|(protein, start)| {
                    has_place(protein, start.saturating_add(own.base.len()))
                })
        })
        && found.variants.iter().all(|own| {
            has_place(own.protein, own.position.saturating_add(1))
                && !own.matches.is_empty()
                && all_below(&own.matches, found.shifted.len())
        })
        && found.relatives.iter().all(|own| has_place(own.protein, 0))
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
                    .all(|member| usize::from(member.peptide) < peptides)
        })
        && found.unmatched.iter().all(|unmatched| {
            all_below(&unmatched.entries, entries)
                && unmatched
                    .nearest
                    .iter()
                    .all(|tag| has_place(tag.protein, tag.in_protein.end))
        })
}

fn quantities_are_sound(own: &Quantities, run: &Run) -> bool {
    let (files, entries) = (run.files().len(), run.store().records().len());
    let peptides = run.identified().map_or(0, |found| found.peptides.len());
    let channels = run.settings().chemistry.labels.channels().len();
    let (reporters, is_amount) = (&own.reporters, |value: f32| {
        (0.0..f32::INFINITY).contains(&value)
    });
    own.ions.iter().all(|ion| {
        ion.charge > 0
            && !ion.sightings.is_empty()
            && ion
                .sightings
                .iter()
                .all(|seen| usize::from(seen.entry) < entries)
            && all_below(ion.matched.as_slice(), peptides)
    }) && own
        .features
        .is_sorted_by_key(|feature| (feature.ion, feature.file))
        && own.features.iter().all(|feature| {
            let peaks = &feature.elution.channels;
            usize::from(feature.ion) < own.ions.len()
                && usize::from(feature.file) < files
                && peaks.len() == channels
                && peaks
                    .iter()
                    .flat_map(|peak| peak.area)
                    .all(|area| is_amount(area) && area > 0.0)
        })
        && (own.features.is_empty() || reporters.channels.is_empty())
        && reporters.channels.len() <= limits::COLUMNS
        && reporters.spectra.iter().all(|spectrum| {
            usize::from(spectrum.entry) < entries
                && spectrum.intensities.len() == reporters.channels.len()
                && spectrum.intensities.iter().copied().all(is_amount)
        })
        && own
            .obstacles
            .iter()
            .all(|(file, _)| usize::from(*file) < files)
}

fn assembly_is_sound(own: &Assembly, entries: usize) -> bool {
    own.contigs.iter().all(|contig| {
        let length = contig.residues.len();
        length > 0
            && contig.residues.iter().all(|residue| {
                (residue.template.iter().chain([&residue.letter])).all(u8::is_ascii_graphic)
                    && (0.0..=1.0).contains(&residue.confidence)
            })
            && (contig.segments.iter()).all(|segment| {
                segment.range.start < segment.range.end && segment.range.end <= length
            })
            && contig.reads.iter().all(|read| {
                usize::from(read.entry) < entries
                    && read.digest < own.digests.len()
                    && read.letters.is_ascii()
                    && read.start.saturating_add(read.letters.len()) <= length
            })
    })
}
