//! The measured spectra and their peptides.

use std::collections::HashMap;
use std::fs::{self, File};
use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};
use fastrand::Rng;
use ionladder_core::chem::{
    Chemistry, Mass, Modification, ModificationRule, Peptide, Position, ProteinEnds, Site,
};
use ionladder_core::denovo::Candidate;
use ionladder_core::denovo::accuracy::{Errors, fit_instrument, unknown_instrument};
use ionladder_core::io::read_labelled_mgf;
use ionladder_core::score::chain::Chain;
use ionladder_core::score::processed::ProcessedSpectrum;
use ionladder_core::settings::Settings;
use ionladder_core::spectrum::{Observation, Resolution};

use crate::random::Lottery;

/// One peptide in this many is kept out of training, to choose settings and to calibrate on.
const HELD_OUT_ONE_IN: u64 = 12;
const LONGEST: usize = 44;

#[derive(Debug, Clone)]
pub struct Example {
    /// The number of the file that it, or the spectrum that it imitates, came from.
    pub source: usize,
    pub observation: Observation,
    pub charge: u8,
    /// With every modification and label.
    pub peptide: Peptide,
    /// Settings under which a user could find the peptide.
    pub chemistry: Chemistry,
}

impl Example {
    pub fn processed(&self) -> ProcessedSpectrum {
        ProcessedSpectrum::new(&self.observation, self.charge, &self.chemistry)
    }

    /// The precursor's mass, with the instrument's bias taken off.
    pub fn precursor_mass(&self) -> Mass {
        self.observation
            .instrument
            .corrected_precursor(self.observation.precursor_mz)
            .mass(self.charge)
    }

    pub fn chain(&self) -> Chain {
        Chain::new(&self.peptide, &self.chemistry)
    }

    /// Whether it was fragmented in a trap, which keeps no light ions.
    pub fn is_trap_type(&self) -> bool {
        let Observation {
            peaks,
            precursor_mz,
            instrument,
        } = &self.observation;
        instrument.resolution == Resolution::Low
            || f64::from(peaks[0].mz) > (0.26 * precursor_mz.0).max(165.0)
    }
}

pub struct Labelled {
    pub training: Vec<Example>,
    pub held_out: Vec<Example>,
    lottery: Lottery,
}

impl Labelled {
    /// Reads `high/*.mgf` and `low/*.mgf`.
    pub fn read(folder: &Path) -> Result<Self> {
        let mut examples = Vec::new();
        for (name, resolution) in [("high", Resolution::High), ("low", Resolution::Low)] {
            let listing = fs::read_dir(folder.join(name))
                .with_context(|| format!("{}", folder.join(name).display()))?;
            let mut paths = listing
                .map(|entry| Ok(entry?.path()))
                .collect::<Result<Vec<_>>>()?;
            paths.sort();
            for path in paths {
                let source = examples.last().map_or(0, |last: &Example| last.source + 1);
                examples.extend(
                    read_file(&path, source, resolution)
                        .with_context(|| format!("{}", path.display()))?,
                );
            }
        }
        let is_allowed = |chemistry: &Chemistry| {
            Settings {
                chemistry: chemistry.clone(),
                ..Settings::default()
            }
            .validate()
            .is_ok()
        };
        examples.retain(|example| {
            example.peptide.len() <= LONGEST
                && example.observation.peaks.len() >= 10
                && is_allowed(&example.chemistry)
        });
        let (held_out, training): (Vec<_>, Vec<_>) = examples.into_iter().partition(is_held_out);
        ensure!(
            !held_out.is_empty() && !training.is_empty(),
            "{} holds too few spectra",
            folder.display()
        );
        let mut repeats: HashMap<String, f64> = HashMap::new();
        training
            .iter()
            .for_each(|example| *repeats.entry(folded(example)).or_default() += 1.0);
        // Very long peptides cost the most time, and are rare in practice. Short ones of high charge have most to teach.
        let weight = |example: &Example| {
            repeats[&folded(example)].powf(-0.75)
                * match (example.peptide.len(), example.charge) {
                    (33.., _) => 0.3,
                    (..=17, 3..) => 1.8,
                    _ => 1.0,
                }
        };
        Ok(Self {
            lottery: Lottery::new(training.iter().map(weight)),
            training,
            held_out,
        })
    }

