//! Trains the network that tells a spectrum's resolution.
//!
//! The labelled spectra are all clear ones of peptides. A run also holds faint spectra, noise and other chemicals, so
//! those are simulated from them.

use std::collections::HashMap;

use anyhow::{Result, ensure};
use fastrand::Rng;
use ionladder_core::chem::ISOTOPE_STEP;
use ionladder_core::denovo::Candidate;
use ionladder_core::denovo::accuracy::Errors;
use ionladder_core::score::Model;
use ionladder_core::spectrum::resolution::{FEATURE_COUNT, features, network};
use ionladder_core::spectrum::{Peak, keep_most_intense};
use ionladder_core::tensor::{Matrix, Pass, Value, flag, sigmoid};

use crate::augment::merge_close;
use crate::backward::{Gradient, zeros_like};
use crate::labelled::{Example, Labelled};
use crate::optimiser::{Schedule, descend, initial_tensors};
use crate::random::{Lottery, between, chance, normal};

/// A larger file counts as this many spectra, so that no source outweighs the rest.
const SPECTRA_A_FILE: f64 = 150.0;
/// Some files of low resolution pool several instruments. A spectrum there with a smaller error, in m/z, is left out.
const LEAST_LOW_ERROR: f64 = 0.025;
/// Half the examples are of low resolution, and so many of those are blurred spectra of high resolution.
const BLURRED_SHARE: f32 = 0.35;
const AUGMENTED_SHARE: f32 = 0.8;

/// The measured spectra of one resolution.
struct Class<'a> {
    examples: Vec<&'a Example>,
    lottery: Lottery,
}

impl<'a> Class<'a> {
    fn new(examples: &'a [Example], is_low: bool) -> Self {
        let belongs = |example: &&Example| {
            if example.observation.instrument.is_high_resolution() {
                return !is_low;
            }
            let read = Candidate {
                peptide: example.peptide.clone(),
                charge: example.charge,
                ..Candidate::default()
            };
            is_low && Errors::new(&example.observation, &read).of_fragments() > LEAST_LOW_ERROR
        };
        let examples = Vec::from_iter(examples.iter().filter(belongs));
        let mut sizes: HashMap<usize, f64> = HashMap::new();
        (examples.iter()).for_each(|example| *sizes.entry(example.source).or_default() += 1.0);
        let weight = |example: &&Example| (SPECTRA_A_FILE / sizes[&example.source]).min(1.0);
        Self {
            lottery: Lottery::new(examples.iter().map(weight)),
            examples,
        }
    }

    fn draw(&self, rng: &mut Rng) -> Vec<Peak> {
        let example = self.examples[self.lottery.draw(rng)];
        example.observation.peaks.to_vec()
    }
}

fn log_between(rng: &mut Rng, low: f32, high: f32) -> usize {
    between(rng, low.ln(), high.ln()).exp() as usize
}

/// Close peaks are not always joined: a file that merges several scans of a trap has them too.
fn blur(rng: &mut Rng, peaks: &mut Vec<Peak>) {
    let spread = between(rng, 0.05, 0.16);
    let strongest = peaks.iter().map(|peak| peak.intensity).fold(0.0, f32::max);
    for peak in peaks.iter_mut() {
        peak.mz += spread * (0.7 - 0.3 * (peak.intensity / strongest).log10()) * normal(rng);
    }
    let distance = between(rng, 0.3, 0.6) * flag(chance(rng, 0.75));
    merge_close(peaks, distance);
}

/// What else an instrument of high resolution records.
fn spoil(rng: &mut Rng, peaks: &mut Vec<Peak>) {
    if chance(rng, 0.3) {
        let (bias, spread) = (between(rng, -6e-5, 6e-5), between(rng, 0.0, 1.5e-5));
        (peaks.iter_mut()).for_each(|peak| peak.mz *= 1.0 + bias + spread * normal(rng));
    }
    // Other chemicals have other mass defects, but their isotope peaks are as exact.
    if chance(rng, 0.2) {
        let factor = 1.0 + between(rng, -8e-4, 6e-4);
        peaks.iter_mut().for_each(|peak| peak.mz *= factor);
    }
    if chance(rng, 0.35) {
        let (kept, last) = (rng.f32().powi(2), peaks[peaks.len() - 1]);
        let (level, skew) = (peaks[rng.usize(..peaks.len())].intensity, rng.i32(1..=3));
        peaks.retain(|_| chance(rng, kept));
        for _ in 0..log_between(rng, 8.0, 200.0) {
            peaks.push(Peak {
                mz: 90.0 + (last.mz - 90.0) * rng.f32().powi(skew),
                intensity: level * between(rng, 0.5, 2.0),
            });
        }
    }
}

