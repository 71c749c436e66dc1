//! Trains the engine's models. `docs/model-card.md` describes the data and the steps.

mod augment;
mod backward;
mod confidence;
mod corpus;
mod fragmentation;
mod labelled;
mod optimiser;
mod profile;
mod proteome;
mod random;
mod rescorer;
mod simulator;
mod sites;
mod teacher;

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::{Parser, ValueEnum};
use ionladder_core::score::network::Weights;
use ionladder_core::score::{Matrix, Models};

use corpus::{Corpus, Problem};
use labelled::Labelled;
use optimiser::Schedule;
use profile::Profile;
use proteome::Proteome;
use simulator::Simulator;

const PROTEOMES: [&str; 4] = ["archaea", "ecoli_ups", "human", "yeast"];

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Step {
    Fragmentation,
    Sites,
    Rescorer,
    Mistakes,
    Confidence,
}

/// Trains the models of ionladder.
#[derive(Parser)]
struct Options {
    /// The folder that holds labelled/train and fasta.
    #[arg(long, default_value = "../shared/data")]
    data: PathBuf,
    /// Where the models go.
    #[arg(long, default_value = "crates/core/models")]
    out: PathBuf,
    /// Where the teacher and each step's result are kept.
    #[arg(long, default_value = "target/train")]
    cache: PathBuf,
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// The steps to run; the results of the others are taken from the cache. All by default.
    #[arg(long, value_delimiter = ',')]
    steps: Vec<Step>,
    /// Scales the number of examples, for a quick trial.
    #[arg(long, default_value_t = 1.0)]
    scale: f64,
}

impl Options {
    fn runs(&self, step: Step) -> bool {
        self.steps.is_empty() || self.steps.contains(&step)
    }

    /// Trains and caches a step's tensors, or reads them from the cache.
    fn step(
        &self,
        step: Step,
        schedule: Schedule,
        train: impl FnOnce(&Schedule) -> Result<Vec<Matrix>>,
    ) -> Result<Vec<Matrix>> {
        let path = self.cache.join(format!("{}.bin", schedule.name));
        if self.runs(step) {
            let examples = (schedule.examples as f64 * self.scale) as usize;
            write(
                &path,
                &train(&Schedule {
                    examples,
                    ..schedule
                })?,
            )?;
        }
        Ok(postcard::from_bytes(&fs::read(&path).with_context(
            || format!("{}: run its step first", path.display()),
        )?)?)
    }

    fn schedule(
        &self,
        name: &'static str,
        examples: usize,
        batch: usize,
        learning_rate: f32,
    ) -> Schedule {
        let seed = name.bytes().fold(self.seed, |seed, letter| {
            seed.wrapping_mul(31).wrapping_add(u64::from(letter))
        });
        Schedule {
            name,
            seed,
            examples,
            batch,
            learning_rate,
            weight_decay: 0.03,
        }
    }
}

fn write(path: &Path, tensors: &[Matrix]) -> Result<()> {
    fs::write(path, postcard::to_stdvec(tensors)?).with_context(|| format!("{}", path.display()))
}

fn main() -> Result<()> {
    let options = Options::parse();
    fs::create_dir_all(&options.cache)?;
    let fasta = PROTEOMES.map(|name| options.data.join(format!("fasta/{name}.fasta")));
    let labelled = Labelled::read(&options.data.join("labelled/train"))?;
    eprintln!(
        "{} spectra to train on, {} held out",
        labelled.training.len(),
        labelled.held_out.len()
    );
    let profiles: Vec<Profile> = labelled.training.iter().map(Profile::new).collect();
    let held_out: Vec<Problem> = labelled.held_out.iter().map(Problem::plain).collect();

    let with_head = options.step(
        Step::Fragmentation,
        options.schedule("fragmentation", 150_000, 16, 0.006),
        |schedule| {
            let lessons = teacher::lessons(&options.cache, &fasta, options.seed)?;
            Ok(fragmentation::train(
                schedule, &labelled, &profiles, &lessons,
            ))
        },
    )?;
    let simulator = Simulator {
        labelled: &labelled,
        profiles: &profiles,
        proteome: &Proteome::read(&fasta)?,
        tensors: &with_head,
    };
    let corpus = |measured_share| Corpus {
        simulator: &simulator,
        measured_share,
    };
    let mut models = Models {
        fragmentation: Weights::new(fragmentation::without_head(&with_head, &profiles[0].chain)),
        ..Models::default()
    };
    models.sites = Weights::new(options.step(
        Step::Sites,
        options.schedule("sites", 200_000, 32, 0.008),
        |schedule| Ok(sites::train(schedule, &corpus(0.35), &held_out)),
    )?);
    models.rescorer = Weights::new(options.step(
        Step::Rescorer,
        options.schedule("rescorer", 400_000, 48, 0.004),
        |schedule| {
            Ok(rescorer::train(
                schedule,
                rescorer::SEARCHED,
                &models,
                &corpus(0.15),
                &held_out,
            ))
        },
    )?);
    models.rescorer = Weights::new(options.step(
        Step::Mistakes,
        options.schedule("mistakes", 1_000_000, 96, 0.003),
        |schedule| {
            Ok(rescorer::train(
                schedule,
                rescorer::THOROUGH,
                &models,
                &corpus(0.15),
                &held_out,
            ))
        },
    )?);
    if options.runs(Step::Confidence) {
        let [peptides, residues] = confidence::train(options.seed, &models, &labelled.held_out);
        let files = [
            ("fragmentation", &models.fragmentation.tensors[..]),
            ("sites", &models.sites.tensors),
            ("rescorer", &models.rescorer.tensors),
            ("peptide-confidence", &peptides),
            ("residue-confidence", &residues),
        ];
        for (name, tensors) in files {
            write(&options.out.join(format!("{name}.bin")), tensors)?;
        }
    }
    Ok(())
}
