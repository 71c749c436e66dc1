//! Which charges each spectrum is tried at.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::remote::{Registration, register};
use super::settings::ByStage;
use super::stage::{Context, Stage};
use super::{Activity, Cancelled, Entries, Entry, Goal, Host, Progress, Run, Task};
use crate::charge::{ChargeMixture, ChargeScores, ChargeSigns, label_free_mixture};
use crate::chem::Mass;
use crate::index::{EntryId, FileId, TiVec};
use crate::io::Skip;
use crate::score::Models;
use crate::settings::Method;
use crate::spectrum::{Instrument, MAX_CHARGE, Observation, PEPTIDE_MASS_RANGE, Resolution};

const SPECTRA_A_JOB: usize = 256;
/// A charge at least this likely is tried too, up to so many in all.
const WORTH_TRYING: f32 = 0.05;
const MOST_TRIED: usize = 3;
/// It takes more to be tried beside a charge that the file gives.
const WORTH_CONTRADICTING: f32 = 0.3;

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Charges {
    pub by_entry: TiVec<EntryId, Tried>,
    /// For each file whose charges were in doubt.
    pub mixtures: Vec<(FileId, ChargeMixture)>,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Tried {
    /// Likeliest first.
    pub charges: Vec<u8>,
    /// Why none of them is possible.
    pub skip: Option<Skip>,
}

#[derive(Serialize, Deserialize)]
struct ScoreCharges(Method);

#[derive(Clone, Serialize, Deserialize)]
enum Scored {
    Learned(ChargeScores),
    Classic(ChargeSigns),
}

impl Task for ScoreCharges {
    const NAME: &'static str = "charges";
    type Prepared = (Arc<Models>, Method);
    type Job = Vec<(EntryId, Observation)>;
    type Output = Vec<(EntryId, Scored)>;

    fn prepare(self, models: &Arc<Models>) -> Self::Prepared {
        (models.clone(), self.0)
    }

    fn work((models, method): &Self::Prepared, job: Self::Job) -> Self::Output {
        let score = |observation| match method {
            Method::Learned => Scored::Learned(ChargeScores::new(&models.charge, observation)),
            Method::Classic => Scored::Classic(ChargeSigns::new(observation)),
        };
        job.iter()
            .map(|(entry, observation)| (*entry, score(observation)))
            .collect()
    }
}

impl Stage for Charges {
    type Inputs<'a> = (Entries<'a>, Method);
    const TASKS: &'static [Registration] = &[register::<ScoreCharges>()];

    fn inputs(run: &Run) -> Option<Self::Inputs<'_>> {
        Some((
            run.entries_at(Goal::Instruments)?,
            ByStage::of(run.settings()).charges,
        ))
    }

    async fn compute(
        (entries, method): Self::Inputs<'_>,
        Context { host, .. }: Context<'_, Self, impl Host>,
    ) -> Result<Self, Cancelled> {
        let mut by_entry: TiVec<EntryId, Tried> = entries.iter().map(from_file).collect();
        let open = entries.iter().zip(&by_entry).filter_map(|(entry, tried)| {
            let is_doubted = tried.charges.len() > 1
                || (method == Method::Learned && is_rough(&entry.instrument));
            (is_doubted && tried.skip.is_none()).then_some(entry.id)
        });
        let open = Vec::from_iter(open);
        let jobs = open.chunks(SPECTRA_A_JOB).enumerate().map(|(number, job)| {
            host.progress(Progress {
                activity: Activity::Calibrating,
                done: (number * SPECTRA_A_JOB) as u64,
                total: open.len() as u64,
            });
            let observed = |&entry: &EntryId| Some((entry, entries.at(entry).observation()?));
            job.iter().filter_map(observed).collect()
        });
        let mut by_file: TiVec<FileId, _> =
            vec![(Vec::new(), Vec::new()); entries.store().files().len()].into();
        // Spectra that kill their worker here keep every possible charge.
        host.map(ScoreCharges(method), jobs, |scored| {
            for (entry, scored) in scored.into_iter().flatten() {
                let (learned, classic) = &mut by_file[entries.at(entry).file_id];
                match scored {
                    Scored::Learned(scores) => learned.push((entry, scores)),
                    Scored::Classic(signs) => classic.push((entry, signs)),
                }
            }
        })
        .await?;

        let mut mixtures = Vec::new();
        for (file, (scored, signs)) in by_file.iter_enumerated() {
            mixtures.extend(choose_without_labels(signs, &mut by_entry).map(|own| (file, own)));
            if scored.is_empty() {
                continue;
            }
            let positions = scored.iter().filter_map(|(_, scores)| scores.position());
            let mixture = ChargeMixture::fit(positions.collect());
            for (entry, scores) in scored {
                let charges = &mut by_entry[*entry].charges;
                *charges = choose(&entries.at(*entry), charges, scores, &mixture);
            }
            mixtures.push((file, mixture));
        }
        Ok(Self { by_entry, mixtures })
    }
}

