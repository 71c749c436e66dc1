//! The network that scores whole peptides: at each bond it sets the peaks found beside the peaks expected,
//! then lets neighbouring bonds and the peptide as a whole weigh in.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::chain::Chain;
use super::explanation::{EXPLANATION_WIDTH, Stakes, explain};
use super::fragmentation::{Batch, KnownBonds, SUMMARY_WIDTH, link_residue, table_height};
use super::processed::{CLEAVAGE_WIDTH, IonMatches, ProcessedSpectrum, Slack};
use super::{Fit, Models};
use crate::tensor::{LANES, Layout, Link, Links, Matrix, Pass, Value};

const WIDTH: usize = 64;
const BLOCKS: usize = 3;

/// The output that a peptide's cleavages sum to its score.
pub const SCORE_OUTPUT: usize = 0;
/// The output that holds the log odds of the residue after the cleavage.
pub const RESIDUE_OUTPUT: usize = 1;

pub struct Rescored {
    pub batch: Batch,
    pub outputs: Value,
    explained: Vec<f32>,
}

/// What earlier batches have worked out that depends on no spectrum.
#[derive(Default)]
pub struct Expectations {
    bonds: KnownBonds,
    /// What each bond adds to the network's state.
    encoded: Vec<f32>,
}

/// What earlier batches have found in one spectrum. Candidates share most of their cleavages, so each distinct one is
/// looked up and encoded once.
pub struct Findings {
    stakes: Stakes,
    numbers: FxHashMap<[u32; 4], usize>,
    matches: Vec<IonMatches>,
    /// What each cleavage adds to the network's state.
    encoded: Vec<f32>,
}

impl Findings {
    pub fn new(spectrum: &ProcessedSpectrum) -> Self {
        Self {
            stakes: Stakes::new(&spectrum.index.peaks),
            numbers: FxHashMap::default(),
            matches: Vec::new(),
            encoded: Vec::new(),
        }
    }

    /// Links each row of the batch to its cleavage's number, and returns the inputs for the cleavages that are new.
    fn meet(
        &mut self,
        spectrum: &ProcessedSpectrum,
        chains: &[Chain],
        batch: &Batch,
    ) -> (Vec<Link>, Matrix) {
        let mut inputs = Matrix::with_room(batch.height / 2, CLEAVAGE_WIDTH);
        let mut links = Vec::with_capacity(batch.height);
        if self.matches.is_empty() {
            self.numbers.reserve(batch.height);
            self.matches.reserve(2 * batch.height);
        }
        for (chain, &start) in chains.iter().zip(&batch.starts) {
            for (bond, cleavage) in chain.cleavages.iter().enumerate() {
                let key = [
                    cleavage.prefix,
                    cleavage.suffix,
                    cleavage.prefix_loss,
                    cleavage.suffix_loss,
                ]
                .map(f32::to_bits);
                let number = *self.numbers.entry(key).or_insert_with(|| {
                    let matches = spectrum.match_ions(cleavage, Slack::default());
                    spectrum.describe(cleavage, &matches, inputs.push_row());
                    self.matches.push(matches);
                    self.matches.len() - 1
                });
                links.push(Link::new(start + bond, number));
            }
        }
        (links, inputs)
    }
}

/// `pass` must hold the rescorer's tensors.
pub fn rescore(
    pass: &mut Pass<'_>,
    models: &Models,
    spectrum: &ProcessedSpectrum,
    chains: &[Chain],
) -> Rescored {
    let known = (&mut Expectations::default(), &mut Findings::new(spectrum));
    rescore_further(pass, models, spectrum, chains, known)
}

/// The same, with the same result, after other batches. No gradient reaches what those worked out.
pub(super) fn rescore_further(
    pass: &mut Pass<'_>,
    models: &Models,
    spectrum: &ProcessedSpectrum,
    chains: &[Chain],
    (expectations, findings): (&mut Expectations, &mut Findings),
) -> Rescored {
    let batch = Batch::new(chains);
    let (to_bonds, summaries) =
        (expectations.bonds).meet(&models.fragmentation, chains, &batch, spectrum.charge);
    let (to_cleavages, cleavages) = findings.meet(spectrum, chains, &batch);

    let mut explanations = Matrix::zeros(batch.height, EXPLANATION_WIDTH);
    let (mut explained, mut matches, mut levels) = (Vec::new(), Vec::new(), Vec::new());
    let [mut residues, mut pool, mut spread] =
        [3, 1, 1].map(|links| Vec::with_capacity(links * batch.height));
    for (number, (chain, &start)) in chains.iter().zip(&batch.starts).enumerate() {
        let bonds = chain.cleavages.len();
        let own = start - number..start - number + bonds;
        matches.clear();
        matches.extend(
            (to_cleavages[own.clone()].iter()).map(|link| &findings.matches[link.from as usize]),
        );
        levels.clear();
        levels.extend(
            (to_bonds[own].iter()).map(|link| expectations.bonds.levels[link.from as usize]),
        );
        let rows =
            &mut explanations.values[start * EXPLANATION_WIDTH..][..bonds * EXPLANATION_WIDTH];
        explained.push(explain(
            spectrum,
            &findings.stakes,
            chain,
            &matches,
            levels.as_flattened(),
            rows,
        ));
        for bond in 0..bonds {
            link_residue(
                &mut residues,
                start + bond,
                0,
                chain.residues.get(bond.wrapping_sub(1)),
            );
            link_residue(&mut residues, start + bond, 1, chain.residues.get(bond));
            pool.push(Link {
                scale: 1.0 / bonds as f32,
                ..Link::new(number, start + bond)
            });
            spread.push(Link::new(start + bond, number));
        }
    }
    let gaps = (chains.iter().zip(&batch.starts))
        .map(|(chain, start)| start + chain.cleavages.len())
        .collect();
    let inputs = Inputs {
        cleavages,
        expected: summaries,
        explanations,
        wiring: Wiring {
            cleavages: Rc::new(to_cleavages),
            bonds: Rc::new(to_bonds),
            residues: Rc::new(residues),
            pool: Rc::new(pool),
            spread: Rc::new(spread),
            gaps: Rc::new(gaps),
        },
    };
    Rescored {
        batch,
        outputs: network(
            pass,
            inputs,
            [&mut findings.encoded, &mut expectations.encoded],
        ),
        explained,
    }
}

