//! The stream of examples that the networks learn from, and what counts as a right answer.

use fastrand::Rng;
use ionladder_core::denovo::SpectrumGroup;
use ionladder_core::denovo::alphabet::Alphabet;
use ionladder_core::denovo::confidence::{residue_tolerance, shared_residues};
use ionladder_core::score::chain::Chain;
use ionladder_core::spectrum::MAX_CHARGE;

use crate::augment::{augment, co_isolate, put_out_of_reach};
use crate::labelled::Example;
use crate::random::chance;
use crate::simulator::Simulator;

pub struct Corpus<'a> {
    pub simulator: &'a Simulator<'a>,
    /// The share of the examples that are measured; the rest are simulated.
    pub measured_share: f32,
}

impl Corpus<'_> {
    pub fn draw(&self, rng: &mut Rng) -> Problem {
        let labelled = self.simulator.labelled;
        let mut example = match chance(rng, self.measured_share) {
            true => labelled.training[labelled.draw(rng)].clone(),
            false => self.simulator.simulate(rng),
        };
        while example.observation.peaks.len() < 5 {
            example = self.simulator.simulate(rng);
        }
        if chance(rng, 0.1) {
            let other = &labelled.training[labelled.draw(rng)];
            co_isolate(rng, &mut example, other);
        }
        augment(rng, &mut example);
        if chance(rng, 0.03) {
            put_out_of_reach(rng, &mut example);
        }
        let mut charges = vec![example.charge];
        if chance(rng, 0.05) {
            charges.push(
                if example.charge == MAX_CHARGE || (example.charge > 1 && chance(rng, 0.6)) {
                    example.charge - 1
                } else {
                    example.charge + 1
                },
            );
        }
        Problem::new(example, &charges)
    }
}

/// An example as the sequencer meets it.
pub struct Problem {
    pub example: Example,
    pub alphabet: std::sync::Arc<Alphabet>,
    pub group: SpectrumGroup,
    pub truth: Chain,
}

impl Problem {
    pub fn new(example: Example, charges: &[u8]) -> Self {
        use std::sync::{Arc, LazyLock};
        // Most examples differ at most in their enzyme, and an alphabet takes a while to build.
        static USUAL: LazyLock<Vec<Arc<Alphabet>>> = LazyLock::new(|| {
            let with = |enzyme| ionladder_core::chem::Chemistry {
                enzyme,
                ..Default::default()
            };
            ionladder_core::chem::Enzyme::TRAINED
                .map(|enzyme| Arc::new(Alphabet::new(&with(enzyme))))
                .to_vec()
        });
        let usual = USUAL
            .iter()
            .find(|alphabet| alphabet.chemistry == example.chemistry)
            .cloned();
        Self {
            alphabet: usual.unwrap_or_else(|| Arc::new(Alphabet::new(&example.chemistry))),
            group: SpectrumGroup::alone(
                example.observation.clone(),
                charges,
                example.chemistry.labels.channels().len(),
            ),
            truth: example.chain(),
            example,
        }
    }

    pub fn plain(example: &Example) -> Self {
        Self::new(example.clone(), &[example.charge])
    }

    /// Which residues of an answer are right.
    pub fn right_residues(&self, answer: &Chain) -> Vec<bool> {
        shared_residues(
            answer,
            &self.truth,
            residue_tolerance(self.example.observation.instrument.resolution),
        )
    }

    pub fn is_right(&self, answer: &Chain) -> bool {
        answer.residues.len() == self.truth.residues.len()
            && self.right_residues(answer).iter().all(|&is_right| is_right)
    }
}
