//! Trains the fragmentation network on measured spectra, on libraries of measured fragments, and on the teacher.

use anyhow::Result;
use fastrand::Rng;
use ionladder_core::score::Model;
use ionladder_core::score::fragmentation::{Expectation, SHARPNESSES, predict};
use ionladder_core::score::ions::MAIN_IONS;
use ionladder_core::tensor::{Matrix, Pass, sigmoid};
use rayon::prelude::*;

use crate::augment::augment;
use crate::backward::{Gradient, zeros_like};
use crate::labelled::{Example, Labelled};
use crate::lesson::Lesson;
use crate::optimiser::{Schedule, descend, initial_tensors};
use crate::profile::{Profile, Sighting};
use crate::random::{Lottery, chance, pick};

/// For each measured spectrum, so many of the libraries' and of the teacher's.
const FROM_LIBRARIES: usize = 2;
const FROM_TEACHER: usize = 2;

/// A lesson's loss, for its main ions and for the rest, by the bond.
type Loss = [f32; 2];

/// By the likelihood of each level, or of one below the floor. The teacher's levels have no noise of their own, so
/// they are fitted by least squares.
fn learn(
    tensors: &[Matrix],
    lesson: &Lesson,
    is_taught: bool,
    gradient: Option<&mut Gradient<'_>>,
) -> Loss {
    let mut pass = Pass::new(tensors);
    let chains = std::slice::from_ref(&lesson.chain);
    let outputs = predict(&mut pass, chains, lesson.charge, &lesson.style).outputs;
    let mut slope = zeros_like(pass.get(outputs));
    let mut loss = [0.0; 2];
    for &(bond, ion, sighting) in &lesson.sightings {
        let (bond, ion) = (usize::from(bond), usize::from(ion));
        let row = pass.get(outputs).row(bond);
        let (expected, slope) = (Expectation::of(row, ion), slope.row_mut(bond));
        let level = if let Sighting::At(level) = sighting {
            level
        } else {
            lesson.floor
        };
        if is_taught {
            slope[ion] = 12.0 * (expected.centre - level);
            continue;
        }
        let excess = expected.excess(level);
        let below = sigmoid(excess);
        let (likelihood, by_excess, by_sharpness) = match sighting {
            Sighting::At(_) => {
                let density =
                    below * (1.0 - below) * expected.sharpness / Expectation::USUAL_SHARPNESS;
                (
                    density,
                    2.0 * below - 1.0,
                    excess * (2.0 * below - 1.0) - 1.0,
                )
            }
            _ => (below, below - 1.0, excess * (below - 1.0)),
        };
        loss[usize::from(ion >= MAIN_IONS)] -= likelihood.max(1e-9).ln();
        let weight = if ion < MAIN_IONS { 0.6 } else { 0.4 };
        slope[ion] = -weight * by_excess * expected.sharpness * Expectation::CENTRE_UNIT;
        // Past its limits a sharpness is only led back.
        let (output, pull) = (
            row[SHARPNESSES + ion],
            weight * 0.5 * by_sharpness.clamp(-5.0, 5.0),
        );
        if (-2.8..4.0).contains(&output) || output * pull > 0.0 {
            slope[SHARPNESSES + ion] = pull;
        }
    }
    if let Some(gradient) = gradient {
        gradient.add(&pass, vec![(outputs, slope)]);
    }
    loss.map(|loss| loss / lesson.chain.cleavages.len() as f32)
}

/// With the style that the engine gives it, or the plain one that the simulator also needs.
fn measured(example: &Example, is_plain: bool) -> Lesson {
    let profile = Profile::new(example);
    let style = if is_plain {
        profile.plain_style
    } else {
        profile.style
    };
    Lesson::of(profile, example.charge, style)
}

pub fn train(
    schedule: &Schedule,
    labelled: &Labelled,
    libraries: &[(Lesson, f64)],
    teacher: &[Lesson],
) -> Result<Vec<Matrix>> {
    let lottery = Lottery::new(libraries.iter().map(|(_, weight)| *weight));
    let example = |tensors: &[Matrix], rng: &mut Rng, gradient: &mut Gradient<'_>| {
        for _ in 0..FROM_TEACHER {
            learn(tensors, pick(rng, teacher), true, Some(gradient));
        }
        for _ in 0..FROM_LIBRARIES.min(libraries.len()) {
            learn(
                tensors,
                &libraries[lottery.draw(rng)].0,
                false,
                Some(gradient),
            );
        }
        let mut example = labelled.training[labelled.draw(rng)].clone();
        let is_plain = chance(rng, 0.25);
        if !is_plain && chance(rng, 0.5) {
            augment(rng, &mut example);
        }
        learn(
            tensors,
            &measured(&example, is_plain),
            false,
            Some(gradient),
        )
        .iter()
        .sum()
    };
    let report = |tensors: &[Matrix]| {
        let mean = |examples: &[Example], step: usize| {
            let loss = |example| learn(tensors, &measured(example, false), false, None);
            let losses: Vec<Loss> = examples.par_iter().step_by(step).map(loss).collect();
            let [main, rest] = [0, 1].map(|part| {
                losses.iter().map(|loss| loss[part]).sum::<f32>() / losses.len() as f32
            });
            format!("{main:.4} + {rest:.4}")
        };
        format!(
            "trained on {}, held out {}",
            mean(&labelled.training, 3),
            mean(&labelled.held_out, 1)
        )
    };
    let layout = Model::Fragmentation.layout();
    let tensors = initial_tensors(schedule.seed, &layout);
    descend(schedule, &layout, tensors, example, report)
}
