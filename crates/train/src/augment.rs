//! Makes a spectrum look as it might from another instrument, file or search.

use fastrand::Rng;
use ionladder_core::chem::{Channel, Enzyme, ISOTOPE_STEP, Mass, ModificationRule, Tolerance};
use ionladder_core::score::ions::IONS;
use ionladder_core::spectrum::{Instrument, Observation, Peak, Resolution, keep_most_intense};

use crate::labelled::{Example, phosphorylation};
use crate::profile::Profile;
use crate::random::{between, chance, normal, pick};

/// Sorts the peaks, and joins those that an instrument would not resolve.
pub fn merge_close(peaks: &mut Vec<Peak>, distance: f32) {
    peaks.sort_by(|a, b| a.mz.total_cmp(&b.mz));
    peaks.dedup_by(|next, kept| {
        let is_close = next.mz - kept.mz < distance;
        if is_close {
            kept.intensity += next.intensity;
            kept.mz += (next.mz - kept.mz) * next.intensity / kept.intensity;
        }
        is_close
    });
}

/// Mixes in the strongest fragments of another peptide, as if it had been isolated too.
pub fn co_isolate(rng: &mut Rng, example: &mut Example, other: &Example) {
    let (own, other) = (&mut example.observation, &other.observation);
    if own.instrument.resolution == Resolution::High
        && other.instrument.resolution == Resolution::High
    {
        let strongest =
            |peaks: &[Peak]| peaks.iter().map(|peak| peak.intensity).fold(0.0, f32::max);
        let weakest = own
            .peaks
            .iter()
            .map(|peak| peak.intensity)
            .fold(f32::MAX, f32::min);
        let scale = between(rng, 0.1, 0.9) * strongest(&own.peaks) / strongest(&other.peaks);
        let lowest = own.peaks[0].mz;
        let scaled = other.peaks.iter().map(|peak| Peak {
            intensity: peak.intensity * scale,
            ..*peak
        });
        own.peaks.edit(|peaks| {
            peaks.extend(scaled.filter(|peak| peak.intensity > weakest && peak.mz >= lowest));
            merge_close(peaks, 0.004);
        });
    }
}

/// Makes the true peptide one that cannot be read, as those of many spectra of a whole run are: its modification was
/// not declared, or the precursor that was recorded is another's.
pub fn put_out_of_reach(rng: &mut Rng, example: &mut Example) {
    let Example {
        peptide,
        chemistry,
        observation,
        charge,
        ..
    } = example;
    let is_used = |rule: &ModificationRule| {
        (peptide.modifications().iter()).any(|own| own.1.weighs_like(rule.modification))
    };
    if chemistry
        .fixed
        .iter()
        .chain(&chemistry.variable)
        .any(is_used)
        && chance(rng, 0.9)
    {
        let used = Vec::from_iter(peptide.modifications().iter().map(|own| own.1));
        let forgotten = *pick(rng, &used);
        for rules in [&mut chemistry.fixed, &mut chemistry.variable] {
            rules.retain(|rule| !rule.modification.weighs_like(forgotten));
        }
    } else if *charge > 1 && chance(rng, 0.25) {
        *charge = if *charge == 2 { 3 } else { *charge - 1 };
    } else {
        // An adduct or a lost modification moves it far, and a neighbour in the isolation window a little.
        let reach = if rng.bool() { 4.0 } else { 100.0 };
        let shift = f64::from(between(rng, -0.2, 1.0) * reach).round() * 1.0005
            + 0.02 * f64::from(normal(rng));
        observation.precursor_mz =
            (observation.precursor_mz.mass(*charge) + Mass(shift)).mz(*charge);
    }
}

/// Takes out the peaks that the peptide explains, unless too few would be left to sequence.
pub fn leave_noise(example: &mut Example) {
    let noise = Profile::new(example).noise;
    if noise.len() >= 10 {
        example.observation.peaks = noise.into();
    }
}