struct Inputs {
    /// A row for each new cleavage, and for each new bond.
    cleavages: Matrix,
    expected: Matrix,
    /// A row for each row of the batch.
    explanations: Matrix,
    wiring: Wiring,
}

#[derive(Default)]
struct Wiring {
    /// To each row of the batch, from its cleavage, its bond and its two residues.
    cleavages: Links,
    bonds: Links,
    residues: Links,
    /// From a chain's rows to their mean, and back.
    pool: Links,
    spread: Links,
    /// The empty row after each chain.
    gaps: Rc<Vec<usize>>,
}

/// `encoded` holds the cleavages and the bonds of earlier batches, and gains the new ones.
fn network(pass: &mut Pass<'_>, inputs: Inputs, encoded: [&mut Vec<f32>; 2]) -> Value {
    let wiring = inputs.wiring;
    let cleavages = pass.input(inputs.cleavages);
    let found = pass.hidden("cleavages.hidden", cleavages, 2 * WIDTH);
    pass.forget(cleavages);
    let found = pass.dense("cleavages.output", found, WIDTH);
    let explanations = pass.input(inputs.explanations);
    let mut state = pass.dense("explanations", explanations, WIDTH);
    pass.forget(explanations);
    let expected = pass.input(Matrix::zeros(inputs.expected.height(), WIDTH));
    let summaries = pass.input(inputs.expected);
    pass.add_product("expected", expected, summaries, 0);
    pass.forget(summaries);
    let [cleavages, bonds] = encoded;
    pass.add_rows_after(state, bonds, expected, &wiring.bonds);
    pass.add_rows_after(state, cleavages, found, &wiring.cleavages);
    pass.add_embeddings("residues", state, table_height(2), &wiring.residues);
    for block in 0..BLOCKS {
        pass.clear_rows(state, &wiring.gaps);
        let mean = pass.input(Matrix::zeros(wiring.gaps.len(), WIDTH));
        pass.add_rows(mean, state, &wiring.pool);
        let whole = pass.hidden(format_args!("block{block}.pooled"), mean, WIDTH);
        let whole = pass.dense(format_args!("block{block}.whole"), whole, WIDTH);
        let mixed = pass.dense(format_args!("block{block}.own"), state, WIDTH);
        pass.add_product(format_args!("block{block}.before"), mixed, state, -1);
        pass.add_product(format_args!("block{block}.after"), mixed, state, 1);
        pass.add_rows(mixed, whole, &wiring.spread);
        pass.rectify(mixed);
        state = pass.copy(state);
        pass.add_product(format_args!("block{block}.output"), state, mixed, 0);
        pass.forget(mixed);
    }
    let last = pass.hidden("hidden", state, WIDTH);
    pass.dense("output", last, LANES)
}

pub(super) fn layout() -> Layout {
    let inputs = Inputs {
        cleavages: Matrix::zeros(0, CLEAVAGE_WIDTH),
        expected: Matrix::zeros(0, SUMMARY_WIDTH),
        explanations: Matrix::zeros(0, EXPLANATION_WIDTH),
        wiring: Wiring::default(),
    };
    Layout::of(|pass| _ = network(pass, inputs, [&mut Vec::new(), &mut Vec::new()]))
}

impl Rescored {
    pub fn fits(&self, pass: &Pass<'_>, chains: &[Chain]) -> Vec<Fit> {
        let outputs = pass.get(self.outputs);
        let fit = |((chain, &start), &explained): ((&Chain, &usize), &f32)| {
            let column = |output: usize, count: usize| {
                (start..start + count).map(move |row| outputs.row(row)[output])
            };
            Fit {
                score: column(SCORE_OUTPUT, chain.cleavages.len()).sum(),
                residue_odds: column(RESIDUE_OUTPUT, chain.residues.len()).collect(),
                explained,
            }
        };
        chains
            .iter()
            .zip(&self.batch.starts)
            .zip(&self.explained)
            .map(fit)
            .collect()
    }
}
