//! Estimates the instrument for each kind of spectrum in each file, from a pilot run on the clearest ones.

mod accuracies;
mod kinds;

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub use accuracies::Accuracy;
use kinds::{Kind, kinds};

use super::remote::{Registration, register};
use super::settings::{ByStage, InstrumentSettings};
use super::stage::{Context, Stage};
use super::{Activity, Cancelled, Host, Progress, Run, Task};
use crate::chem::{Chemistry, Tolerance};
use crate::denovo::accuracy::{
    Errors, LEAST_READS, Ladders, fit_instrument, precursors_have_peptide_defects,
    precursors_repeat_exactly, unknown_instrument,
};
use crate::denovo::{Effort, Sequencer, SpectrumGroup};
use crate::index::{EntryId, FileId, TiVec};
use crate::score::Models;
use crate::shifts::{self, IonCensus};
use crate::spectrum::{Instrument, Observation, Spectrum};
use crate::store::Store;

const MOST_SURVEYED: usize = 1000;
const PILOT_SPECTRA: usize = 32;
/// A modification on fewer spectra than this leaves the pilot enough others.
const COMMON_SHARE: f32 = 0.25;
/// A read whose residues are less sure than this, on average, says little of the instrument.
const LEAST_TRUST: f32 = 0.55;
/// At low resolution a read can choose the peaks that fit it, so the errors of the pilot run are too small.
const LEAST_FRAGMENT_DALTONS: f64 = 0.45;

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Instruments {
    /// One for each kind of spectrum in the file, the commonest first.
    pub by_file: TiVec<FileId, Vec<Instrument>>,
    /// Which of its file's an entry has.
    pub by_entry: TiVec<EntryId, u8>,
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

/// Spectra from all through the file.
fn sample<'a>(kind: &Kind<'a>) -> impl Iterator<Item = &'a Spectrum> {
    let step = kind.members.len().div_ceil(MOST_SURVEYED);
    (kind.members.iter().step_by(step)).map(|member| member.spectrum)
}

/// From the errors of the pilot run's confident reads, and from what else shows the precursors to be accurate.
fn estimate(kind: &Kind, reads: &[Errors]) -> Instrument {
    let mut instrument = fit_instrument(kind.resolution, reads);
    if let Tolerance::Da(daltons) = &mut instrument.fragment_tolerance {
        *daltons = daltons.max(LEAST_FRAGMENT_DALTONS);
    }
    let mass = |spectrum: &Spectrum| Some(spectrum.precursor_mz?.mass(spectrum.known_charge()?));
    let is_unread = reads.len() < LEAST_READS;
    if matches!(instrument.precursor_tolerance, Tolerance::Da(_))
        && (precursors_repeat_exactly(sample(kind).filter_map(|spectrum| spectrum.precursor_mz))
            || is_unread && kind.is_of_hybrid
            || is_unread && precursors_have_peptide_defects(sample(kind).filter_map(mass)))
    {
        instrument.precursor_tolerance = Instrument::typical(kind.resolution).precursor_tolerance;
    }
    instrument
}

/// The clearest spectra, with wide tolerances.
fn pilot_spectra(kind: &Kind, settings: &InstrumentSettings) -> Vec<SpectrumGroup> {
    let resolution = kind.resolution;
    let mut sample = Vec::from_iter(
        sample(kind).map(|spectrum| (spectrum, Ladders::of(&spectrum.peaks.load()))),
    );
    let charges = |spectrum: &Spectrum| {
        spectrum
            .known_charge()
            .map_or(vec![2, 3], |charge| vec![charge])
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
            peaks: spectrum.peaks.load(),
            precursor_mz: spectrum.precursor_mz?,
            instrument,
        };
        Some(SpectrumGroup::alone(
            observation,
            &charges(spectrum),
            settings.chemistry.labels.channels().len(),
        ))
    };
    (sample.iter().filter_map(alone).take(PILOT_SPECTRA)).collect()
}