    /// The index of a training example, drawn so that peptides, not spectra, count about alike.
    pub fn draw(&self, rng: &mut Rng) -> usize {
        self.lottery.draw(rng)
    }
}

fn folded(example: &Example) -> String {
    example.peptide.sequence().replace('I', "L")
}

fn is_held_out(example: &Example) -> bool {
    let hash = folded(example).bytes().fold(0, |hash, letter| {
        Rng::with_seed(hash ^ u64::from(letter)).u64(..)
    });
    hash.is_multiple_of(HELD_OUT_ONE_IN)
}

fn read_file(path: &Path, source: usize, resolution: Resolution) -> Result<Vec<Example>> {
    let mut examples = Vec::new();
    for (spectrum, label) in
        read_labelled_mgf(File::open(path)?).map_err(|problem| anyhow!("{problem}"))?
    {
        let (Some(precursor_mz), Some(&charge)) =
            (spectrum.precursor_mz, spectrum.file_charges.first())
        else {
            continue;
        };
        let (peptide, chemistry) = in_chemistry(&label.parse()?);
        let observation = Observation {
            peaks: spectrum.peaks.load(),
            precursor_mz,
            instrument: unknown_instrument(resolution),
        };
        examples.push(Example {
            source,
            observation,
            charge: charge.unsigned_abs(),
            peptide,
            chemistry,
        });
    }
    let errors = |example: &Example| {
        let read = Candidate {
            peptide: example.peptide.clone(),
            charge: example.charge,
            ..Candidate::default()
        };
        Errors::new(&example.observation, &read)
    };
    let instrument = fit_instrument(resolution, &examples.iter().map(errors).collect::<Vec<_>>());
    examples
        .iter_mut()
        .for_each(|example| example.observation.instrument = instrument);
    Ok(examples)
}

/// Widens the default chemistry until it holds the label, and spells the label's modifications as that chemistry does.
fn in_chemistry(label: &Peptide) -> (Peptide, Chemistry) {
    let mut chemistry = Chemistry::default();
    let heavy = "K8R10"
        .parse::<ionladder_core::chem::Labelling>()
        .unwrap_or_default();
    let mut peptide = label.retaining(|_, _| false);
    if (0..label.len()).any(|index| {
        label.letters()[index] == b'C'
            && label
                .modifications_at(Position::Residue(index))
                .next()
                .is_none()
    }) {
        chemistry.fixed.clear();
    }
    for &(position, written) in label.modifications() {
        let letter = label.letters()[label.residue_at(position)];
        let silac = heavy
            .channels()
            .iter()
            .find_map(|channel| channel.on_residue(letter))
            .filter(|silac| silac.weighs_like(written));
        if silac.is_some() {
            chemistry.labels = heavy.clone();
        }
        let known = (chemistry
            .variable_at(position, letter, ProteinEnds::NEITHER)
            .into_iter()
            .chain(chemistry.fixed_at(position, letter))
            .chain(silac))
        .find(|known| known.weighs_like(written));
        let modification = known.unwrap_or_else(|| {
            let rule = match position {
                _ if written.weighs_like(Modification::PHOSPHO) && b"STY".contains(&letter) => {
                    phosphorylation()
                }
                Position::Residue(_) => ModificationRule {
                    modification: written,
                    sites: vec![Site::Residue(letter)],
                },
                Position::NTerm => ModificationRule {
                    modification: written,
                    sites: vec![Site::NTerm(None)],
                },
                Position::CTerm => ModificationRule {
                    modification: written,
                    sites: vec![Site::CTerm(None)],
                },
            };
            chemistry.variable.push(rule.clone());
            rule.modification
        });
        peptide.modify(position, modification);
    }
    (peptide, chemistry)
}

pub fn phosphorylation() -> ModificationRule {
    ModificationRule {
        modification: Modification::PHOSPHO,
        sites: b"STY".map(Site::Residue).to_vec(),
    }
}
