//! Estimates each file's instrument from a pilot run on its clearest spectra.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::remote::{Registration, register};
use super::settings::{ByStage, InstrumentSettings};
use super::stage::{Context, Stage};
use super::{Activity, Cancelled, Host, Progress, Run, Task};
use crate::chem::{Chemistry, Enzyme, Tolerance};
use crate::denovo::accuracy::{
    Errors, LEAST_READS, Ladders, fit_instrument, precursors_repeat_exactly, unknown_instrument,
};
use crate::denovo::{Effort, Sequencer, SpectrumGroup};
use crate::index::{FileId, TiSlice, TiVec};
use crate::io::FileSpectrum;
use crate::score::Models;
use crate::spectrum::{Instrument, Observation, Resolution, Spectrum};
use crate::store::{Record, Store};

const MOST_SURVEYED: usize = 1000;
const PILOT_SPECTRA: usize = 32;
/// Fewer tiny files than this may each come from another instrument.
const LEAST_CROWD: usize = 8;
/// A read whose residues are less sure than this, on average, says little of the instrument.
const LEAST_TRUST: f32 = 0.55;

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Instruments {
    /// `None` for a file without spectra.
    pub by_file: TiVec<FileId, Option<Instrument>>,
}

#[derive(Serialize, Deserialize)]
struct Pilot(Chemistry);

impl Task for Pilot {
    const NAME: &'static str = "pilot";
    type Prepared = Sequencer;
    type Job = SpectrumGroup;
    type Output = Option<Errors>;

    fn prepare(self, models: &Arc<Models>) -> Sequencer {
        Sequencer::new(models, &self.0)
    }

    fn work(sequencer: &Sequencer, spectra: SpectrumGroup) -> Option<Errors> {
        let readings = sequencer.sequence(&spectra, Effort::QUICK, 1);
        Some(Errors::new(
            &spectra.members[0],
            readings.first()?.candidates.first()?,
        ))
    }
}

/// What the user gave wins over what was estimated.
fn as_set(instrument: Instrument, settings: &InstrumentSettings) -> Instrument {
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

/// Also gives the spectra of the file's pilot run.
fn survey(spectra: &[&Spectrum], settings: &InstrumentSettings) -> (Survey, Vec<SpectrumGroup>) {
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
    let alone = |(spectrum, _): &(&Spectrum, Ladders)| {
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
            .filter_map(alone)
            .take(PILOT_SPECTRA)
            .collect(),
    )
}

/// The files that share one estimate. A crowd of tiny files of one format and enzyme, such as a folder of DTA files, is taken
/// for one run, since none of them shows enough alone.
fn runs_of_files(store: &Store, by_file: &TiSlice<FileId, Vec<&Spectrum>>) -> Vec<Vec<FileId>> {
    let mut runs = Vec::new();
    let kind = |file: FileId| (store.files()[file].format, store.files()[file].enzyme);
    let mut tiny: Vec<Vec<FileId>> = Vec::new();
    for (file, spectra) in by_file.iter_enumerated() {
        let is_alike = |crowd: &&mut Vec<FileId>| kind(crowd[0]) == kind(file);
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
        runs.extend(crowd.chunks(size).map(<[FileId]>::to_vec));
    }
    runs
}

impl Stage for Instruments {
    type Inputs<'a> = (&'a Store, InstrumentSettings);
    const TASKS: &'static [Registration] = &[register::<Pilot>()];

    fn inputs(run: &Run) -> Option<Self::Inputs<'_>> {
        Some((run.store(), ByStage::of(run.settings()).instruments))
    }

    async fn compute(
        (store, settings): Self::Inputs<'_>,
        Context { host, .. }: Context<'_, Self, impl Host>,
    ) -> Result<Self, Cancelled> {
        let mut spectra: TiVec<FileId, _> = vec![Vec::new(); store.files().len()].into();
        for (file, record) in store.records().iter() {
            if let Record::Spectrum(FileSpectrum {
                spectrum,
                skip: None,
            }) = record
            {
                spectra[*file].push(spectrum);
            }
        }
        let runs = runs_of_files(store, &spectra);
        let (mut surveys, mut pilots) = (Vec::new(), Vec::new());
        for (run, files) in runs.iter().enumerate() {
            let own = files.iter().flat_map(|&file| &spectra[file]).copied();
            let (survey, pilot) = survey(&Vec::from_iter(own), &settings);
            surveys.push(survey);
            pilots.extend(pilot.into_iter().map(|spectrum| (run, spectrum)));
            host.pause().await?;
        }
        let mut errors: Vec<Vec<Errors>> = vec![Vec::new(); runs.len()];
        let mut progress = Progress {
            activity: Activity::Calibrating,
            done: 0,
            total: pilots.len() as u64,
        };
        let enzyme_of = |(run, _): &(usize, SpectrumGroup)| {
            (store.files()[runs[*run][0]].enzyme).unwrap_or(settings.chemistry.enzyme)
        };
        for (enzyme, pilots) in Enzyme::partition(pilots, enzyme_of) {
            let (owners, jobs): (Vec<usize>, Vec<SpectrumGroup>) = pilots.into_iter().unzip();
            let mut owners = owners.into_iter();
            let collect = |output: Result<Option<Errors>, _>| {
                let Some(owner) = owners.next() else { return };
                let read = output.ok().flatten();
                errors[owner].extend(read.filter(|read| read.trust >= LEAST_TRUST));
                progress.done += 1;
                host.progress(progress);
            };
            let task = Pilot(settings.chemistry.with_enzyme(enzyme));
            host.map(task, jobs.into_iter(), collect).await?;
        }
        let mut by_file: TiVec<FileId, _> = vec![None; store.files().len()].into();
        for ((files, survey), errors) in runs.into_iter().zip(surveys).zip(errors) {
            let instrument = as_set(survey.instrument(&errors), &settings);
            (files.into_iter()).for_each(|file| by_file[file] = Some(instrument));
        }
        Ok(Self { by_file })
    }
}
