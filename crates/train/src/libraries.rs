//! The spectra of `labelled/intensities`, which hold only the fragments that some program matched. Each file keeps its
//! own kinds of ion, and says nothing of the rest.

use std::collections::HashMap;
use std::path::Path;

use anyhow::{Context, Result};
use ionladder_core::score::ions::ION_KINDS;
use ionladder_core::spectrum::{Instrument, Resolution};
use rayon::prelude::*;

use crate::labelled::{Example, is_held_out, read_file, spectrum_files};
use crate::lesson::Lesson;
use crate::profile::{Profile, Sighting, style_of_source};
use crate::teacher::TEACHERS;

/// A kind of ion that a file shows less often than this was not looked for.
const LEAST_SHARE_SEEN: f64 = 0.01;
/// A file whose peaks are matched less often than this at high resolution is a trap's.
const LEAST_SHARE_MATCHED: f64 = 0.5;

/// A lesson for each spectrum, with its weight. Peptides that are held out elsewhere are left out.
pub fn lessons(folder: &Path) -> Result<Vec<(Lesson, f64)>> {
    let read = |(number, path): (usize, &std::path::PathBuf)| {
        let source = TEACHERS + number;
        let examples = read_file(path, source, Resolution::High)
            .with_context(|| path.display().to_string())?;
        Ok(of_file(examples, source))
    };
    let files: Result<Vec<_>> = spectrum_files(folder)?
        .par_iter()
        .enumerate()
        .map(read)
        .collect();
    Ok(files?.into_iter().flatten().collect())
}

fn of_file(mut examples: Vec<Example>, source: usize) -> Vec<(Lesson, f64)> {
    examples.retain(|example| example.observation.peaks.len() >= 5 && !is_held_out(example));
    let count = |count: &dyn Fn(&Example) -> usize| {
        examples.iter().take(200).map(count).sum::<usize>() as f64
    };
    let unmatched = count(&|example| Profile::new(example).noise.len());
    if unmatched > (1.0 - LEAST_SHARE_MATCHED) * count(&|example| example.observation.peaks.len()) {
        let instrument = Instrument::typical(Resolution::Low);
        (examples.iter_mut()).for_each(|example| example.observation.instrument = instrument);
    }
    let lesson = |example: &Example| {
        Lesson::of(
            Profile::new(example),
            example.charge,
            style_of_source(source),
        )
    };
    let mut lessons = Vec::from_iter(examples.iter().map(lesson));
    // Libraries often leave out fragments of one or two residues.
    let kind = |lesson: &Lesson, bond: u8, ion: u8| {
        let (bond, length) = (usize::from(bond), lesson.chain.residues.len());
        let is_suffix = (ION_KINDS.get(usize::from(ion))).is_some_and(|kind| !kind.is_prefix);
        (
            ion,
            if is_suffix { length - bond } else { bond }.min(3),
            bond == 0,
        )
    };
    let mut counts: HashMap<_, [f64; 2]> = HashMap::new();
    for lesson in &lessons {
        for &(bond, ion, sighting) in &lesson.sightings {
            counts.entry(kind(lesson, bond, ion)).or_default()
                [usize::from(sighting == Sighting::Absent)] += 1.0;
        }
    }
    for lesson in &mut lessons {
        let is_kept = |&&(bond, ion, _): &&(u8, u8, Sighting)| {
            let [seen, absent] = counts[&kind(lesson, bond, ion)];
            seen >= LEAST_SHARE_SEEN * (seen + absent)
        };
        lesson.sightings = lesson.sightings.iter().filter(is_kept).copied().collect();
    }
    let weight = (lessons.len() as f64).powf(-0.15);
    lessons.into_iter().map(|lesson| (lesson, weight)).collect()
}
