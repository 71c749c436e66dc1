//! What sequencing is asked: a group of spectra of one peptide. A lone spectrum is a group of one.

use serde::{Deserialize, Serialize};

use crate::chem::{Channel, Mass, Mz, Peptide};
use crate::spectrum::{Observation, PEPTIDE_MASS_RANGE};

/// The most lysines and arginines by which two members' precursors are taken to differ.
pub const MAX_LABELLED_RESIDUES: usize = 3;

/// What one member is taken to be.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Assignment {
    pub charge: u8,
    /// An index into the channels of the labelling.
    pub channel: u8,
}

/// A peak of the first member that an overlapping spectrum shows to hold the peptide's one end.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct SidedPeak {
    pub mz: Mz,
    pub is_prefix: bool,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Query {
    /// The best spectra first: only so many are searched, though all get the answer.
    pub members: Vec<Observation>,
    /// The ways to take the members; each has an assignment for every member.
    pub hypotheses: Vec<Vec<Assignment>>,
    /// Unlabelled peptides to score beside those that the search finds, each with the log odds that speak for it
    /// from outside the spectra.
    pub proposals: Vec<(Peptide, f32)>,
    pub sided_peaks: Vec<SidedPeak>,
}

impl Query {
    /// One spectrum, at each of its charges and in each of so many channels.
    pub fn alone(observation: Observation, charges: &[u8], channels: usize) -> Self {
        let at_charge = |&charge: &u8| (0..channels as u8).map(move |channel| vec![Assignment { charge, channel }]);
        Self { members: vec![observation], hypotheses: charges.iter().flat_map(at_charge).collect(), ..Self::default() }
    }

    /// The hypotheses under which every member's mass is within the limits.
    pub fn feasible_hypotheses(&self) -> impl Iterator<Item = &[Assignment]> {
        let is_feasible = |hypothesis: &&[Assignment]| {
            (self.members.iter().zip(*hypothesis)).all(|(member, taken)| PEPTIDE_MASS_RANGE.contains(&member.precursor_mz.mass(taken.charge).0))
        };
        self.hypotheses.iter().map(Vec::as_slice).filter(is_feasible)
    }
}

/// Every count of lysines and arginines within the limit.
pub fn label_counts() -> impl Iterator<Item = (usize, usize)> {
    (0..=MAX_LABELLED_RESIDUES).flat_map(|lysines| (0..=MAX_LABELLED_RESIDUES - lysines).map(move |arginines| (lysines, arginines)))
}

/// Of the shifts that labels can put between two channels, the nearest to `measured`.
pub fn nearest_shift(from: &Channel, to: &Channel, measured: Mass) -> Mass {
    let shifts = label_counts().map(|(lysines, arginines)| to.shift(lysines, arginines) - from.shift(lysines, arginines));
    shifts.min_by(|a, b| (a.0 - measured.0).abs().total_cmp(&(b.0 - measured.0).abs())).unwrap_or_default()
}
