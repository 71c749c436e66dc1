//! Estimates each file's instrument from a pilot run on its clearest spectra.

use serde::{Deserialize, Serialize};

use crate::chem::{Chemistry, Tolerance};
use crate::denovo::accuracy::{
    Errors, Ladders, fit_instrument, precursors_repeat_exactly, unknown_instrument,
};
use crate::denovo::{Effort, Query, Sequencer};
use crate::pipeline::{Activity, Cancelled, Host, Progress, Run, Skip, Task};
use crate::settings::Settings;
use crate::spectrum::{Instrument, Observation, Resolution, Spectrum};

const MOST_SURVEYED: usize = 1000;
const PILOT_SPECTRA: usize = 32;
/// A read whose residues are less sure than this, on average, says little of the instrument.
const LEAST_TRUST: f32 = 0.55;

#[derive(Serialize, Deserialize)]
pub struct Pilot(Chemistry);

impl Task for Pilot {
    const NAME: &'static str = "pilot";
    type Prepared = Sequencer;
    type Job = Query;
    type Output = Option<Errors>;

    fn prepare(self) -> Sequencer {
        Sequencer::new(&self.0)
    }

    fn work(sequencer: &Sequencer, query: Query) -> Option<Errors> {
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
fn survey(spectra: &[&Spectrum], settings: &Settings) -> (Survey, Vec<Query>) {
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
        Some(Query::alone(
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

pub async fn estimate_instruments(run: &mut Run, host: &impl Host) -> Result<(), Cancelled> {
    let mut by_file: Vec<Vec<&Spectrum>> = vec![Vec::new(); run.files.len()];
    for entry in run.entries.iter().filter(|entry| {
        !entry.skip.is_some_and(Skip::is_from_file) && !entry.spectrum.peaks.is_empty()
    }) {
        by_file[entry.file].push(&entry.spectrum);
    }
    let (mut surveys, mut queries, mut files) = (Vec::new(), Vec::new(), Vec::new());
    for (file, spectra) in by_file.iter().enumerate() {
        let (survey, pilot) = survey(spectra, &run.settings);
        surveys.push((!spectra.is_empty()).then_some(survey));
        files.extend(pilot.iter().map(|_| file));
        queries.extend(pilot);
        host.pause().await?;
    }
    let mut errors: Vec<Vec<Errors>> = vec![Vec::new(); run.files.len()];
    let mut done = 0;
    let collect = |output: Result<Option<Errors>, _>| {
        errors[files[done]].extend(
            output
                .ok()
                .flatten()
                .filter(|read| read.trust >= LEAST_TRUST),
        );
        done += 1;
        host.progress(Progress {
            activity: Activity::Calibrating,
            done: done as u64,
            total: files.len() as u64,
        });
    };
    host.map(
        Pilot(run.settings.chemistry.clone()),
        queries.into_iter(),
        collect,
    )
    .await?;
    for ((file, survey), errors) in run.files.iter_mut().zip(surveys).zip(errors) {
        file.instrument = survey.map(|survey| as_set(survey.instrument(&errors), &run.settings));
    }
    Ok(())
}
