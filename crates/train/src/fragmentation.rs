//! Trains the fragmentation network, and with it a head that only the simulator uses: for a given instrument's
//! style, the distribution of every ion's level.

use fastrand::Rng;
use ionladder_core::score::chain::Chain;
use ionladder_core::score::fragmentation::{PREDICTED_IONS, predict};
use ionladder_core::tensor::{Layout, Matrix, Pass, Value, sigmoid};

use crate::backward::{Gradient, zeros_like};
use crate::labelled::{Example, Labelled};
use crate::optimiser::{Schedule, descend, initial_tensors};
use crate::profile::{Profile, STYLE_WIDTH, Sighting};
use crate::random::{chance, pick};
use crate::teacher::Lesson;

/// Where the logarithms of the spreads start among the head's outputs.
const SPREADS: usize = 48;

/// The levels that the engine reads, and the head's outputs.
pub fn forward(
    pass: &mut Pass<'_>,
    chain: &Chain,
    charge: u8,
    style: &[f32; STYLE_WIDTH],
) -> (Value, Value) {
    let prediction = predict(pass, std::slice::from_ref(chain), charge);
    (prediction.levels, head(pass, prediction.summary, style))
}

fn head(pass: &mut Pass<'_>, summary: Value, style: &[f32; STYLE_WIDTH]) -> Value {
    let style = pass.input(Matrix {
        width: STYLE_WIDTH,
        values: style.repeat(pass.get(summary).height()),
    });
    let hidden = pass.dense("head.hidden", summary, 128);
    pass.add_product("head.style", hidden, style, 0);
    pass.rectify(hidden);
    pass.dense("head.output", hidden, 2 * SPREADS)
}

/// The shipped network's tensors, and then the head's.
pub fn layout_with_head() -> Layout {
    Layout::of(|pass| {
        let summary = predict(pass, &[], 2).summary;
        head(pass, summary, &[0.0; STYLE_WIDTH]);
    })
}

/// The centre and the scale of the logistic distribution of an ion's level.
pub fn distribution(outputs: &[f32], ion: usize) -> (f32, f32) {
    (
        0.3 * outputs[ion],
        0.08 * (0.5 * outputs[SPREADS + ion].clamp(-4.0, 3.0)).exp(),
    )
}

fn learn_lesson(tensors: &[Matrix], lesson: &Lesson, gradient: &mut Gradient<'_>) {
    let mut pass = Pass::new(tensors);
    let levels = predict(
        &mut pass,
        std::slice::from_ref(&lesson.chain),
        lesson.charge,
    )
    .levels;
    let mut slope = zeros_like(pass.get(levels));
    for (bond, taught) in (1..).zip(&lesson.levels) {
        for (ion, taught) in taught.iter().enumerate() {
            slope.row_mut(bond)[ion] = 25.0 * (pass.get(levels).row(bond)[ion] - taught);
        }
    }
    gradient.add(&pass, vec![(levels, slope)]);
}

/// Returns the mean loss of the head. An absent ion is taken to lie anywhere below the spectrum's floor.
fn learn_measured(
    tensors: &[Matrix],
    example: &Example,
    profile: &Profile,
    with_ion_levels: bool,
    gradient: Option<&mut Gradient<'_>>,
) -> f32 {
    let mut pass = Pass::new(tensors);
    let (levels, head) = forward(
        &mut pass,
        &profile.chain,
        example.charge,
        &profile.style(with_ion_levels),
    );
    let (mut level_slope, mut head_slope) =
        (zeros_like(pass.get(levels)), zeros_like(pass.get(head)));
    let regime = PREDICTED_IONS * (1 + usize::from(example.is_trap_type()));
    let mut loss = 0.0;
    for (bond, sightings) in profile.sightings.iter().enumerate() {
        for (ion, &sighting) in sightings.iter().enumerate() {
            let (centre, scale) = distribution(pass.get(head).row(bond), ion);
            let (seen, by_score, by_spread) = match sighting {
                Sighting::Unknown => continue,
                Sighting::Absent => {
                    let score = (profile.floor - centre) / scale;
                    loss -= sigmoid(score).max(1e-9).ln();
                    (0.0, sigmoid(score) - 1.0, score * (1.0 - sigmoid(score)))
                }
                Sighting::At(level) => {
                    let score = (level - centre) / scale;
                    loss += (scale / 0.08).ln() - (sigmoid(score) * sigmoid(-score)).max(1e-9).ln();
                    (
                        level.max(0.0),
                        2.0 * sigmoid(score) - 1.0,
                        1.0 - score * (2.0 * sigmoid(score) - 1.0),
                    )
                }
            };
            let weight = if ion < PREDICTED_IONS { 0.6 } else { 0.3 };
            head_slope.row_mut(bond)[ion] = -weight * by_score * 0.3 / scale;
            head_slope.row_mut(bond)[SPREADS + ion] = weight * 0.5 * by_spread.clamp(-5.0, 5.0);
            if ion < PREDICTED_IONS {
                level_slope.row_mut(bond)[regime + ion] =
                    6.0 * (pass.get(levels).row(bond)[regime + ion] - seen);
            }
        }
    }
    if let Some(gradient) = gradient {
        gradient.add(&pass, vec![(levels, level_slope), (head, head_slope)]);
    }
    loss / profile.sightings.len() as f32
}

pub fn train(
    schedule: &Schedule,
    labelled: &Labelled,
    profiles: &[Profile],
    lessons: &[Lesson],
) -> Vec<Matrix> {
    const LESSONS_PER_SPECTRUM: usize = 7;
    let layout = layout_with_head();
    let mut tensors = initial_tensors(schedule.seed, &layout);
    let example = |tensors: &[Matrix], rng: &mut Rng, gradient: &mut Gradient<'_>| {
        (0..LESSONS_PER_SPECTRUM).for_each(|_| learn_lesson(tensors, pick(rng, lessons), gradient));
        let index = labelled.draw(rng);
        learn_measured(
            tensors,
            &labelled.training[index],
            &profiles[index],
            chance(rng, 0.6),
            Some(gradient),
        )
    };
    let report = |tensors: &[Matrix]| {
        let mean = |examples: &[&Example]| {
            examples
                .iter()
                .map(|example| learn_measured(tensors, example, &Profile::new(example), true, None))
                .sum::<f32>()
                / examples.len() as f32
        };
        let (trained, held_out): (Vec<_>, Vec<_>) = (
            labelled.training.iter().step_by(11).collect(),
            labelled.held_out.iter().collect(),
        );
        format!(
            "trained on {:.4}, held out {:.4}",
            mean(&trained),
            mean(&held_out)
        )
    };
    descend(schedule, &layout, &mut tensors, example, report);
    tensors
}
