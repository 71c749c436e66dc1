//! Trains the node network, so that the true path outscores those that the search finds with it.

use anyhow::Result;
use fastrand::Rng;
use ionladder_core::denovo::alphabet::FormId;
use ionladder_core::denovo::beam::Search;
use ionladder_core::denovo::mass_graph::{MassGraph, NodeId};
use ionladder_core::denovo::precursor::mass_hypotheses;
use ionladder_core::score::Model;
use ionladder_core::score::nodes::output;
use ionladder_core::tensor::{Matrix, Pass, flag, sigmoid, softmax};
use rayon::prelude::*;

use crate::backward::{Gradient, zeros_like};
use crate::corpus::{Corpus, Problem};
use crate::optimiser::{Schedule, descend, initial_tensors};
use crate::random::{between, normal};

/// The search at the true charge, label and mass, and the true path; `None` if the search could not reach it.
fn true_search<'a>(pass: &mut Pass<'_>, problem: &'a Problem) -> Option<(Search<'a>, Vec<FormId>)> {
    let (example, alphabet) = (&problem.example, &*problem.alphabet);
    let channels = example.chemistry.labels.channels();
    let channel = channels.len() - 1;
    let truth = alphabet.path(&channels[channel].strip(&example.peptide))?;
    let spectrum = example.processed();
    let hypothesis = mass_hypotheses(&spectrum)
        .into_iter()
        .find(|hypothesis| hypothesis.accepts(alphabet.mass(&truth, channel)))?;
    Some((
        Search {
            alphabet,
            graphs: vec![MassGraph::new(
                pass, &spectrum, alphabet, channel, hypothesis,
            )],
        },
        truth,
    ))
}

/// Makes the search draw its paths, where it would take the likeliest (Papandreou and Yuille 2011). In a poor spectrum
/// the likeliest always beat the truth, and the network would learn to score all nodes alike there.
fn perturb(graph: &mut MassGraph, rng: &mut Rng) {
    const NODE_SPREAD: f32 = 0.7;
    const RESIDUE_REACH: f32 = 0.35;
    for id in graph.seen_nodes() {
        graph.outputs.row_mut(id.index())[output::BASE] += NODE_SPREAD * normal(rng);
    }
    for row in graph
        .outputs
        .values
        .chunks_exact_mut(output::WIDTH)
        .skip(NodeId::FIRST_ZONE.index())
    {
        for value in &mut row[output::BEFORE..output::BASIC] {
            *value += between(rng, -RESIDUE_REACH, RESIDUE_REACH);
        }
    }
}

fn learn(tensors: &[Matrix], problem: &Problem, rng: &mut Rng, gradient: &mut Gradient<'_>) -> f32 {
    const NODE_WEIGHT: f32 = 0.1;
    let mut pass = Pass::new(tensors);
    let Some((mut search, truth)) = true_search(&mut pass, problem) else {
        return 0.0;
    };
    perturb(&mut search.graphs[0], rng);
    let graph = &search.graphs[0];
    let mut paths: Vec<Vec<FormId>> = search
        .best_paths(40, 40)
        .into_iter()
        .map(|path| path.forms)
        .filter(|forms| *forms != truth)
        .collect();
    paths.insert(0, truth);
    let scores: Vec<f32> = paths.iter().map(|path| search.score(path)).collect();
    let shares = softmax(&scores);
    let loss = -shares[0].max(1e-20).ln();
    // A hopeless example, or a wrong label, must not outweigh the rest.
    let weight = 1.0 / (1.0 + loss / 12.0);
    let mut slope = zeros_like(&graph.outputs);
    for (place, (path, share)) in paths.iter().zip(shares).enumerate() {
        let pull = weight * (share - flag(place == 0));
        graph.walk(search.alphabet, path, &mut |node, output, factor| {
            slope.row_mut(node.index())[output] += pull * factor
        });
    }
    let glances = pass.get(graph.in_pass.glances);
    let mut glance_slope = zeros_like(glances);
    for id in graph.seen_nodes() {
        let node = graph.node(id);
        let is_real = problem
            .truth
            .cleavages
            .iter()
            .any(|cleavage| (cleavage.suffix - node.suffix).abs() < node.window);
        slope.row_mut(id.index())[output::IS_REAL] =
            NODE_WEIGHT * (sigmoid(graph.value(id, output::IS_REAL)) - flag(is_real));
        glance_slope.row_mut(id.index())[0] =
            NODE_WEIGHT * (sigmoid(glances.row(id.index())[0]) - flag(is_real));
    }
    gradient.add(
        &pass,
        vec![
            (graph.in_pass.outputs, slope),
            (graph.in_pass.glances, glance_slope),
        ],
    );
    loss
}

fn report(tensors: &[Matrix], held_out: &[Problem]) -> String {
    let place = |problem: &Problem| {
        let (search, truth) = true_search(&mut Pass::new(tensors), problem)?;
        Some(
            search
                .best_paths(96, 100)
                .iter()
                .position(|path| path.forms == truth)
                .unwrap_or(usize::MAX - 1),
        )
    };
    let places: Vec<usize> = held_out.par_iter().filter_map(place).collect();
    let within = |count: usize| {
        places.iter().filter(|&&place| place < count).count() as f32 / held_out.len() as f32
    };
    format!(
        "held out: first {:.3}, in 24 {:.3}, in 100 {:.3}, mass tried {:.3}",
        within(1),
        within(24),
        within(100),
        within(usize::MAX)
    )
}

pub fn train(
    schedule: &Schedule,
    corpus: &Corpus<'_>,
    held_out: &[Problem],
) -> Result<Vec<Matrix>> {
    let layout = Model::Nodes.layout();
    let tensors = initial_tensors(schedule.seed, &layout);
    let example = |tensors: &[Matrix], rng: &mut Rng, gradient: &mut Gradient<'_>| {
        learn(tensors, &corpus.draw(rng), rng, gradient)
    };
    descend(schedule, &layout, tensors, example, |tensors| {
        report(tensors, held_out)
    })
}
