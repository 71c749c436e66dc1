//! Two Gaussians of one width, fitted by expectation maximisation.

use serde::{Deserialize, Serialize};

/// The mixture of 2+ and 3+ spectra that was fitted to one file, seen along the axis that parts them.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct ChargeMixture {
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

/// A typical file: where the fit starts, and where a tiny file's stays.
const PRIOR: [Component; 2] = [
    Component {
        weight: 0.5,
        mean: -1.1,
        deviation: 0.7,
    },
    Component {
        weight: 0.5,
        mean: 1.1,
        deviation: 0.7,
    },
];
/// The prior counts as so many spectra of each charge, and as a share of the file's. Without the share, a large
/// file of a single charge would be split in two.
const PRIOR_SPECTRA: f32 = 15.0;
const PRIOR_SHARE: f32 = 0.1;
const ROUNDS: usize = 40;

impl ChargeMixture {
    pub fn fit(positions: Vec<f32>) -> Self {
        let mut mixture = Self {
            components: PRIOR,
            positions,
        };
        let imagined = PRIOR_SPECTRA + PRIOR_SHARE * mixture.positions.len() as f32;
        let total = mixture.positions.len() as f32 + 2.0 * imagined;
        for _ in 0..ROUNDS {
            // Each component's count, sum and sum of squares.
            let mut sums = PRIOR.map(|prior| {
                [
                    1.0,
                    prior.mean,
                    prior.mean.powi(2) + prior.deviation.powi(2),
                ]
                .map(|moment| moment * imagined)
            });
            for &position in &mixture.positions {
                let of_three = 1.0 / (1.0 + (-mixture.log_odds(position)).exp());
                for (sums, share) in sums.iter_mut().zip([1.0 - of_three, of_three]) {
                    *sums = [
                        sums[0] + share,
                        sums[1] + share * position,
                        sums[2] + share * position * position,
                    ];
                }
            }
            let scatter: f32 = sums
                .iter()
                .map(|[count, sum, squares]| squares - sum * sum / count)
                .sum();
            let deviation = (scatter / total).sqrt();
            mixture.components = sums.map(|[count, sum, _]| Component {
                weight: count / total,
                mean: sum / count,
                deviation,
            });
        }
        mixture
    }

    /// Of 3+ against 2+.
    pub fn log_odds(&self, position: f32) -> f32 {
        let [two, three] = self
            .components
            .map(|c| c.weight.ln() - 0.5 * ((position - c.mean) / c.deviation).powi(2));
        three - two
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn around(mean: f32, count: usize) -> Vec<f32> {
        let mut rng = fastrand::Rng::with_seed(1);
        (0..count)
            .map(|_| mean + rng.f32() + rng.f32() + rng.f32() - 1.5)
            .collect()
    }

    #[test]
    fn the_boundary_moves_to_the_gap_between_the_clusters() {
        let mixture = ChargeMixture::fit([around(-0.5, 600), around(2.0, 300)].concat());
        assert!(mixture.log_odds(0.4) < 0.0 && mixture.log_odds(1.2) > 0.0);
        assert!(mixture.components[0].weight > 0.58);
    }

    #[test]
    fn files_of_one_charge_or_no_spectra_keep_the_usual_boundary() {
        for positions in [
            around(-1.5, 20_000),
            around(1.5, 20_000),
            vec![0.3],
            Vec::new(),
        ] {
            let mixture = ChargeMixture::fit(positions);
            assert!(
                mixture.log_odds(-0.5) < 0.0 && mixture.log_odds(0.5) > 0.0,
                "{:?}",
                mixture.components
            );
        }
    }
}
