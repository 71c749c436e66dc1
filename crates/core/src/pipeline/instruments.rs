//! Estimates the instrument for each kind of spectrum in each file, from a pilot run on the clearest ones.

use std::cmp::Reverse;
use std::collections::BTreeMap;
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
use crate::index::{EntryId, FileId, TiVec};
use crate::io::FileSpectrum;
use crate::score::Models;
use crate::spectrum::{Analyser, Instrument, Observation, Resolution, Spectrum};
use crate::store::{Record, Store};

const MOST_SURVEYED: usize = 1000;
const PILOT_SPECTRA: usize = 32;
/// Fewer tiny files than this may each come from another instrument.
const LEAST_CROWD: usize = 8;
/// A read whose residues are less sure than this, on average, says little of the instrument.
const LEAST_TRUST: f32 = 0.55;

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Instruments {
    /// One for each kind of spectrum in the file, the commonest first.
    pub by_file: TiVec<FileId, Vec<Instrument>>,
    /// Which of its file's an entry has.
    pub by_entry: TiVec<EntryId, u8>,
}

/// The spectra of one file that one analyser measured.
struct Kind<'a> {
    file: FileId,
    is_trap: bool,
    entries: Vec<(EntryId, &'a Spectrum)>,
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

/// What the spectra tell before any is sequenced.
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

/// Also gives the spectra of the pilot run.
fn survey(
    spectra: &[&Spectrum],
    is_trap: bool,
    settings: &InstrumentSettings,
) -> (Survey, Vec<SpectrumGroup>) {
    let sample = spectra
        .iter()
        .step_by(spectra.len().div_ceil(MOST_SURVEYED).max(1));
    let mut sample: Vec<(&Spectrum, Ladders)> = sample
        .map(|spectrum| (*spectrum, Ladders::of(&spectrum.peaks)))
        .collect();
    // Early time-of-flight tubes were as coarse as traps, so only a trap's name settles it.
    let resolution = if is_trap {
        Resolution::Low
    } else {
        Ladders::resolution(sample.iter().map(|(_, ladders)| ladders))
    };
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
        Reverse(ladders.rungs(resolution) * (1 + u32::from(is_easy)))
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

/// By file, and within a file the commonest first.
fn kinds(store: &Store) -> Vec<Kind<'_>> {
    let mut kinds: BTreeMap<(FileId, bool), Vec<_>> = BTreeMap::new();
    for (entry, (file, record)) in store.records().iter_enumerated() {
        if let Record::Spectrum(FileSpectrum {
            spectrum,
            skip: None,
        }) = record
            && store.skip(entry).is_none()
        {
            let analyser = spectrum.acquisition.analyser;
            let is_trap = matches!(analyser, Some(Analyser::IonTrap | Analyser::Quadrupole));
            kinds
                .entry((*file, is_trap))
                .or_default()
                .push((entry, spectrum));
        }
    }
    let kind = |((file, is_trap), entries)| Kind {
        file,
        is_trap,
        entries,
    };
    let mut kinds = Vec::from_iter(kinds.into_iter().map(kind));
    kinds.sort_by_key(|kind| (kind.file, Reverse(kind.entries.len())));
    kinds
}

/// The places of the kinds that share one estimate. A crowd of tiny files of one format and enzyme, such as a folder
/// of DTA files, is taken for one run, since none of them shows enough alone.
fn runs_of_kinds(store: &Store, kinds: &[Kind]) -> Vec<Vec<usize>> {
    let likeness = |kind: &Kind| {
        let file = &store.files()[kind.file];
        (file.format, file.enzyme, kind.is_trap)
    };
    let mut runs = Vec::new();
    let mut tiny: Vec<Vec<usize>> = Vec::new();
    for (place, kind) in kinds.iter().enumerate() {
        let is_alike = |crowd: &&mut Vec<usize>| likeness(&kinds[crowd[0]]) == likeness(kind);
        match (kind.entries.len(), tiny.iter_mut().find(is_alike)) {
            (LEAST_READS.., _) => runs.push(vec![place]),
            (_, Some(crowd)) => crowd.push(place),
            (_, None) => tiny.push(vec![place]),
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
        let kinds = kinds(store);
        let runs = runs_of_kinds(store, &kinds);
        let (mut surveys, mut pilots) = (Vec::new(), Vec::new());
        for (run, places) in runs.iter().enumerate() {
            let own = places.iter().flat_map(|&place| &kinds[place].entries);
            let spectra = Vec::from_iter(own.map(|&(_, spectrum)| spectrum));
            let (survey, pilot) = survey(&spectra, kinds[places[0]].is_trap, &settings);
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
            (store.files()[kinds[runs[*run][0]].file].enzyme).unwrap_or(settings.chemistry.enzyme)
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
        let mut by_kind = BTreeMap::new();
        for ((places, survey), errors) in runs.into_iter().zip(surveys).zip(errors) {
            let instrument = as_set(survey.instrument(&errors), &settings);
            by_kind.extend(places.into_iter().map(|place| (place, instrument)));
        }
        let mut instruments = Self {
            by_file: vec![Vec::new(); store.files().len()].into(),
            by_entry: vec![0; store.records().len()].into(),
        };
        for (kind, instrument) in kinds.iter().zip(by_kind.into_values()) {
            let of_file = &mut instruments.by_file[kind.file];
            (kind.entries.iter())
                .for_each(|&(entry, _)| instruments.by_entry[entry] = of_file.len() as u8);
            of_file.push(instrument);
        }
        Ok(instruments)
    }
}