/// Puts a label on an unlabelled peptide: the precursor moves, and so does each peak that the peptide explains.
pub fn relabel(example: &mut Example, channel: &Channel) {
    let light = example.chain();
    example.peptide = channel.apply(&example.peptide);
    let (heavy, charge) = (example.chain(), example.charge);
    let Observation {
        peaks,
        precursor_mz,
        instrument,
    } = &mut example.observation;
    *precursor_mz = (precursor_mz.mass(charge) + heavy.mass - light.mass).mz(charge);
    let mut moves = Vec::new();
    for (step, ion) in (0..3_u8).flat_map(|step| (0..IONS).map(move |ion| (step, ion))) {
        for bond in 0..light.cleavages.len() {
            if let Some(((from, own), (to, _))) = light
                .locate(charge, bond, ion)
                .zip(heavy.locate(charge, bond, ion))
            {
                moves.push((
                    from + f32::from(step) * ISOTOPE_STEP.0 as f32 / f32::from(own),
                    to - from,
                ));
            }
        }
    }
    peaks.edit(|peaks| {
        for peak in peaks.iter_mut() {
            let tolerance = instrument.fragment_tolerance.at(f64::from(peak.mz)) as f32;
            let found = moves
                .iter()
                .find(|(from, _)| (from - peak.mz).abs() <= tolerance);
            peak.mz += found.map_or(0.0, |(_, shift)| *shift);
        }
        merge_close(peaks, 0.001);
    });
}

pub fn augment(rng: &mut Rng, example: &mut Example) {
    let is_trap_type = example.is_trap_type();
    let observation = &mut example.observation;
    if observation.instrument.resolution == Resolution::High
        && chance(rng, if is_trap_type { 0.45 } else { 0.03 })
    {
        lower_resolution(rng, observation);
    }
    observation.peaks.edit(|peaks| degrade_peaks(rng, peaks));
    if observation.instrument.resolution == Resolution::High {
        vary_accuracy(rng, observation);
    }
    vary_precursor(rng, example);
    let chemistry = &mut example.chemistry;
    if chance(rng, 0.04) {
        chemistry.enzyme = Enzyme::None;
    }
    if chance(rng, 0.03) && !chemistry.variable.contains(&phosphorylation()) {
        chemistry.variable.push(phosphorylation());
    }
}

fn lower_resolution(rng: &mut Rng, observation: &mut Observation) {
    let spread = between(rng, 0.05, 0.13);
    let strongest = observation
        .peaks
        .iter()
        .map(|peak| peak.intensity)
        .fold(0.0, f32::max);
    observation.peaks.edit(|peaks| {
        for peak in peaks.iter_mut() {
            peak.mz += spread * (0.7 - 0.3 * (peak.intensity / strongest).log10()) * normal(rng);
        }
        merge_close(peaks, 0.6);
    });
    let instrument = &mut observation.instrument;
    instrument.resolution = Resolution::Low;
    instrument.fragment_tolerance = Tolerance::Da(f64::from(between(rng, 0.4, 0.6)));
}

pub fn degrade_peaks(rng: &mut Rng, peaks: &mut Vec<Peak>) {
    let (jitter, tilt) = (between(rng, 0.0, 0.3), 0.4 * normal(rng));
    peaks
        .iter_mut()
        .for_each(|peak| peak.intensity *= (jitter * normal(rng) + tilt * peak.mz / 1000.0).exp());
    if peaks.len() < 30 {
        return;
    }
    if chance(rng, 0.17) {
        weaken(rng, peaks);
    } else if chance(rng, 0.22) {
        let count = peaks.len() as f32 * between(rng, 0.35, 1.0);
        keep_most_intense(peaks, count.max(25.0) as usize);
    }
    if chance(rng, 0.15) {
        let share = between(rng, 0.0, 0.12);
        peaks.retain(|_| !chance(rng, share));
    }
    if chance(rng, 0.1)
        && peaks
            .get(peaks.len() / 3)
            .is_some_and(|peak| peak.mz > 180.0)
    {
        let lowest = between(rng, 100.0, 180.0);
        peaks.retain(|peak| peak.mz > lowest);
    }
}

