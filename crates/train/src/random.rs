//! Draws from the few distributions that training needs.

use fastrand::Rng;

pub fn normal(rng: &mut Rng) -> f32 {
    (-2.0 * (1.0 - rng.f32()).ln()).sqrt() * (std::f32::consts::TAU * rng.f32()).cos()
}

pub fn between(rng: &mut Rng, low: f32, high: f32) -> f32 {
    low + (high - low) * rng.f32()
}

pub fn chance(rng: &mut Rng, probability: f32) -> bool {
    rng.f32() < probability
}

pub fn pick<'a, T>(rng: &mut Rng, options: &'a [T]) -> &'a T {
    &options[rng.usize(..options.len())]
}

/// Draws indices in proportion to their weights.
pub struct Lottery {
    running_totals: Vec<f64>,
}

impl Lottery {
    pub fn new(weights: impl Iterator<Item = f64>) -> Self {
        let running = weights.scan(0.0, |total, weight| {
            *total += weight;
            Some(*total)
        });
        Self {
            running_totals: running.collect(),
        }
    }

    pub fn draw(&self, rng: &mut Rng) -> usize {
        let ticket = rng.f64() * self.running_totals.last().unwrap_or(&0.0);
        self.running_totals
            .partition_point(|&total| total <= ticket)
    }
}
