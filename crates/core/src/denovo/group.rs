//! What sequencing is asked: a group of spectra of one peptide. A lone spectrum is a group of one.

use serde::{Deserialize, Serialize};

use super::Guidance;
use crate::chem::{Channel, Mass};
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

impl Assignment {
    /// The hypotheses for a lone spectrum.
    pub fn all_alone(charges: &[u8], channels: usize) -> Vec<Vec<Self>> {
        let at_charge =
            |&charge: &u8| (0..channels as u8).map(move |channel| vec![Self { charge, channel }]);
        charges.iter().flat_map(at_charge).collect()
    }
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct SpectrumGroup {
    /// The best spectra first: only so many are searched, though all get the answer.
    pub members: Vec<Observation>,
    /// The ways to take the members; each has an assignment for every member.
    pub hypotheses: Vec<Vec<Assignment>>,
    pub guidance: Guidance,
}

impl SpectrumGroup {
    /// One spectrum, at each of its charges and in each of so many channels.
    pub fn alone(observation: Observation, charges: &[u8], channels: usize) -> Self {
        Self {
            members: vec![observation],
            hypotheses: Assignment::all_alone(charges, channels),
            ..Self::default()
        }
    }

    /// One member by itself.
    pub fn only(&self, member: usize) -> Self {
        let mut hypotheses: Vec<Vec<Assignment>> = self
            .hypotheses
            .iter()
            .map(|hypothesis| vec![hypothesis[member]])
            .collect();
        hypotheses.dedup();
        Self {
            members: vec![self.members[member].clone()],
            hypotheses,
            ..Self::default()
        }
    }

    /// The hypotheses under which every member's mass is within the limits.
    pub fn feasible_hypotheses(&self) -> impl Iterator<Item = &[Assignment]> {
        let is_feasible = |hypothesis: &&[Assignment]| {
            (self.members.iter().zip(*hypothesis)).all(|(member, taken)| {
                PEPTIDE_MASS_RANGE.contains(&member.precursor_mz.mass(taken.charge).0)
            })
        };
        self.hypotheses
            .iter()
            .map(Vec::as_slice)
            .filter(is_feasible)
    }
}

/// Every count of lysines and arginines within the limit.
pub fn label_counts() -> impl Iterator<Item = (usize, usize)> {
    (0..=MAX_LABELLED_RESIDUES).flat_map(|lysines| {
        (0..=MAX_LABELLED_RESIDUES - lysines).map(move |arginines| (lysines, arginines))
    })
}

/// Of the shifts that labels can put between two channels, the nearest to `measured`.
pub fn nearest_shift(from: &Channel, to: &Channel, measured: Mass) -> Mass {
    let shifts = label_counts()
        .map(|(lysines, arginines)| to.shift(lysines, arginines) - from.shift(lysines, arginines));
    shifts
        .min_by(|a, b| {
            (a.0 - measured.0)
                .abs()
                .total_cmp(&(b.0 - measured.0).abs())
        })
        .unwrap_or_default()
}