/// An ion trap's survey scan hardly resolves isotopes, so the charges in its files are often guesses.
fn is_rough(instrument: &Instrument) -> bool {
    instrument.resolution == Resolution::Low && !instrument.resolves_isotopes(Mass(1500.0))
}

/// The charges at which the precursor is a peptide within the limits.
fn possible(entry: &Entry, charges: impl Iterator<Item = u8>) -> Vec<u8> {
    let fits = |charge| {
        (entry.heading.precursor_mz)
            .is_some_and(|mz| PEPTIDE_MASS_RANGE.contains(&mz.mass(charge).0))
    };
    charges
        .filter(|&charge| charge <= MAX_CHARGE && fits(charge))
        .collect()
}

/// The file's charges, or else the survey scan's, or else all, as far as they are possible.
fn from_file(entry: Entry) -> Tried {
    let given = entry
        .heading
        .file_charges
        .iter()
        .map(|charge| charge.unsigned_abs());
    let mut given = Vec::from_iter(given.filter(|&charge| charge > 0));
    given.extend(entry.spectrum().and_then(|own| own.survey.charge));
    given.sort_unstable();
    given.dedup();
    let (charges, skip) = match given[..] {
        _ if entry.observed_precursor().is_none() => (given, None),
        [lowest, ..] if lowest > MAX_CHARGE => (given, Some(Skip::HighCharge)),
        _ => {
            let is_open = |charge: &u8| given.is_empty() || given.contains(charge);
            match possible(&entry, (1..=MAX_CHARGE).filter(is_open)) {
                none if none.is_empty() => (given, Some(Skip::MassOutOfRange)),
                some => (some, None),
            }
        }
    };
    Tried { charges, skip }
}

fn choose(
    entry: &Entry,
    charges: &[u8],
    scores: &ChargeScores,
    mixture: &ChargeMixture,
) -> Vec<u8> {
    if let [given] = *charges {
        let ranked = scores.probabilities(mixture, &possible(entry, 1..=MAX_CHARGE));
        let other = (ranked.iter())
            .find(|&&(charge, chance)| charge != given && chance >= WORTH_CONTRADICTING);
        return [given]
            .into_iter()
            .chain(other.map(|&(charge, _)| charge))
            .collect();
    }
    let ranked = scores.probabilities(mixture, charges);
    let likely = ranked.iter().filter(|&&(_, chance)| chance >= WORTH_TRYING);
    let tried = ranked.iter().take(likely.count().clamp(1, MOST_TRIED));
    tried.map(|&(charge, _)| charge).collect()
}

/// For the spectra of one file. Without a mixture both 2+ and 3+ are tried. Others are only where the file or the mass
/// rules out every likely one.
fn choose_without_labels(
    signs: &[(EntryId, ChargeSigns)],
    by_entry: &mut TiVec<EntryId, Tried>,
) -> Option<ChargeMixture> {
    let (of_three, mixture) =
        label_free_mixture(&Vec::from_iter(signs.iter().map(|own| own.1))).unzip();
    for (place, (entry, signs)) in signs.iter().enumerate() {
        let three = of_three.as_ref().map_or(0.5, |own| own[place]);
        let mut ranked = [
            (2, 1.0 - three),
            (3, three),
            (1, if signs.may_be_single { 0.5 } else { 0.0 }),
        ];
        ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
        let charges = &mut by_entry[*entry].charges;
        let likely = ranked
            .iter()
            .filter(|own| own.1 >= WORTH_TRYING && charges.contains(&own.0));
        match Vec::from_iter(likely.map(|own| own.0)) {
            none if none.is_empty() => charges.truncate(MOST_TRIED),
            likely => *charges = likely,
        }
    }
    mixture
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chem::{Mz, Tolerance};
    use crate::search::Query;

    #[test]
    fn all_stages_agree_on_what_tells_isotopes_apart() {
        for (daltons, resolves) in [(0.39, true), (0.42, false)] {
            let instrument = Instrument {
                precursor_tolerance: Tolerance::Da(daltons),
                ..Instrument::typical(Resolution::Low)
            };
            let observation = Observation {
                peaks: Vec::new().into(),
                precursor_mz: Mz(600.0),
                instrument,
            };
            assert_eq!(instrument.resolves_isotopes(Mass(1200.0)), resolves);
            assert_eq!(Query::new(&observation, 2).is_accurate(), resolves);
            assert_eq!(is_rough(&instrument), !resolves);
        }
    }
}
