//! The suffix masses that a spectrum's peaks point to.

use super::alphabet::Alphabet;
use super::precursor::MassHypothesis;
use crate::score::ions::{ION_KINDS, MAIN_IONS};
use crate::score::processed::{ProcessedSpectrum, Slack};

#[derive(Debug, Clone, Copy)]
pub struct GraphNode {
    pub suffix: f32,
    /// How far from `suffix` a path may pass and still count as passing through.
    pub window: f32,
    /// A bit for each of the 64 strongest peaks that it reads as a main ion.
    pub peaks: u64,
    /// Which of y, b, and their more highly charged forms is strongest there, from 1; 0 if none was seen.
    pub leading_ion: u8,
}

impl GraphNode {
    /// It stands for no peak, so a path passes it anywhere without an error.
    pub const BLANK: Self = Self {
        suffix: 0.0,
        window: f32::INFINITY,
        peaks: 0,
        leading_ion: 0,
    };
}

/// Reads each peak as each main ion. Stronger readings come first, and stand for weaker ones of the same mass.
pub fn propose_nodes(
    spectrum: &ProcessedSpectrum,
    alphabet: &Alphabet,
    channel: usize,
    hypothesis: MassHypothesis,
    loss: f32,
) -> Vec<(GraphNode, Slack)> {
    let index = &spectrum.index;
    let tables = &alphabet.tables[channel];
    let mut peaks: Vec<_> = index
        .peaks
        .iter()
        .filter(|peak| peak.is_isotope < 0.75 || peak.rank < 40)
        .collect();
    peaks.sort_unstable_by_key(|peak| peak.rank);
    let mut nodes = Vec::new();
    let mut suffixes: Vec<f32> = Vec::new();
    let main = ION_KINDS[..MAIN_IONS].iter().map(|kind| (kind, 0.0));
    let shed = ION_KINDS[..4]
        .iter()
        .map(|kind| (kind, loss))
        .filter(|_| loss > 0.0);
    for (kind, lost) in main
        .chain(shed)
        .filter(|(kind, _)| kind.charge <= spectrum.charge)
    {
        // How deep into the peak list a reading is worth making without isotope peaks to vouch for its charge.
        let depth = match (kind.charge, spectrum.charge - kind.charge) {
            (1, _) if lost == 0.0 => 300,
            (1, _) | (2, 1..) => 120,
            (2, 0) | (_, 1..) => 30,
            _ => 0,
        };
        for peak in &peaks {
            if peak.rank >= depth
                && (kind.charge == 1 || peak.isotope_after[usize::from(kind.charge) - 1] < 0.3)
            {
                continue;
            }
            let residues = kind.residues_at(peak.mz) + lost;
            let own = index.tolerance_at(peak.mz) * f32::from(kind.charge).sqrt();
            let across = hypothesis.slack + 0.2 * own;
            let (suffix, window, slack) = match kind.is_prefix {
                true => (
                    hypothesis.mass - residues,
                    own + hypothesis.slack,
                    Slack {
                        prefix: 0.0,
                        suffix: across,
                    },
                ),
                false => (
                    residues,
                    own,
                    Slack {
                        prefix: across,
                        suffix: 0.0,
                    },
                ),
            };
            let (prefix, leeway) = (hypothesis.mass - suffix, own + hypothesis.slack);
            if !tables.suffixes.allows(suffix, window) || !tables.prefixes.allows(prefix, leeway) {
                continue;
            }
            let place = suffixes.partition_point(|&known| known < suffix - 0.5 * window);
            if (suffixes.get(place)).is_none_or(|&known| known > suffix + 0.5 * window) {
                suffixes.insert(place, suffix);
                nodes.push((
                    GraphNode {
                        suffix,
                        window,
                        ..GraphNode::BLANK
                    },
                    slack,
                ));
            }
        }
    }
    nodes
}
