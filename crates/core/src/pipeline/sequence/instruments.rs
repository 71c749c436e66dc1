//! Estimates each file's instrument from a pilot run on its clearest spectra.

use serde::{Deserialize, Serialize};

use crate::chem::{Chemistry, Tolerance};
use crate::denovo::accuracy::{
    Errors, LEAST_READS, Ladders, fit_instrument, precursors_repeat_exactly, unknown_instrument,
};
use crate::denovo::{Effort, Sequencer, SpectrumGroup};
use crate::pipeline::{Activity, Cancelled, Host, InputFile, Progress, Run, Skip, Task};
use crate::settings::Settings;
use crate::spectrum::{Instrument, Observation, Resolution, Spectrum};

const MOST_SURVEYED: usize = 1000;
const PILOT_SPECTRA: usize = 32;
/// Fewer tiny files than this may each come from another instrument.
const LEAST_CROWD: usize = 8;
/// A read whose residues are less sure than this, on average, says little of the instrument.
const LEAST_TRUST: f32 = 0.55;

#[derive(Serialize, Deserialize)]
pub struct Pilot(Chemistry);

impl Task for Pilot {
    const NAME: &'static str = "pilot";
    type Prepared = Sequencer;
    type Job = SpectrumGroup;
    type Output = Option<Errors>;

    fn prepare(self) -> Sequencer {
        Sequencer::new(crate::score::Models::shipped(), &self.0)
    }

    fn work(sequencer: &Sequencer, query: SpectrumGroup) -> Option<Errors> {
        let readings = sequencer.sequence(&query, Effort::QUICK, 1);
        Some(Errors::new(
            &query.members[0],
            readings.first()?.candidates.first()?,
        ))
    }
}

/// What the user gave wins over what was estimated.
fn as_set(instrument: Instrument, settings: &Settings) -> Instrument {
    Instrument {
        precursor_tolerance: settings
            .precursor_tolerance
            .unwrap_or(instrument.precursor_tolerance),
        fragment_tolerance: settings
            .fragment_tolerance
            .unwrap_or(instrument.fragment_tolerance),
        ..instrument
    }
}

/// What a file's spectra tell before any is sequenced.
struct Survey {
    resolution: Resolution,
    has_accurate_precursors: bool,
}

impl Survey {
    fn instrument(&self, reads: &[Errors]) -> Instrument {
        let mut instrument = fit_instrument(self.resolution, reads);
        if self.has_accurate_precursors
            && matches!(instrument.precursor_tolerance, Tolerance::Da(_))
        {
            instrument.precursor_tolerance =
                Instrument::typical(self.resolution).precursor_tolerance;
        }
        instrument
    }
}

/// Also gives the queries of the file's pilot run.
fn survey(spectra: &[&Spectrum], settings: &Settings) -> (Survey, Vec<SpectrumGroup>) {
    let sample = spectra
        .iter()
        .step_by(spectra.len().div_ceil(MOST_SURVEYED).max(1));
    let mut sample: Vec<(&Spectrum, Ladders)> = sample
        .map(|spectrum| (*spectrum, Ladders::of(&spectrum.peaks)))
        .collect();
    let resolution = Ladders::resolution(sample.iter().map(|(_, ladders)| ladders));
    let has_accurate_precursors = precursors_repeat_exactly(
        sample
            .iter()
            .filter_map(|(spectrum, _)| spectrum.precursor_mz),
    );
    let charges = |spectrum: &Spectrum| match spectrum.file_charges[..] {
        [charge] => vec![charge.unsigned_abs()],
        _ => vec![2, 3],
    };
    // Short, doubly charged peptides are read right most often.
    sample.sort_by_key(|(spectrum, ladders)| {
        let is_easy =
            charges(spectrum)[0] == 2 && spectrum.precursor_mz.is_some_and(|mz| mz.0 < 900.0);
        std::cmp::Reverse(ladders.rungs(resolution) * (1 + u32::from(is_easy)))
    });
    let instrument = as_set(unknown_instrument(resolution), settings);
    let query = |(spectrum, _): &(&Spectrum, Ladders)| {
        let observation = Observation {
            peaks: spectrum.peaks.clone(),
            precursor_mz: spectrum.precursor_mz?,
            instrument,
        };
        Some(SpectrumGroup::alone(
            observation,
            &charges(spectrum),
            settings.chemistry.labels.channels().len(),
        ))
    };
    (
        Survey {
            resolution,
            has_accurate_precursors,
        },
        sample
            .iter()
            .filter_map(query)
            .take(PILOT_SPECTRA)
            .collect(),
    )
}

/// The files that share one estimate. A crowd of tiny files of one format, such as a folder of DTA files, is taken
/// for one run, since none of them shows enough alone.
fn runs_of_files(files: &[InputFile], by_file: &[Vec<&Spectrum>]) -> Vec<Vec<usize>> {
    let mut runs = Vec::new();
    let mut tiny: Vec<Vec<usize>> = Vec::new();
    for (file, spectra) in by_file.iter().enumerate() {
        let is_alike = |crowd: &&mut Vec<usize>| files[crowd[0]].format == files[file].format;
        match (spectra.len(), tiny.iter_mut().find(is_alike)) {
            (0, _) => {}
            (LEAST_READS.., _) => runs.push(vec![file]),
            (_, Some(crowd)) => crowd.push(file),
            (_, None) => tiny.push(vec![file]),
        }
    }
    for crowd in tiny {
        let size = if crowd.len() < LEAST_CROWD {
            1
        } else {
            crowd.len()
        };
        runs.extend(crowd.chunks(size).map(<[usize]>::to_vec));
    }
    runs
}

pub async fn estimate_instruments(run: &mut Run, host: &impl Host) -> Result<(), Cancelled> {
    let mut by_file: Vec<Vec<&Spectrum>> = vec![Vec::new(); run.files.len()];
    for entry in run.entries.iter().filter(|entry| {
        !entry.skip.is_some_and(Skip::is_from_file) && !entry.spectrum.peaks.is_empty()
    }) {
        by_file[entry.file].push(&entry.spectrum);
    }
    let runs = runs_of_files(&run.files, &by_file);
    let (mut surveys, mut queries, mut owners) = (Vec::new(), Vec::new(), Vec::new());
    for (number, files) in runs.iter().enumerate() {
        let spectra = files.iter().flat_map(|&file| &by_file[file]).copied();
        let (survey, pilot) = survey(&spectra.collect::<Vec<_>>(), &run.settings);
        surveys.push(survey);
        owners.extend(pilot.iter().map(|_| number));
        queries.extend(pilot);
        host.pause().await?;
    }
    let mut errors: Vec<Vec<Errors>> = vec![Vec::new(); runs.len()];
    let mut done = 0;
    let collect = |output: Result<Option<Errors>, _>| {
        errors[owners[done]].extend(
            output
                .ok()
                .flatten()
                .filter(|read| read.trust >= LEAST_TRUST),
        );
        done += 1;
        host.progress(Progress {
            activity: Activity::Calibrating,
            done: done as u64,
            total: owners.len() as u64,
        });
    };
    host.map(
        Pilot(run.settings.chemistry.clone()),
        queries.into_iter(),
        collect,
    )
    .await?;
    run.files.iter_mut().for_each(|file| file.instrument = None);
    for ((files, survey), errors) in runs.into_iter().zip(surveys).zip(errors) {
        let instrument = as_set(survey.instrument(&errors), &run.settings);
        for file in files {
            run.files[file].instrument = Some(instrument);
        }
    }
    Ok(())
}
