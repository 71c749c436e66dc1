//! Trains the engine's models. `docs/model-card.md` describes the data and the steps.

mod augment;
mod backward;
mod charge;
mod checkpoint;
mod choice;
mod combination;
mod confidence;
mod corpus;
mod fragmentation;
mod labelled;
mod lesson;
mod libraries;
mod nodes;
mod optimiser;
mod phosphopeptides;
mod profile;
mod proteome;
mod random;
mod relatives;
mod rescorer;
mod resolution;
mod rivals;
mod simulator;
mod store;
mod teacher;

use std::hash::Hasher;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;
use clap::{Parser, Subcommand};
use fnv::FnvHasher;
use ionladder_core::score::{Model, Models};
use ionladder_core::tensor::Matrix;

use corpus::{Corpus, Problem};
use labelled::Labelled;
use optimiser::Schedule;
use phosphopeptides::Phosphopeptides;
use profile::Profile;
use proteome::Proteome;
use simulator::Simulator;
use store::Store;

const PROTEOMES: [&str; 4] = ["archaea", "ecoli_ups", "human", "yeast"];

#[derive(Clone, Copy, Subcommand)]
enum Step {
    /// Runs all the other steps, in their order.
    All,
    /// Trains the network that tells a spectrum's resolution.
    Resolution,
    /// Fits the weights of the signs of a precursor's charge.
    Charge,
    /// Trains the fragmentation network.
    Fragmentation,
    /// Trains the network that scores the nodes of the mass graph.
    Nodes,
    /// Trains the network that scores whole peptides.
    Rescorer,
    /// Fits the weights of groups and overlaps in a score, and the confidence of peptides and of residues.
    Confidence,
}

/// Trains the models of ionladder.
#[derive(Parser)]
struct Options {
    #[command(subcommand)]
    step: Step,
    /// The folder that holds labelled/train, labelled/intensities and fasta.
    #[arg(long, global = true, default_value = "../shared/data")]
    data: PathBuf,
    /// Where a step writes its models, and reads those of the steps before it.
    #[arg(long, global = true, default_value = "crates/core/models")]
    out: PathBuf,
    /// Where the teacher's predictions and the steps' checkpoints are kept.
    #[arg(long, global = true, default_value = "target/train")]
    cache: PathBuf,
    #[arg(long, global = true, default_value_t = 1)]
    seed: u64,
    /// Scales the number of examples, for a quick trial.
    #[arg(long, global = true, default_value_t = 1.0, value_parser = positive)]
    scale: f64,
}

fn positive(text: &str) -> Result<f64, &'static str> {
    let number = text
        .parse()
        .ok()
        .filter(|scale: &f64| scale.is_finite() && *scale > 0.0);
    number.ok_or("it must be a number above 0")
}

struct Trainer {
    options: Options,
    store: Store,
    labelled: Labelled,
}

