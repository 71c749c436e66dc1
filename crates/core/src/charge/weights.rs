//! The weights of the charge features: a conditional logistic regression on the labelled training spectra.
//! The test below fits them again, and prints the new ones if they differ.

use super::features::Features;
use crate::spectrum::Resolution;

const HIGH: Features = [
    7.50, 2.99, -7.37, -6.24, -1.88, 0.08, 4.08, -3.87, -0.91, 3.77, 1.56, 2.16, 1.19, -1.28,
    -0.49, 1.34, -3.98, -3.49, -1.84, -2.55, -4.03,
];
const LOW: Features = [
    2.88, 3.32, -4.18, -2.84, 3.49, -2.83, 7.54, -8.66, 0.76, 0.58, 0.00, 0.00, 0.00, 0.00, -1.65,
    -0.42, -1.33, -4.49, -0.34, -0.98, -2.39,
];

pub(super) fn of(resolution: Resolution) -> &'static Features {
    match resolution {
        Resolution::High => &HIGH,
        Resolution::Low => &LOW,
    }
}

#[cfg(test)]
mod tests {
    use std::fs::File;
    use std::path::Path;

    use super::super::features::{COUNT, of_each_charge};
    use super::*;
    use crate::spectrum::{Instrument, Observation};

    /// No source may outweigh the rest.
    const SPECTRA_A_FILE: usize = 200;
    const PENALTY: f64 = 0.1;

    fn examples(folder: &Path, resolution: Resolution) -> Vec<([Features; 6], usize)> {
        let mut examples = Vec::new();
        for file in folder.read_dir().unwrap() {
            let spectra =
                crate::io::read_labelled_mgf(File::open(file.unwrap().path()).unwrap()).unwrap();
            for (spectrum, _) in spectra
                .iter()
                .step_by((spectra.len() / SPECTRA_A_FILE).max(1))
            {
                let observation = Observation {
                    peaks: spectrum.peaks.clone(),
                    precursor_mz: spectrum.precursor_mz.unwrap(),
                    instrument: Instrument::typical(resolution),
                };
                if let [charge @ 1..=6] = spectrum.file_charges[..] {
                    examples.push((of_each_charge(&observation), charge as usize - 1));
                }
            }
        }
        examples
    }

    fn fit(examples: &[([Features; 6], usize)]) -> Vec<f64> {
        let mut weights = vec![0.0; COUNT];
        for _ in 0..20 {
            let mut gradient = Vec::from_iter(weights.iter().map(|weight| -PENALTY * weight));
            let mut curvature = vec![vec![0.0; COUNT]; COUNT];
            (0..COUNT).for_each(|i| curvature[i][i] = PENALTY);
            for (features, truth) in examples {
                let features = features.map(|of_charge| of_charge.map(f64::from));
                let odds = features.map(|f| {
                    f.iter()
                        .zip(&weights)
                        .map(|(f, w)| f * w)
                        .sum::<f64>()
                        .exp()
                });
                let chances = odds.map(|one| one / odds.iter().sum::<f64>());
                let mean: [f64; COUNT] =
                    std::array::from_fn(|i| (0..6).map(|z| chances[z] * features[z][i]).sum());
                for i in 0..COUNT {
                    gradient[i] += features[*truth][i] - mean[i];
                    for (f, chance) in features.iter().zip(chances) {
                        (0..=i).for_each(|j| {
                            curvature[i][j] += chance * (f[i] - mean[i]) * (f[j] - mean[j])
                        });
                    }
                }
            }
            let step = crate::linear::solve(curvature, gradient);
            weights
                .iter_mut()
                .zip(step)
                .for_each(|(weight, step)| *weight += 0.7 * step);
        }
        weights
    }

    #[test]
    fn the_weights_are_those_that_the_training_spectra_give() {
        let Some(train) = crate::testing::shared_data("labelled/train") else {
            return;
        };
        let stale =
            [("high", Resolution::High), ("low", Resolution::Low)].map(|(folder, resolution)| {
                let fitted = fit(&examples(&train.join(folder), resolution));
                let is_same = fitted
                    .iter()
                    .zip(of(resolution))
                    .all(|(new, &old)| (new - f64::from(old)).abs() < 0.1);
                if is_same {
                    String::new()
                } else {
                    format!("{folder}: {fitted:.2?}\n")
                }
            });
        assert!(stale.concat().is_empty(), "{}", stale.concat());
    }
}