/// What a scarce precursor, or the program that wrote the file, does to a spectrum of either resolution.
fn thin(rng: &mut Rng, peaks: &mut Vec<Peak>, is_low: bool) {
    if chance(rng, 0.25) {
        peaks.sort_by(|a, b| a.intensity.total_cmp(&b.intensity));
        peaks.truncate(1 + (peaks.len() as f32 * between(rng, 0.4, 0.9)) as usize);
    }
    let count = match chance(rng, 0.5) {
        true => log_between(rng, 10.0, 150.0),
        false => peaks.len(),
    };
    keep_most_intense(peaks, count);
    if chance(rng, 0.25) {
        let (step, width) = (ISOTOPE_STEP.0 as f32, if is_low { 0.3 } else { 0.02 });
        let mut previous = 0.0;
        peaks.retain(|peak| {
            let gap = peak.mz - std::mem::replace(&mut previous, peak.mz);
            (gap - step).abs() > width && (gap - step / 2.0).abs() > 0.02
        });
    }
    if chance(rng, 0.15) {
        merge_close(peaks, between(rng, 0.05, 0.6));
    }
    if chance(rng, 0.2) {
        let steps = if is_low && rng.bool() { 10.0 } else { 100.0 };
        (peaks.iter_mut()).for_each(|peak| peak.mz = (peak.mz * steps).round() / steps);
    }
}

fn forward<'t>(tensors: &'t [Matrix], peaks: &[Peak]) -> (Pass<'t>, Value) {
    let mut pass = Pass::new(tensors);
    let row = Matrix {
        width: FEATURE_COUNT,
        values: features(peaks).to_vec(),
    };
    let output = network(&mut pass, row);
    (pass, output)
}

pub fn train(schedule: &Schedule, labelled: &Labelled) -> Result<Vec<Matrix>> {
    let [high, low] = [false, true].map(|is_low| Class::new(&labelled.training, is_low));
    ensure!(
        !high.examples.is_empty() && !low.examples.is_empty(),
        "resolution: there must be spectra of both resolutions to train on"
    );
    let example = |tensors: &[Matrix], rng: &mut Rng, gradient: &mut Gradient<'_>| {
        let is_low = rng.bool();
        let is_blurred = is_low && chance(rng, BLURRED_SHARE);
        let mut peaks = if is_low && !is_blurred { &low } else { &high }.draw(rng);
        if is_blurred {
            blur(rng, &mut peaks);
        }
        if chance(rng, AUGMENTED_SHARE) {
            if !is_low {
                spoil(rng, &mut peaks);
            }
            thin(rng, &mut peaks, is_low);
        }
        let (pass, output) = forward(tensors, &peaks);
        let miss = sigmoid(pass.get(output).values[0]) - flag(is_low);
        let mut slope = zeros_like(pass.get(output));
        slope.values[0] = miss;
        gradient.add(&pass, vec![(output, slope)]);
        -(1.0 - miss.abs()).max(1e-6).ln()
    };
    let held_out = [false, true].map(|is_low| (Class::new(&labelled.held_out, is_low), is_low));
    let report = |tensors: &[Matrix]| {
        let [high, low] = held_out.each_ref().map(|(class, is_low)| {
            let right = class.examples.iter().filter(|example| {
                let (pass, output) = forward(tensors, &example.observation.peaks);
                (pass.get(output).values[0] > 0.0) == *is_low
            });
            format!("{} of {}", right.count(), class.examples.len())
        });
        format!("held out: {high} right at high resolution, {low} at low")
    };
    let layout = Model::Resolution.layout();
    let tensors = initial_tensors(schedule.seed, &layout);
    descend(schedule, &layout, tensors, example, report)
}
