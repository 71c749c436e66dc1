//! Fits the charge model: for each resolution, a conditional logistic regression over the charges.

use std::collections::HashMap;

use anyhow::{Result, ensure};
use ionladder_core::charge::{FEATURE_COUNT, features_of_each_charge};
use ionladder_core::spectrum::{MAX_CHARGE, Resolution};
use ionladder_core::tensor::Matrix;
use rayon::prelude::*;

use crate::choice::{self, Choice, as_column};
use crate::labelled::{Example, Labelled};

/// A larger file counts as this many spectra, so that no source outweighs the rest.
const SPECTRA_A_FILE: f64 = 200.0;

fn choices(examples: &[Example], resolution: Resolution) -> Vec<Choice<FEATURE_COUNT>> {
    let is_wanted = |example: &&Example| {
        example.observation.instrument.resolution == resolution
            && (1..=MAX_CHARGE).contains(&example.charge)
    };
    let examples: Vec<&Example> = examples.iter().filter(is_wanted).collect();
    let mut sizes: HashMap<usize, f64> = HashMap::new();
    for example in &examples {
        *sizes.entry(example.source).or_default() += 1.0;
    }
    let choice = |example: &Example| Choice {
        features: features_of_each_charge(&example.observation)
            .map(|row| row.map(f64::from))
            .to_vec(),
        truth: usize::from(example.charge) - 1,
        weight: (SPECTRA_A_FILE / sizes[&example.source]).min(1.0),
    };
    examples.into_par_iter().map(choice).collect()
}

fn fit(name: &str, labelled: &Labelled, resolution: Resolution) -> Result<Matrix> {
    let training = choices(&labelled.training, resolution);
    ensure!(
        !training.is_empty(),
        "{name}: there is no spectrum to train on"
    );
    let weights = choice::fit(name, &training);
    let held_out = choices(&labelled.held_out, resolution);
    let right = held_out.iter().filter(|choice| choice.is_right(&weights));
    eprintln!(
        "{name}: {} spectra; held out: {} of {} right",
        training.len(),
        right.count(),
        held_out.len()
    );
    Ok(as_column(&weights))
}

pub fn train(labelled: &Labelled) -> Result<Vec<Matrix>> {
    Ok(vec![
        fit("charge, high resolution", labelled, Resolution::High)?,
        fit("charge, low resolution", labelled, Resolution::Low)?,
    ])
}
