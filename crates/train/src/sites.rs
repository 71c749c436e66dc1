//! Fits what the two scores' differences are worth between the placements of a phosphate.

use std::fs::File;
use std::path::Path;

use anyhow::{Result, ensure};
use fastrand::Rng;
use ionladder_core::chem::{Chemistry, Modification, ProteinEnds};
use ionladder_core::io::read_labelled_mgf;
use ionladder_core::score::Models;
use ionladder_core::sites::SiteQuestion;
use ionladder_core::spectrum::{Instrument, Observation, Resolution};

use crate::worsen::thinned;

/// Each spectrum counts as measured, and thinned until it has so many versions.
const VERSIONS: usize = 6;
/// The share of the labels that are taken to have the wrong site.
const LABEL_ERRORS: f32 = 0.02;

pub fn fit(run: &Path, seed: u64) -> Result<()> {
    let mut chemistry = Chemistry::default();
    chemistry.variable.push("Phospho@STY".parse()?);
    // For each spectrum, how far each placement scores above the label's.
    let mut leads: Vec<Vec<[f32; 2]>> = Vec::new();
    let (labelled, mut rng) = (read_labelled_mgf(File::open(run)?)?, Rng::with_seed(seed));
    for ((spectrum, label), version) in labelled
        .iter()
        .flat_map(|own| (0..VERSIONS).map(move |version| (own, version)))
    {
        let peptide = chemistry.respell(&label.parse()?);
        let has_phosphate =
            (peptide.modifications().iter()).any(|own| own.1 == Modification::PHOSPHO);
        let (true, Some(precursor_mz), &[charge]) = (
            has_phosphate,
            spectrum.precursor_mz,
            &spectrum.file_charges[..],
        ) else {
            continue;
        };
        let spectrum = match version {
            0 => spectrum.clone(),
            _ => thinned(spectrum, &labelled[rng.usize(..labelled.len())].0, &mut rng),
        };
        let question = SiteQuestion {
            observation: Observation {
                peaks: spectrum.peaks.load(),
                precursor_mz,
                instrument: Instrument::typical(Resolution::High),
            },
            charge: charge.unsigned_abs(),
            channel: 0,
            peptide,
            ends: ProteinEnds::NEITHER,
        };
        let scored = question
            .scores(Models::shipped(), &chemistry)
            .unwrap_or_default();
        let own = scored
            .iter()
            .find(|own| own.0 == question.peptide)
            .filter(|_| scored.len() > 1);
        leads.extend(own.map(|own| {
            scored
                .iter()
                .map(|other| [0, 1].map(|at| other.1[at] - own.1[at]))
                .collect()
        }));
    }
    ensure!(
        !leads.is_empty(),
        "{}: no phosphopeptide has a choice of sites",
        run.display()
    );
    let loss = |weights: [f32; 2]| {
        let of_spectrum = |leads: &Vec<[f32; 2]>| {
            let right = 1.0
                / leads
                    .iter()
                    .map(|lead| (weights[0] * lead[0] + weights[1] * lead[1]).exp())
                    .sum::<f32>();
            -((1.0 - LABEL_ERRORS) * right
                + LABEL_ERRORS * (1.0 - right) / (leads.len() - 1) as f32)
                .ln()
        };
        leads.iter().map(of_spectrum).sum::<f32>() / leads.len() as f32
    };
    let steps = || (0..=80).map(|step| step as f32 / 20.0);
    let grid = steps().flat_map(|learned| steps().map(move |quick| [learned, quick]));
    let best = grid
        .min_by(|&a, &b| loss(a).total_cmp(&loss(b)))
        .unwrap_or_default();
    let (spectra, alone) = (leads.len(), loss([1.0, 0.0]));
    eprintln!(
        "{spectra} spectra; loss {:.3}, and {alone:.3} by the scorer as it is",
        loss(best)
    );
    println!("const WEIGHTS: [f32; 2] = {best:.2?};");
    Ok(())
}