/// Sinks all but a few dozen peaks into the detector's noise, as a scarce precursor would.
fn weaken(rng: &mut Rng, peaks: &mut Vec<Peak>) {
    let count = (between(rng, 18_f32.ln(), 90_f32.ln()).exp() as usize).min(peaks.len() - 1);
    let mut intensities: Vec<f32> = peaks.iter().map(|peak| peak.intensity).collect();
    let (_, &mut floor, _) = intensities.select_nth_unstable_by(count, |a, b| b.total_cmp(a));
    let (lowest, highest) = (peaks[0].mz, peaks[peaks.len() - 1].mz);
    for peak in peaks.iter_mut() {
        // Few ions are counted roughly, and placed roughly.
        let scarcity = (floor / peak.intensity).min(1.0).sqrt();
        peak.intensity *= (0.25 * scarcity * normal(rng)).exp();
        peak.mz *= 1.0 + 2.5e-6 * scarcity * normal(rng);
    }
    peaks.retain(|peak| peak.intensity > floor);
    for _ in 0..=(between(rng, 0.0, 0.3) * count as f32) as usize {
        peaks.push(Peak {
            mz: between(rng, lowest.ln(), highest.ln()).exp(),
            intensity: floor * (1.0 + 0.3 * normal(rng).abs()),
        });
    }
    merge_close(peaks, 0.004);
}

fn vary_accuracy(rng: &mut Rng, observation: &mut Observation) {
    let Observation {
        peaks, instrument, ..
    } = observation;
    if chance(rng, 0.06) {
        peaks.edit(|peaks| {
            (peaks.iter_mut()).for_each(|peak| peak.mz = (peak.mz * 100.0).round() / 100.0);
            merge_close(peaks, 0.001);
        });
        instrument.fragment_tolerance = Tolerance::Ppm(
            instrument
                .fragment_tolerance
                .at(1e6)
                .max(f64::from(between(rng, 20.0, 35.0))),
        );
    } else if chance(rng, 0.3) {
        let usual = instrument.fragment_tolerance.at(1e6);
        let wider = Tolerance::Ppm(usual * f64::from(between(rng, 0.8, 2.0)));
        instrument.fragment_tolerance = *pick(
            rng,
            &[
                wider,
                wider,
                wider,
                Tolerance::Da(usual * 1e-3),
                Tolerance::Da(0.05),
            ],
        );
    }
    instrument.fragment_bias_ppm += f64::from(normal(rng));
}

fn vary_precursor(rng: &mut Rng, example: &mut Example) {
    let Observation {
        precursor_mz,
        instrument,
        ..
    } = &mut example.observation;
    let mut mass = precursor_mz.mass(example.charge);
    if !instrument.resolves_isotopes(mass) {
        return;
    }
    if chance(
        rng,
        if instrument.resolution == Resolution::Low {
            0.2
        } else {
            0.02
        },
    ) {
        mass = mass + Mass(f64::from(0.3 + 0.5 * normal(rng)));
        instrument.precursor_tolerance = Tolerance::Da(2.5);
    } else {
        if chance(rng, 0.025 * (mass.0 as f32 / 1500.0).powi(2))
            && mass.0 < example.peptide.mass().0 + 0.5
        {
            mass = mass + ISOTOPE_STEP * *pick(rng, &[1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 2.0, -1.0]);
        }
        let Instrument {
            precursor_tolerance,
            precursor_bias_ppm,
            ..
        } = instrument;
        *precursor_tolerance =
            Tolerance::Ppm(precursor_tolerance.at(1e6) * f64::from(between(rng, 0.9, 1.4)));
        *precursor_bias_ppm += 1.5 * f64::from(normal(rng));
    }
    *precursor_mz = mass.mz(example.charge);
}
