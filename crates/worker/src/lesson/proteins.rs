//! From reads to proteins: tags, the shortlist, charges, and smoothed scores.

use ionladder_core::chem::Peptide;
use ionladder_core::denovo::Candidate;
use ionladder_core::infer::regularise;
use ionladder_core::pipeline::Goal;
use ionladder_core::settings::Settings;
use ionladder_core::simulate::Simulation;
use ionladder_core::spectrum::Spectrum;
use ionladder_core::tags::{Block, Tag, explain};
use ionladder_protocol::lesson::{
    ChargeLesson, Shortlisted, Smoothed, TAG_PROTEIN, TagBlock, TagSearch,
};

use super::{peptides, run_of};
use crate::example;
use crate::view::mixture_views;

pub fn tag(read: &Peptide) -> TagSearch {
    if read.len() < *Tag::LENGTHS.start() {
        return TagSearch::TooShort(*Tag::LENGTHS.start());
    }
    let candidate = Candidate {
        peptide: read.clone(),
        confidence: 1.0,
        residue_confidence: vec![1.0; read.len()],
        ..Candidate::default()
    };
    let letters = read.sequence();
    let Some(alignment) = explain(&candidate, TAG_PROTEIN) else {
        let mut seeds = (4..=letters.len()).map(|end| &letters[end - 4..end]);
        let seed = seeds.find(|seed| TAG_PROTEIN.contains(&seed.replace('I', "L")));
        return seed.map_or(TagSearch::NoSeed, |seed| {
            TagSearch::LoneSeed(seed.to_owned())
        });
    };
    let sum: f32 = alignment.blocks.iter().map(|block| block.bits).sum();
    let block = |block: Block| {
        Some(TagBlock {
            read: letters.get(block.in_read)?.to_owned(),
            protein: TAG_PROTEIN.get(block.in_protein)?.to_owned(),
            bits: block.bits,
        })
    };
    TagSearch::Found {
        blocks: alignment.blocks.into_iter().filter_map(block).collect(),
        scale: alignment.scale,
        end_bits: (alignment.bits - sum * alignment.scale).max(0.0),
    }
}

pub fn shortlist() -> Vec<Shortlisted> {
    let spectra: Vec<Spectrum> = example::spectra().into_iter().step_by(6).collect();
    let run = run_of(
        &spectra,
        Settings::default(),
        Goal::Proteins,
        &[&example::database()],
    );
    let found = run.identified().cloned().unwrap_or_default();
    let present = &example::proteins()[..example::PRESENT];
    (found.shortlist.iter())
        .map(|listed| {
            let protein = &found.proteins[listed.protein];
            Shortlisted {
                accession: protein.accession.clone(),
                bits: listed.score,
                tags: listed.tags,
                is_present: present.contains(&protein.sequence),
            }
        })
        .collect()
}

pub fn charges(missing_cleavages: f64) -> ChargeLesson {
    let charge_of = |index: usize| if index % 5 < 3 { 2 } else { 3 };
    let simulate = |(index, peptide): (usize, &Peptide)| {
        // As in a real file, some spectra are far better than others.
        let simulation = Simulation {
            charge: charge_of(index),
            missing_cleavages: missing_cleavages + (index % 7) as f64 / 10.0 - 0.3,
            noise_peaks: 30 + index % 11 * 20,
            seed: index as u64,
            ..Simulation::default()
        };
        Spectrum {
            file_charges: Vec::new(),
            ..simulation.spectrum(peptide)
        }
    };
    let spectra: Vec<_> = peptides(10..=20, 150)
        .iter()
        .enumerate()
        .map(simulate)
        .collect();
    let run = run_of(&spectra, Settings::default(), Goal::Charges, &[]);
    let right = (run.entries().iter().enumerate())
        .filter(|(index, entry)| entry.charge() == Some(charge_of(*index)));
    ChargeLesson {
        mixture: mixture_views(&run).next().unwrap_or_default(),
        spectra: spectra.len(),
        right: right.count(),
    }
}

/// Made-up scores: a protein with good peptides and a weak one, and a protein with poor peptides and a lucky one.
pub fn smoothing(lambda: f32) -> Vec<Smoothed> {
    const SCORES: [f32; 7] = [0.95, 0.9, 0.8, 0.35, 0.55, 0.15, 0.1];
    let protein_of = |index: usize| usize::from(index >= 4);
    let proteins: Vec<_> = (0..SCORES.len())
        .map(|index| vec![protein_of(index)])
        .collect();
    let smoothed = regularise(&SCORES, &proteins, lambda);
    let row = |(index, peptide): (usize, Peptide)| Smoothed {
        peptide: peptide.to_string(),
        protein: ['A', 'B'][protein_of(index)],
        scores: [SCORES[index], smoothed[index]],
    };
    peptides(8..=12, SCORES.len())
        .into_iter()
        .enumerate()
        .map(row)
        .collect()
}
