//! Precursor charges from the fragments alone, after Shi (2012).

mod linear;

pub use linear::solve;
use serde::{Deserialize, Serialize};

/// The mixture of 2+ and 3+ spectra that was fitted to one file, seen along the axis that parts them.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct ChargeMixture {
    /// An index into the run's files.
    pub file: usize,
    /// 2+, then 3+.
    pub components: [Component; 2],
    /// Each spectrum's place on the axis; higher is more like 3+.
    pub positions: Vec<f32>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct Component {
    /// Its share of the spectra.
    pub weight: f32,
    pub mean: f32,
    pub deviation: f32,
}

impl Component {
    /// Its part of the mixture's density.
    pub fn density(&self, position: f32) -> f32 {
        let z = (position - self.mean) / self.deviation;
        self.weight * (-0.5 * z * z).exp() / (self.deviation * std::f32::consts::TAU.sqrt())
    }
}
