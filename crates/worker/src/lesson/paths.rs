//! The spectrum graph and its suboptimal paths.

use ionladder_core::chem::{Chemistry, Peptide};
use ionladder_core::denovo::Assignment;
use ionladder_core::denovo::classic::{ClassicSequencer, GraphPath, PATH_CAP, SpectrumGraph};
use ionladder_core::simulate::Simulation;
use ionladder_core::spectrum::{Instrument, Observation, Resolution};
use serde::{Deserialize, Serialize};

const PEPTIDE: &str = "SAGEVLTK";
const MAX_LISTED: usize = 40;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct GraphLesson {
    pub graph: SpectrumGraph,
    /// The best of the paths within alpha.
    pub paths: Vec<ListedPath>,
    pub path_count: usize,
    pub capped: bool,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ListedPath {
    pub path: GraphPath,
    pub peptide: Peptide,
}

/// The lesson's spectrum, and its peptide.
pub fn ladder_spectrum() -> (Observation, Peptide) {
    let peptide = Peptide::from_letters(PEPTIDE.as_bytes()).unwrap_or_default();
    let simulation = Simulation {
        noise_peaks: 10,
        seed: 3,
        ..Simulation::default()
    };
    let observation = Observation {
        peaks: simulation.spectrum(&peptide).peaks,
        precursor_mz: peptide.mass().mz(simulation.charge),
        instrument: Instrument::typical(Resolution::High),
    };
    (observation, peptide)
}

pub fn graph(alpha: f64) -> Option<GraphLesson> {
    let sequencer = ClassicSequencer::new(&Chemistry {
        variable: Vec::new(),
        ..Chemistry::default()
    });
    let graph = sequencer.graph(
        &ladder_spectrum().0,
        Assignment {
            charge: 2,
            channel: 0,
        },
    );
    let found = graph.paths(alpha, PATH_CAP);
    let listed = |path: &GraphPath| ListedPath {
        peptide: graph.peptide(path, &sequencer.alphabet),
        path: path.clone(),
    };
    Some(GraphLesson {
        paths: found.paths.iter().take(MAX_LISTED).map(listed).collect(),
        path_count: found.paths.len(),
        capped: found.capped,
        graph,
    })
}
