//! The network that scores whole peptides: at each bond it sets the peaks found beside the peaks expected,
//! then lets neighbouring bonds and the peptide as a whole weigh in.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::chain::Chain;
use super::explanation::{EXPLANATION_WIDTH, Stakes, explain};
use super::fragmentation::{Batch, SUMMARY_WIDTH, link_residue, predict, table_height};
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

/// Candidates share most of their cleavages, so each distinct one is looked up and encoded once.
struct DistinctCleavages {
    inputs: Matrix,
    matches: Vec<IonMatches>,
    /// From each row of the batch to its cleavage.
    links: Vec<Link>,
}

fn distinct_cleavages(
    spectrum: &ProcessedSpectrum,
    chains: &[Chain],
    batch: &Batch,
) -> DistinctCleavages {
    let mut distinct = DistinctCleavages {
        inputs: Matrix::with_room(batch.height / 2, CLEAVAGE_WIDTH),
        matches: Vec::with_capacity(batch.height / 2),
        links: Vec::with_capacity(batch.height),
    };
    let mut known: FxHashMap<[u32; 4], usize> = FxHashMap::default();
    known.reserve(batch.height / 2);
    for (chain, &start) in chains.iter().zip(&batch.starts) {
        for (bond, cleavage) in chain.cleavages.iter().enumerate() {
            let key = [
                cleavage.prefix,
                cleavage.suffix,
                cleavage.prefix_loss,
                cleavage.suffix_loss,
            ]
            .map(f32::to_bits);
            let number = *known.entry(key).or_insert_with(|| {
                let matches = spectrum.match_ions(cleavage, Slack::default());
                spectrum.describe(cleavage, &matches, distinct.inputs.push_row());
                distinct.matches.push(matches);
                distinct.matches.len() - 1
            });
            distinct.links.push(Link::new(start + bond, number));
        }
    }
    distinct
}

/// `pass` must hold the rescorer's tensors.
pub fn rescore(
    pass: &mut Pass<'_>,
    models: &Models,
    spectrum: &ProcessedSpectrum,
    chains: &[Chain],
) -> Rescored {
    let batch = Batch::new(chains);
    let mut expectation = models.fragmentation.pass();
    let prediction = predict(&mut expectation, chains, spectrum.charge);
    let distinct = distinct_cleavages(spectrum, chains, &batch);

    let mut explanations = Matrix::zeros(batch.height, EXPLANATION_WIDTH);
    let (mut explained, stakes) = (Vec::new(), Stakes::new(&spectrum.index.peaks));
    let [mut residues, mut pool, mut spread] =
        [3, 1, 1].map(|links| Vec::with_capacity(links * batch.height));
    for (number, (chain, &start)) in chains.iter().zip(&batch.starts).enumerate() {
        let bonds = chain.cleavages.len();
        let matches: Vec<&IonMatches> = (distinct.links[start - number..][..bonds].iter())
            .map(|link| &distinct.matches[link.from as usize])
            .collect();
        let levels = &expectation.get(prediction.levels).values[start * LANES..][..bonds * LANES];
        let rows =
            &mut explanations.values[start * EXPLANATION_WIDTH..][..bonds * EXPLANATION_WIDTH];
        explained.push(explain(spectrum, &stakes, chain, &matches, levels, rows));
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
        cleavages: distinct.inputs,
        expected: expectation.result(prediction.summary),
        explanations,
        wiring: Wiring {
            cleavages: Rc::new(distinct.links),
            residues: Rc::new(residues),
            pool: Rc::new(pool),
            spread: Rc::new(spread),
            gaps: Rc::new(gaps),
        },
    };
    Rescored {
        batch,
        outputs: network(pass, inputs),
        explained,
    }
}

struct Inputs {
    /// A row for each distinct cleavage.
    cleavages: Matrix,
    /// These have a row for each row of the batch.
    expected: Matrix,
    explanations: Matrix,
    wiring: Wiring,
}

#[derive(Default)]
struct Wiring {
    /// To each row of the batch, from its distinct cleavage and from its two residues.
    cleavages: Links,
    residues: Links,
    /// From a chain's rows to their mean, and back.
    pool: Links,
    spread: Links,
    /// The empty row after each chain.
    gaps: Rc<Vec<usize>>,
}

fn network(pass: &mut Pass<'_>, inputs: Inputs) -> Value {
    let wiring = inputs.wiring;
    let cleavages = pass.input(inputs.cleavages);
    let found = pass.hidden("cleavages.hidden", cleavages, 2 * WIDTH);
    pass.forget(cleavages);
    let found = pass.dense("cleavages.output", found, WIDTH);
    let expected = pass.input(inputs.expected);
    let explanations = pass.input(inputs.explanations);
    let mut state = pass.dense("explanations", explanations, WIDTH);
    pass.add_product("expected", state, expected, 0);
    pass.forget(explanations);
    pass.forget(expected);
    pass.add_rows(state, found, &wiring.cleavages);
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
    Layout::of(|pass| _ = network(pass, inputs))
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