/// Without a modification that much of the sample has, the pilot's reads are wrong by hundredths of a dalton, and the
/// instrument would get the blame. So the pilot also takes those that diagnostic ions show.
fn pilot_chemistry(kind: &Kind, settings: &InstrumentSettings, store: &Store) -> Chemistry {
    let enzyme = store.files()[kind.members[0].file].enzyme;
    let mut chemistry =
        (settings.chemistry).with_enzyme(enzyme.unwrap_or(settings.chemistry.enzyme));
    let (mut census, instrument) = (
        IonCensus::default(),
        as_set(unknown_instrument(kind.resolution), settings),
    );
    for (number, spectrum) in sample(kind).enumerate() {
        let charge = spectrum
            .file_charges
            .first()
            .map(|charge| charge.unsigned_abs());
        census.add(
            number.into(),
            &spectrum.peaks.load(),
            spectrum.precursor_mz.zip(charge),
            &instrument,
        );
    }
    let ions = census.undeclared(&chemistry);
    let spectra = sample(kind).count();
    for shift in shifts::census(&[], &ions, &[], &settings.chemistry) {
        let is_common = shift.entries.len() as f32 >= COMMON_SHARE * spectra as f32;
        if let Some(advice) = shift.advice(spectra, &chemistry).filter(|_| is_common) {
            chemistry = advice.chemistry;
        }
    }
    chemistry
}

impl Instruments {
    fn new(store: &Store, kinds: &[Kind], estimates: &[Instrument]) -> Self {
        let mut parts: BTreeMap<(FileId, usize), Vec<EntryId>> = BTreeMap::new();
        for (place, kind) in kinds.iter().enumerate() {
            for member in &kind.members {
                (parts.entry((member.file, place)).or_default()).push(member.entry);
            }
        }
        let mut parts = Vec::from_iter(parts);
        parts.sort_by_key(|(_, entries)| Reverse(entries.len()));
        let mut all = Self {
            by_file: vec![Vec::new(); store.files().len()].into(),
            by_entry: vec![0; store.records().len()].into(),
        };
        for ((file, place), entries) in parts {
            let of_file = &mut all.by_file[file];
            (entries.into_iter()).for_each(|entry| all.by_entry[entry] = of_file.len() as u8);
            of_file.push(estimates[place]);
        }
        all
    }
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
        let kinds = kinds(store, host).await?;
        // Those of one chemistry run together, each spectrum with the place of its kind.
        let mut pilots: Vec<(Chemistry, Vec<(usize, SpectrumGroup)>)> = Vec::new();
        for (place, kind) in kinds.iter().enumerate() {
            let spectra = pilot_spectra(kind, &settings)
                .into_iter()
                .map(|own| (place, own));
            let chemistry = pilot_chemistry(kind, &settings, store);
            match pilots.iter_mut().find(|own| own.0 == chemistry) {
                Some(known) => known.1.extend(spectra),
                None => pilots.push((chemistry, spectra.collect())),
            }
            host.pause().await?;
        }
        let mut errors: Vec<Vec<Errors>> = vec![Vec::new(); kinds.len()];
        let mut progress = Progress {
            activity: Activity::Calibrating,
            done: 0,
            total: pilots.iter().map(|own| own.1.len() as u64).sum(),
        };
        for (chemistry, pilots) in pilots {
            let (owners, jobs): (Vec<usize>, Vec<SpectrumGroup>) = pilots.into_iter().unzip();
            let mut owners = owners.into_iter();
            let collect = |output: Result<Option<Errors>, _>| {
                let Some(owner) = owners.next() else { return };
                let read = output.ok().flatten();
                errors[owner].extend(read.filter(|read| read.trust >= LEAST_TRUST));
                progress.done += 1;
                host.progress(progress);
            };
            host.map(Pilot(chemistry), jobs.into_iter(), collect)
                .await?;
        }
        let estimates = (kinds.iter().zip(&errors))
            .map(|(kind, reads)| as_set(estimate(kind, reads), &settings));
        Ok(Self::new(store, &kinds, &Vec::from_iter(estimates)))
    }
}
