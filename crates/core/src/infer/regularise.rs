//! Smoothing scores over the graph in which peptides are joined if they share a protein.

use rustc_hash::FxHashMap;

/// The error falls by 1 - lambda a round.
const MAX_ROUNDS: usize = 1000;

/// Solves Y = lambda X + (1 - lambda) S Y, where S is the normalised adjacency.
///
/// Peptides with the same proteins have the same neighbours, so the work goes by such classes and not by edges,
/// of which a protein with n peptides has n squared.
pub fn regularise(scores: &[f32], proteins_of_each: &[Vec<usize>], lambda: f32) -> Vec<f32> {
    let (class_of, neighbours) = classes(proteins_of_each);
    // The sum over each peptide's neighbours.
    let spread = |values: &[f32]| -> Vec<f32> {
        let mut totals = vec![0.0_f64; neighbours.len()];
        (class_of.iter().zip(values))
            .for_each(|(&class, &value)| totals[class] += f64::from(value));
        let around = |near: &Vec<usize>| {
            (!near.is_empty()).then(|| near.iter().map(|&class| totals[class]).sum::<f64>())
        };
        let around: Vec<Option<f64>> = neighbours.iter().map(around).collect();
        let without_self = |(&class, &own): (&usize, &f32)| {
            around[class].map_or(0.0, |sum| (sum - f64::from(own)) as f32)
        };
        class_of.iter().zip(values).map(without_self).collect()
    };
    let degrees = spread(&vec![1.0; scores.len()]);
    let norms: Vec<f32> = degrees
        .iter()
        .map(|&degree| {
            if degree > 0.5 {
                degree.sqrt().recip()
            } else {
                0.0
            }
        })
        .collect();
    let mut smooth = scores.to_vec();
    for _ in 0..MAX_ROUNDS {
        let sums = spread(&Vec::from_iter(
            smooth.iter().zip(&norms).map(|(value, norm)| value * norm),
        ));
        let mut change = 0.0_f32;
        for (index, value) in smooth.iter_mut().enumerate() {
            let new = lambda * scores[index] + (1.0 - lambda) * norms[index] * sums[index];
            change = change.max((new - *value).abs());
            *value = new;
        }
        if change < 1e-4 * lambda {
            break;
        }
    }
    smooth
}

/// Each peptide's class, and the classes that share a protein with each class, itself among them.
fn classes(proteins_of_each: &[Vec<usize>]) -> (Vec<usize>, Vec<Vec<usize>>) {
    let mut numbers: FxHashMap<&[usize], usize> = FxHashMap::default();
    let mut sets: Vec<&[usize]> = Vec::new();
    let mut classes_of_protein: FxHashMap<usize, Vec<usize>> = FxHashMap::default();
    let mut class_of = Vec::new();
    for proteins in proteins_of_each {
        class_of.push(*numbers.entry(proteins).or_insert_with(|| {
            (proteins.iter()).for_each(|&protein| {
                classes_of_protein
                    .entry(protein)
                    .or_default()
                    .push(sets.len())
            });
            sets.push(proteins);
            sets.len() - 1
        }));
    }
    let neighbours = sets.iter().map(|proteins| {
        let mut near: Vec<usize> = proteins
            .iter()
            .flat_map(|protein| &classes_of_protein[protein])
            .copied()
            .collect();
        near.sort_unstable();
        near.dedup();
        near
    });
    (class_of, neighbours.collect())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::testing::seeded(64))]

        #[test]
        fn it_solves_the_dense_system(
            peptides in prop::collection::vec((-3.0..3.0f32, prop::collection::vec(0..6usize, 0..3)), 1..12),
            lambda in 0.05..1.0f32,
        ) {
            let (scores, proteins): (Vec<f32>, Vec<Vec<usize>>) = peptides.into_iter().unzip();
            let size = scores.len();
            let edge = |a: usize, b: usize| f64::from(a != b && proteins[a].iter().any(|p| proteins[b].contains(p)));
            let degree = |a| (0..size).map(|b| edge(a, b)).sum::<f64>().max(1.0);
            let entry = |a, b| f64::from(a == b) - f64::from(1.0 - lambda) * edge(a, b) / (degree(a) * degree(b)).sqrt();
            let matrix = (0..size).map(|a| (0..size).map(|b| entry(a, b)).collect()).collect();
            let expected = crate::linear::solve(matrix, scores.iter().map(|&score| f64::from(lambda * score)).collect());
            for (found, expected) in regularise(&scores, &proteins, lambda).into_iter().zip(expected) {
                prop_assert!((f64::from(found) - expected).abs() < 2e-3);
            }
        }
    }
}
