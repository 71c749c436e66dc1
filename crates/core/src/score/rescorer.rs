//! The network that scores whole peptides: at each bond it sets the peaks found beside the peaks expected,
//! then lets neighbouring bonds and the peptide as a whole weigh in.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::chain::Chain;
use super::evidence::{EVIDENCE_WIDTH, Hits, ProcessedSpectrum, Slack};
use super::explanation::{EXPLANATION_WIDTH, explain};
use super::fragmentation::{Batch, link_residue, predict, table_height};
use super::matrix::{LANES, Matrix};
use super::network::{Link, Pass, Value};
use super::{Fit, Models};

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
    hits: Vec<Hits>,
    /// From each row of the batch to its cleavage.
    links: Vec<Link>,
}

fn distinct_cleavages(
    evidence: &ProcessedSpectrum,
    chains: &[Chain],
    batch: &Batch,
) -> DistinctCleavages {
    let mut distinct = DistinctCleavages {
        inputs: Matrix::zeros(0, EVIDENCE_WIDTH),
        hits: Vec::new(),
        links: Vec::with_capacity(batch.height),
    };
    let mut known: FxHashMap<[u32; 4], usize> = FxHashMap::default();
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
                let hits = evidence.hits(cleavage, Slack::default());
                evidence.describe(cleavage, &hits, distinct.inputs.push_row());
                distinct.hits.push(hits);
                distinct.hits.len() - 1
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
    evidence: &ProcessedSpectrum,
    chains: &[Chain],
) -> Rescored {
    let batch = Batch::new(chains);
    let mut expectation = models.fragmentation.pass();
    let prediction = predict(&mut expectation, chains, evidence.charge);
    let distinct = distinct_cleavages(evidence, chains, &batch);

    let mut explanations = Matrix::zeros(batch.height, EXPLANATION_WIDTH);
    let (mut explained, mut residues, mut pool, mut spread) =
        (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for (number, (chain, &start)) in chains.iter().zip(&batch.starts).enumerate() {
        let bonds = chain.cleavages.len();
        let hits: Vec<&Hits> = (distinct.links[start - number..][..bonds].iter())
            .map(|link| &distinct.hits[link.from as usize])
            .collect();
        let levels = &expectation.get(prediction.levels).values[start * LANES..][..bonds * LANES];
        let rows =
            &mut explanations.values[start * EXPLANATION_WIDTH..][..bonds * EXPLANATION_WIDTH];
        explained.push(explain(evidence, chain, &hits, levels, rows));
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
    let gaps = Rc::new(
        chains
            .iter()
            .zip(&batch.starts)
            .map(|(chain, start)| start + chain.cleavages.len())
            .collect(),
    );
    let (pool, spread) = (Rc::new(pool), Rc::new(spread));

    let found = pass.input(distinct.inputs);
    let found = pass.hidden(found, 2 * WIDTH);
    let found = pass.dense(found, WIDTH);
    let expected = pass.input(expectation.take(prediction.summary));
    let explanations = pass.input(explanations);
    let mut state = pass.dense(explanations, WIDTH);
    pass.add_product(state, expected, 0);
    pass.forget(explanations);
    pass.forget(expected);
    pass.add_rows(state, found, &Rc::new(distinct.links));
    pass.add_embeddings(state, table_height(2), &Rc::new(residues));
    for _ in 0..BLOCKS {
        pass.clear_rows(state, &gaps);
        let mean = pass.input(Matrix::zeros(chains.len(), WIDTH));
        pass.add_rows(mean, state, &pool);
        let whole = pass.hidden(mean, WIDTH);
        let whole = pass.dense(whole, WIDTH);
        let mixed = pass.dense(state, WIDTH);
        pass.add_product(mixed, state, -1);
        pass.add_product(mixed, state, 1);
        pass.add_rows(mixed, whole, &spread);
        pass.rectify(mixed);
        state = pass.copy(state);
        pass.add_product(state, mixed, 0);
        pass.forget(mixed);
    }
    let last = pass.hidden(state, WIDTH);
    Rescored {
        batch,
        outputs: pass.dense(last, LANES),
        explained,
    }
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
