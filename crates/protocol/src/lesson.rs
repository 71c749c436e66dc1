//! The lessons' experiments, their results, and the examples that both the page and the workers need.

use ionladder_core::chem::Peptide;
use ionladder_core::denovo::classic::{GraphPath, SpectrumGraph};
use ionladder_core::simulate::Simulation;
use ionladder_core::spectrum::{Instrument, Observation, Resolution};
use serde::{Deserialize, Serialize};

use crate::view::{AssemblyView, MixtureView};

const LADDER_PEPTIDE: &str = "SAGEVLTK";

/// A made-up protein.
pub const TAG_PROTEIN: &str = "MSTWEAGHKDLNFEYTAQVSPRGELMFDNKTAVYHWSQEPLR";

/// Each is answered with the type that it names.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub enum Experiment {
    /// [`GraphLesson`]
    Paths { alpha: f64 },
    /// [`Trial`] of `GroupView`, with this share of the cleavages missing.
    Silac { missing: f64 },
    /// [`Trial`] of `OverlapView`
    Overlap,
    /// [`TagSearch`]
    Tag(Peptide),
    /// `Vec<`[`Shortlisted`]`>`
    Shortlist,
    /// [`ChargeLesson`]
    Charges { missing: f64 },
    /// `Vec<`[`Smoothed`]`>`
    Smoothing { lambda: f32 },
    /// [`AssemblyLesson`], from so many digests.
    Assembly {
        digests: usize,
        has_templates: bool,
        contig: usize,
    },
}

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

/// Simulated peptides, read without and with their relatives.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Trial<View> {
    pub simulated: usize,
    /// Those whose relative was found, each with its true peptide; first those that the relative put right.
    pub cases: Vec<(Peptide, View)>,
    /// How many of the cases were read wholly right alone, and how many with the relative.
    pub right: [usize; 2],
}

/// What became of a read in [`TAG_PROTEIN`].
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum TagSearch {
    /// The search takes no read with fewer residues than this.
    TooShort(usize),
    NoSeed,
    /// These four residues are in the protein, but were not followed up.
    LoneSeed(String),
    /// Its score is the sum of the blocks' bits, times `scale`, plus `end_bits`.
    Found {
        blocks: Vec<TagBlock>,
        scale: f32,
        end_bits: f32,
    },
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct TagBlock {
    pub read: String,
    pub protein: String,
    pub bits: f32,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Shortlisted {
    pub accession: String,
    pub bits: f32,
    pub tags: u32,
    /// Whether the simulated sample holds the protein.
    pub is_present: bool,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct ChargeLesson {
    pub mixture: MixtureView,
    pub spectra: usize,
    pub right: usize,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct AssemblyLesson {
    /// `None` if there is no contig.
    pub view: Option<AssemblyView>,
    pub reads: usize,
    /// The residues of the true chain, and the most of them that one contig has in a row.
    pub length: usize,
    pub longest: usize,
}

/// A peptide's score, before and after smoothing.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Smoothed {
    pub peptide: String,
    pub protein: char,
    pub scores: [f32; 2],
}

/// The simulated spectrum that the learner reads by eye and the graph is made of, and its peptide.
pub fn ladder_spectrum() -> (Observation, Peptide) {
    let peptide = Peptide::from_letters(LADDER_PEPTIDE.as_bytes()).unwrap_or_default();
    let simulation = Simulation {
        noise_peaks: 10,
        seed: 3,
        ..Simulation::default()
    };
    let observation = Observation {
        peaks: simulation.spectrum(&peptide).peaks.load(),
        precursor_mz: peptide.mass().mz(simulation.charge),
        instrument: Instrument::typical(Resolution::High),
    };
    (observation, peptide)
}
