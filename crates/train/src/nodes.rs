//! Trains the node network, so that the true path outscores those that the search finds with it.

use fastrand::Rng;
use ionladder_core::denovo::alphabet::FormId;
use ionladder_core::denovo::beam::Search;
use ionladder_core::denovo::mass_graph::MassGraph;
use ionladder_core::denovo::precursor::mass_hypotheses;
use ionladder_core::score::Model;
use ionladder_core::score::nodes::output;
use ionladder_core::tensor::{Matrix, Pass, flag, sigmoid, softmax};

use crate::backward::{Gradient, zeros_like};
use crate::corpus::{Corpus, Problem};
use crate::optimiser::{Schedule, descend, initial_tensors};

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

fn learn(tensors: &[Matrix], problem: &Problem, gradient: &mut Gradient<'_>) -> f32 {
    const NODE_WEIGHT: f32 = 0.15;
    let mut pass = Pass::new(tensors);
    let Some((search, truth)) = true_search(&mut pass, problem) else {
        return 0.0;
    };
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
    for id in graph.seen_nodes() {
        let node = graph.node(id);
        let is_real = problem
            .truth
            .cleavages
            .iter()
            .any(|cleavage| (cleavage.suffix - node.suffix).abs() < node.window);
        slope.row_mut(id.index())[output::IS_REAL] =
            NODE_WEIGHT * (sigmoid(graph.value(id, output::IS_REAL)) - flag(is_real));
    }
    gradient.add(&pass, vec![(graph.outputs_in_pass, slope)]);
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
    let places: Vec<usize> = held_out.iter().filter_map(place).collect();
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

pub fn train(schedule: &Schedule, corpus: &Corpus<'_>, held_out: &[Problem]) -> Vec<Matrix> {
    let layout = Model::Nodes.layout();
    let mut tensors = initial_tensors(schedule.seed, &layout);
    let example = |tensors: &[Matrix], rng: &mut Rng, gradient: &mut Gradient<'_>| {
        learn(tensors, &corpus.draw(rng), gradient)
    };
    descend(schedule, &layout, &mut tensors, example, |tensors| {
        report(tensors, held_out)
    });
    tensors
}