impl Trainer {
    fn run(&self, step: Step) -> Result<()> {
        use Model::{Combination, Fragmentation, Nodes, Rescorer};
        let Self {
            options,
            store,
            labelled,
        } = self;
        match step {
            Step::All => {
                let steps = [
                    Step::Resolution,
                    Step::Charge,
                    Step::Fragmentation,
                    Step::Nodes,
                    Step::Rescorer,
                    Step::Confidence,
                ];
                steps.into_iter().try_for_each(|step| self.run(step))
            }
            Step::Resolution => {
                let schedule = self.schedule("resolution", 500_000, 256, 0.02, &store.read(&[])?);
                store.write(Model::Resolution, resolution::train(&schedule, labelled)?)
            }
            Step::Charge => store.write(Model::Charge, charge::train(labelled)?),
            Step::Fragmentation => {
                let schedule =
                    self.schedule("fragmentation", 600_000, 64, 0.005, &store.read(&[])?);
                let teacher = teacher::lessons(&options.cache, &self.fasta(), options.seed)?;
                let libraries = libraries::lessons(&self.intensities())?;
                store.write(
                    Fragmentation,
                    fragmentation::train(&schedule, labelled, &libraries, &teacher)?,
                )
            }
            Step::Nodes => {
                let models = store.read(&[Fragmentation])?;
                let schedule = self.schedule("nodes", 360_000, 64, 0.008, &models);
                self.train_on_corpus(Nodes, &models, 0.3, |corpus, held_out| {
                    nodes::train(&schedule, corpus, held_out)
                })
            }
            Step::Rescorer => {
                let models = store.read(&[Fragmentation, Nodes])?;
                let schedule = self.schedule("rescorer", 1_080_000, 96, 0.003, &models);
                self.train_on_corpus(Rescorer, &models, 0.28, |corpus, held_out| {
                    rescorer::train(&schedule, &models, corpus, held_out)
                })
            }
            Step::Confidence => {
                let models = store.read(&[
                    Model::Resolution,
                    Model::Charge,
                    Fragmentation,
                    Nodes,
                    Rescorer,
                ])?;
                let corpus = Corpus {
                    simulator: &self.simulator(&models)?,
                    measured_share: 0.0,
                };
                // The held-out peptides are few, so the decay is strong. Cross-validation among them chose it.
                let schedule = |name, models: &Models| Schedule {
                    weight_decay: 0.6,
                    ..self.schedule(name, 400_000, 256, 0.006, models)
                };
                let fitted = confidence::train(schedule, models.clone(), &corpus)?;
                store.write(Combination, fitted.combination.tensors().to_vec())?;
                store.write(
                    Model::PeptideConfidence,
                    fitted.peptide_confidence.tensors().to_vec(),
                )?;
                store.write(
                    Model::ResidueConfidence,
                    fitted.residue_confidence.tensors().to_vec(),
                )
            }
        }
    }

    /// Writes the model that `train` makes of measured and simulated spectra.
    fn train_on_corpus(
        &self,
        model: Model,
        models: &Models,
        measured_share: f32,
        train: impl FnOnce(&Corpus<'_>, &[Problem]) -> Result<Vec<Matrix>>,
    ) -> Result<()> {
        let corpus = Corpus {
            simulator: &self.simulator(models)?,
            measured_share,
        };
        let held_out = Vec::from_iter(self.labelled.held_out.iter().map(Problem::plain));
        self.store.write(model, train(&corpus, &held_out)?)
    }

    fn simulator<'a>(&'a self, models: &'a Models) -> Result<Simulator<'a>> {
        Ok(Simulator {
            fragmentation: &models.fragmentation,
            labelled: &self.labelled,
            profiles: self.labelled.training.iter().map(Profile::new).collect(),
            proteome: Proteome::read(&self.fasta())?,
            phosphopeptides: Phosphopeptides::read(&self.intensities())?,
        })
    }

    fn intensities(&self) -> PathBuf {
        self.options.data.join("labelled/intensities")
    }

    fn fasta(&self) -> [PathBuf; PROTEOMES.len()] {
        PROTEOMES.map(|name| self.options.data.join(format!("fasta/{name}.fasta")))
    }

    /// `models` are those that the step builds on.
    fn schedule(
        &self,
        name: &'static str,
        examples: usize,
        batch: usize,
        learning_rate: f32,
        models: &Models,
    ) -> Schedule {
        let seed = name.bytes().fold(self.options.seed, |seed, letter| {
            seed.wrapping_mul(31).wrapping_add(u64::from(letter))
        });
        let examples = (examples as f64 * self.options.scale).ceil() as usize;
        let spectra = self.labelled.training.len();
        let mut key = FnvHasher::default();
        key.write(
            format!(
                "{:?}",
                (
                    seed,
                    examples,
                    batch,
                    learning_rate,
                    models.digest(),
                    spectra
                )
            )
            .as_bytes(),
        );
        Schedule {
            checkpoint: (self.options.cache)
                .join(format!("{name}-{:016x}.safetensors", key.finish())),
            between_saves: Duration::from_secs(30),
            name,
            seed,
            examples,
            batch,
            learning_rate,
            weight_decay: 0.03,
        }
    }
}

fn main() -> Result<()> {
    let options = Options::parse();
    let labelled = Labelled::read(&options.data.join("labelled/train"))?;
    eprintln!(
        "{} spectra to train on, {} held out",
        labelled.training.len(),
        labelled.held_out.len()
    );
    let trainer = Trainer {
        store: Store::open(&options.out, &options.cache)?,
        options,
        labelled,
    };
    trainer.run(trainer.options.step)
}
