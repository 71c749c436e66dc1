//! Which charges each spectrum is tried at.

use serde::{Deserialize, Serialize};

use super::remote::{Registration, register};
use super::{Activity, Cancelled, Entry, Host, Progress, Run, Skip, Task};
use crate::charge::{ChargeMixture, ChargeScores};
use crate::spectrum::{Instrument, MAX_CHARGE, Observation, PEPTIDE_MASS_RANGE, Resolution};

pub(super) const TASKS: &[Registration] = &[register::<ScoreCharges>()];

const SPECTRA_A_JOB: usize = 256;
/// A charge at least this likely is tried too, up to so many in all.
const WORTH_TRYING: f32 = 0.05;
const MOST_TRIED: usize = 3;
/// It takes more to be tried beside a charge that the file gives.
const WORTH_CONTRADICTING: f32 = 0.3;

#[derive(Serialize, Deserialize)]
struct ScoreCharges;

impl Task for ScoreCharges {
    const NAME: &'static str = "charges";
    type Prepared = ();
    type Job = Vec<(usize, Observation)>;
    type Output = Vec<(usize, ChargeScores)>;

    fn prepare(self) {}

    fn work((): &(), job: Self::Job) -> Self::Output {
        job.iter()
            .map(|(entry, observation)| {
                (
                    *entry,
                    ChargeScores::new(&crate::score::Models::shipped().charge, observation),
                )
            })
            .collect()
    }
}

pub(super) async fn assign_charges(run: &mut Run, host: &impl Host) -> Result<(), Cancelled> {
    run.entries.iter_mut().for_each(take_file_charges);
    let is_open = |&index: &usize| {
        let entry = &run.entries[index];
        let is_doubted = entry.charges.len() > 1 || is_rough(&entry.instrument(&run.files));
        entry.skip.is_none() && !entry.spectrum.peaks.is_empty() && is_doubted
    };
    let open: Vec<usize> = (0..run.entries.len()).filter(is_open).collect();
    let jobs = open
        .chunks(SPECTRA_A_JOB)
        .enumerate()
        .map(|(number, entries)| {
            let (done, total) = ((number * SPECTRA_A_JOB) as u64, open.len() as u64);
            host.progress(Progress {
                activity: Activity::Calibrating,
                done,
                total,
            });
            (entries
                .iter()
                .filter_map(|&index| Some((index, run.entries[index].observation(&run.files)?))))
            .collect()
        });
    let mut by_file = vec![Vec::new(); run.files.len()];
    // Spectra that kill their worker here keep every possible charge.
    host.map(ScoreCharges, jobs, |scored| {
        scored
            .into_iter()
            .flatten()
            .for_each(|scored| by_file[run.entries[scored.0].file].push(scored));
    })
    .await?;

    run.charge_mixtures.clear();
    for (file, scored) in by_file
        .into_iter()
        .enumerate()
        .filter(|(_, scored)| !scored.is_empty())
    {
        let mixture = ChargeMixture::fit(
            file,
            scored
                .iter()
                .filter_map(|(_, scores)| scores.position())
                .collect(),
        );
        scored
            .iter()
            .for_each(|(index, scores)| choose(&mut run.entries[*index], scores, &mixture));
        run.charge_mixtures.push(mixture);
    }
    Ok(())
}

/// An ion trap's survey scan hardly resolves isotopes, so the charges in its files are often guesses.
fn is_rough(instrument: &Instrument) -> bool {
    instrument.resolution == Resolution::Low && instrument.precursor_tolerance.at(1500.0) > 0.45
}

/// The charges at which the precursor is a peptide within the limits.
fn possible(entry: &Entry, charges: impl Iterator<Item = u8>) -> Vec<u8> {
    let fits = |charge| {
        (entry.spectrum.precursor_mz)
            .is_some_and(|mz| PEPTIDE_MASS_RANGE.contains(&mz.mass(charge).0))
    };
    charges
        .filter(|&charge| charge <= MAX_CHARGE && fits(charge))
        .collect()
}

/// Starts from the file's charges, or all where it gives none, and skips the entry if none of them is possible.
fn take_file_charges(entry: &mut Entry) {
    entry.skip.take_if(|skip| !skip.is_from_file());
    let given = entry
        .spectrum
        .file_charges
        .iter()
        .map(|charge| charge.unsigned_abs());
    entry.charges = given.filter(|&charge| charge > 0).collect();
    entry.charges.sort_unstable();
    entry.charges.dedup();
    if entry.skip.is_some() || entry.spectrum.peaks.is_empty() {
        return;
    }
    let charges = match entry.charges[..] {
        [] => possible(entry, 1..=MAX_CHARGE),
        _ => possible(entry, entry.charges.iter().copied()),
    };
    if !charges.is_empty() {
        entry.charges = charges;
    } else if entry
        .charges
        .first()
        .is_some_and(|&lowest| lowest > MAX_CHARGE)
    {
        entry.skip = Some(Skip::HighCharge);
    } else {
        entry.skip = Some(Skip::MassOutOfRange);
    }
}

fn choose(entry: &mut Entry, scores: &ChargeScores, mixture: &ChargeMixture) {
    if let [given] = entry.charges[..] {
        let ranked = scores.probabilities(mixture, &possible(entry, 1..=MAX_CHARGE));
        let other = ranked
            .iter()
            .find(|&&(charge, chance)| charge != given && chance >= WORTH_CONTRADICTING);
        entry.charges.extend(other.map(|&(charge, _)| charge));
    } else {
        let ranked = scores.probabilities(mixture, &entry.charges);
        let likely = ranked
            .iter()
            .filter(|&&(_, chance)| chance >= WORTH_TRYING)
            .count();
        entry.charges = ranked
            .iter()
            .take(likely.clamp(1, MOST_TRIED))
            .map(|&(charge, _)| charge)
            .collect();
    }
}
