//! Trains the site network, so that the true path outscores those that the search finds with it.

use fastrand::Rng;
use ionladder_core::denovo::alphabet::FormId;
use ionladder_core::denovo::beam::Search;
use ionladder_core::denovo::mass_graph::{FIRST_SITE_ROW, MassGraph, output};
use ionladder_core::denovo::precursor::targets;
use ionladder_core::score::Matrix;
use ionladder_core::score::network::{Pass, flag, sigmoid, softmax};

use crate::backward::{Gradient, zeros_like};
use crate::corpus::{Corpus, Problem};
use crate::optimiser::{Schedule, descend, initial_tensors};

/// The search at the true charge, label and mass, and the true path; `None` if the search could not reach it.
fn true_search<'a>(pass: &mut Pass<'_>, problem: &'a Problem) -> Option<(Search<'a>, Vec<FormId>)> {
    let (example, alphabet) = (&problem.example, &*problem.alphabet);
    let channels = example.chemistry.labels.channels();
    let channel = channels.len() - 1;
    let truth = alphabet.path(&channels[channel].strip(&example.peptide))?;
    let evidence = example.evidence();
    let target = targets(&evidence)
        .into_iter()
        .find(|target| target.accepts(alphabet.mass(&truth, channel)))?;
    Some((
        Search {
            alphabet,
            graphs: vec![MassGraph::new(pass, &evidence, alphabet, channel, target)],
        },
        truth,
    ))
}

fn learn(tensors: &[Matrix], problem: &Problem, gradient: &mut Gradient<'_>) -> f32 {
    const SITE_WEIGHT: f32 = 0.15;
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
        graph.walk(search.alphabet, path, &mut |row, output, factor| {
            slope.row_mut(row)[output] += pull * factor
        });
    }
    for (row, site) in graph.sites.iter().enumerate().skip(FIRST_SITE_ROW) {
        let is_real = problem
            .truth
            .cleavages
            .iter()
            .any(|cleavage| (cleavage.suffix - site.suffix).abs() < site.window);
        slope.row_mut(row)[output::IS_REAL] =
            SITE_WEIGHT * (sigmoid(graph.value(row, output::IS_REAL)) - flag(is_real));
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
    let network = |pass: &mut Pass<'_>| {
        let (evidence, alphabet) = (held_out[0].example.evidence(), &held_out[0].alphabet);
        MassGraph::new(pass, &evidence, alphabet, 0, targets(&evidence)[0]);
    };
    let mut tensors = initial_tensors(schedule.seed, &network);
    let example = |tensors: &[Matrix], rng: &mut Rng, gradient: &mut Gradient<'_>| {
        learn(tensors, &corpus.draw(rng), gradient)
    };
    descend(schedule, &network, &mut tensors, example, |tensors| {
        report(tensors, held_out)
    });
    tensors
}
