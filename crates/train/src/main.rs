//! Trains the engine's models. `docs/model-card.md` describes the data and the steps.

mod augment;
mod backward;
mod charge;
mod confidence;
mod corpus;
mod fragmentation;
mod labelled;
mod nodes;
mod optimiser;
#[path = "../../../xtask/src/planting.rs"]
mod planting;
mod profile;
mod proteome;
mod random;
mod rescorer;
mod resolution;
mod shifts;
mod simulator;
mod sites;
mod store;
mod teacher;
mod worsen;

use std::path::PathBuf;

use anyhow::Result;
use clap::{Parser, Subcommand};
use ionladder_core::score::Model;
use ionladder_core::tensor::Matrix;

use corpus::{Corpus, Problem};
use labelled::Labelled;
use optimiser::{Schedule, initial_tensors};
use profile::Profile;
use proteome::Proteome;
use simulator::Simulator;
use store::Store;

const PROTEOMES: [&str; 4] = ["archaea", "ecoli_ups", "human", "yeast"];

#[derive(Clone, Copy, Subcommand)]
enum Step {
    /// Runs the steps from resolution to confidence, in their order.
    All,
    /// Trains the network that tells a spectrum's resolution.
    Resolution,
    /// Fits the weights of the signs of a precursor's charge.
    Charge,
    /// Trains the fragmentation network, and the simulator's head on it.
    Fragmentation,
    /// Trains the network that scores the nodes of the mass graph.
    Nodes,
    /// Trains a new rescorer on short lists.
    Rescorer,
    /// Trains the rescorer further, on longer lists.
    Mistakes,
    /// Fits the confidence of peptides and of residues.
    Confidence,
    /// Prints the weight of the shipped scorer in the probability of a site.
    Sites,
    /// Prints the weights for shifted matches and for substitutions, under the shipped models.
    Shifts,
}

/// Trains the models of ionladder.
#[derive(Parser)]
struct Options {
    #[command(subcommand)]
    step: Step,
    /// The folder that holds labelled/train and fasta.
    #[arg(long, global = true, default_value = "../shared/data")]
    data: PathBuf,
    /// Where a step writes its models, and reads those of the steps before it.
    #[arg(long, global = true, default_value = "crates/core/models")]
    out: PathBuf,
    /// Where the teacher's predictions and the simulator's head are kept.
    #[arg(long, global = true, default_value = "target/train")]
    cache: PathBuf,
    /// The labelled human run, below the data folder, on which `sites` and `shifts` are fitted.
    #[arg(
        long,
        global = true,
        default_value = "labelled/train/high/salomon_jurkat.mgf"
    )]
    run: PathBuf,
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
        use Model::{Fragmentation, Nodes, Rescorer};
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
                    Step::Mistakes,
                    Step::Confidence,
                ];
                steps.into_iter().try_for_each(|step| self.run(step))
            }
            Step::Resolution => {
                let schedule = self.schedule("resolution", 500_000, 256, 0.02);
                store.write(Model::Resolution, resolution::train(&schedule, labelled)?)
            }
            Step::Charge => store.write(Model::Charge, charge::train(labelled)?),
            Step::Fragmentation => {
                let schedule = self.schedule("fragmentation", 150_000, 16, 0.006);
                let lessons = teacher::lessons(&options.cache, &self.fasta(), options.seed)?;
                store.write_with_head(fragmentation::train(
                    &schedule,
                    labelled,
                    &self.profiles(),
                    &lessons,
                ))
            }
            Step::Nodes => {
                let schedule = self.schedule("nodes", 200_000, 32, 0.008);
                self.train_on_corpus(Nodes, 0.35, |corpus, held_out| {
                    nodes::train(&schedule, corpus, held_out)
                })
            }
            Step::Rescorer => {
                let schedule = self.schedule("rescorer", 400_000, 48, 0.004);
                let mut models = store.read(&[Fragmentation, Nodes])?;
                models.rescorer =
                    Rescorer.weights(initial_tensors(schedule.seed, &Rescorer.layout()))?;
                self.train_on_corpus(Rescorer, 0.15, |corpus, held_out| {
                    rescorer::train(&schedule, rescorer::SEARCHED, &models, corpus, held_out)
                })
            }
            Step::Mistakes => {
                let schedule = self.schedule("mistakes", 1_000_000, 96, 0.003);
                let models = store.read(&[Fragmentation, Nodes, Rescorer])?;
                self.train_on_corpus(Rescorer, 0.15, |corpus, held_out| {
                    rescorer::train(&schedule, rescorer::THOROUGH, &models, corpus, held_out)
                })
            }
            Step::Confidence => {
                let schedule = Schedule {
                    weight_decay: 0.02,
                    ..self.schedule("confidence", 300_000, 128, 0.02)
                };
                let models = store.read(&[Fragmentation, Nodes, Rescorer])?;
                let fitted = confidence::train(&schedule, &models, &labelled.held_out)?;
                (fitted.into_iter()).try_for_each(|(model, tensors)| store.write(model, tensors))
            }
            Step::Sites => sites::fit(&options.data.join(&options.run), options.seed),
            Step::Shifts => shifts::fit(
                &options.data.join(&options.run),
                &options.data.join("fasta/human.fasta"),
                options.seed,
            ),
        }
    }

    /// Writes the model that `train` makes of measured and simulated spectra.
    fn train_on_corpus(
        &self,
        model: Model,
        measured_share: f32,
        train: impl FnOnce(&Corpus<'_>, &[Problem]) -> Vec<Matrix>,
    ) -> Result<()> {
        let corpus = Corpus {
            simulator: &Simulator {
                tensors: &self.store.read_with_head()?,
                labelled: &self.labelled,
                profiles: &self.profiles(),
                proteome: &Proteome::read(&self.fasta())?,
            },
            measured_share,
        };
        let held_out = Vec::from_iter(self.labelled.held_out.iter().map(Problem::plain));
        self.store.write(model, train(&corpus, &held_out))
    }

    fn profiles(&self) -> Vec<Profile> {
        self.labelled.training.iter().map(Profile::new).collect()
    }

    fn fasta(&self) -> [PathBuf; PROTEOMES.len()] {
        PROTEOMES.map(|name| self.options.data.join(format!("fasta/{name}.fasta")))
    }

    fn schedule(
        &self,
        name: &'static str,
        examples: usize,
        batch: usize,
        learning_rate: f32,
    ) -> Schedule {
        let seed = name.bytes().fold(self.options.seed, |seed, letter| {
            seed.wrapping_mul(31).wrapping_add(u64::from(letter))
        });
        Schedule {
            name,
            seed,
            examples: (examples as f64 * self.options.scale).ceil() as usize,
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
