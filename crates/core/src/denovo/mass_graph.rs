//! The mass graph of a spectrum: every suffix mass that a peak points to, scored by the node network.

use bytemuck::cast;
use wide::{f32x4, i32x4};

use super::alphabet::Alphabet;
use super::nodes::{GraphNode, propose_nodes};
use super::pieces::Pieces;
use super::precursor::MassHypothesis;
use crate::chem::PHOSPHORIC_ACID;
use crate::score::ions::{COMMON_IONS, Cleavage, MAIN_IONS};
use crate::score::nodes::{output, score_nodes};
use crate::score::processed::{NODE_WIDTH, ProcessedSpectrum};
use crate::tensor::{Matrix, Pass, Value};

const ZONES: usize = 9;

/// A node of a graph, and its row of the network's outputs. The first ones stand for no peak: the priors, the two
/// ends, and unseen cleavages by their zone.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct NodeId(u16);

impl NodeId {
    pub(super) const PRIORS: Self = Self(0);
    pub(super) const C_TERMINUS: Self = Self(1);
    pub(super) const N_TERMINUS: Self = Self(2);
    /// Its outputs are, by class, for an immonium ion that is present and then for one that is absent.
    pub(super) const IMMONIUM: Self = Self(3);
    pub(super) const LAST_ZONE: Self = Self::zone(ZONES - 1);
    const FIRST_SEEN: Self = Self::zone(ZONES);

    const fn zone(zone: usize) -> Self {
        Self(4 + zone as u16)
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        usize::from(self.0)
    }

    /// Whether a peak points to it.
    #[inline(always)]
    pub fn is_seen(self) -> bool {
        self.0 >= Self::FIRST_SEEN.0
    }
}

pub struct MassGraph {
    pub hypothesis: MassHypothesis,
    pub channel: usize,
    /// Those that stand for no peak are blank.
    nodes: Vec<GraphNode>,
    pub outputs: Matrix,
    pub outputs_in_pass: Value,
    pub bins_per_dalton: f32,
    /// For each bin of suffix mass, the best node there, or else that of its zone.
    pub node_in_bin: Vec<NodeId>,
    zone_ends: [f32; ZONES],
    pub(super) pieces: Pieces,
    pub(super) charge: u8,
}

impl MassGraph {
    /// `pass` must hold the node network's tensors.
    pub fn new(
        pass: &mut Pass<'_>,
        spectrum: &ProcessedSpectrum,
        alphabet: &Alphabet,
        channel: usize,
        hypothesis: MassHypothesis,
    ) -> Self {
        let loss = if alphabet.has_labile_phosphate() {
            PHOSPHORIC_ACID.0 as f32
        } else {
            0.0
        };
        let cleavage = |suffix: f32| Cleavage {
            prefix: hypothesis.mass - suffix,
            suffix,
            prefix_loss: loss,
            suffix_loss: loss,
        };
        let zone_ends = zone_ends(hypothesis.mass);
        let proposed = propose_nodes(spectrum, alphabet, channel, hypothesis, loss);
        let mut inputs = Matrix::with_room(NodeId::FIRST_SEEN.index() + proposed.len(), NODE_WIDTH);
        let zone_middles = (0..ZONES).map(|zone| {
            (zone_ends[zone] + if zone == 0 { 90.0 } else { zone_ends[zone - 1] }) / 2.0
        });
        for suffix in [
            0.5 * hypothesis.mass,
            0.0,
            hypothesis.mass,
            0.5 * hypothesis.mass,
        ]
        .into_iter()
        .chain(zone_middles)
        {
            spectrum.describe(&cleavage(suffix), &[], inputs.push_row());
        }
        inputs.row_mut(NodeId::PRIORS.index())[NODE_WIDTH - 1] = 3.0;
        inputs.row_mut(NodeId::IMMONIUM.index())[NODE_WIDTH - 1] = -3.0;

        let mut nodes = vec![GraphNode::BLANK; NodeId::FIRST_SEEN.index()];
        for (mut node, slack) in proposed {
            let matches = spectrum.match_ions::<COMMON_IONS>(&cleavage(node.suffix), slack);
            spectrum.describe(&cleavage(node.suffix), &matches, inputs.push_row());
            let ranks = matches[..MAIN_IONS]
                .iter()
                .flatten()
                .map(|&matched| spectrum.index.peak(matched).rank);
            node.peaks = ranks
                .filter(|&rank| rank < 64)
                .fold(0, |bits, rank| bits | 1 << rank);
            let found = (0..MAIN_IONS)
                .filter_map(|ion| Some((spectrum.index.peak(matches[ion]?).rank, ion)));
            node.leading_ion = found.min().map_or(0, |(_, ion)| {
                1 + (ion % 2 + 2 * usize::from(ion >= 2)) as u8
            });
            nodes.push(node);
        }
        let outputs_in_pass = score_nodes(pass, inputs);
        let mut graph = Self {
            hypothesis,
            channel,
            nodes,
            outputs: pass.result(outputs_in_pass),
            outputs_in_pass,
            bins_per_dalton: 1.0
                / (0.8 * spectrum.index.tolerance_at(1000.0)).clamp(0.016, 0.125_06),
            node_in_bin: Vec::new(),
            zone_ends,
            pieces: Pieces::new(spectrum, alphabet, channel),
            charge: spectrum.charge,
        };
        graph.trust_nodes_of_long_peptides();
        graph.fill_bins();
        graph
    }

    #[inline(always)]
    pub fn bin(&self, suffix: f32) -> usize {
        // Through i32, which converts in one instruction everywhere.
        (suffix * self.bins_per_dalton + 0.5) as i32 as usize
    }

    #[inline(always)]
    pub(super) fn bins(&self, suffixes: f32x4) -> i32x4 {
        (suffixes * self.bins_per_dalton + 0.5).fast_trunc_int()
    }

    fn bins_of(&self, node: &GraphNode) -> std::ops::Range<usize> {
        let end = (self.bin(node.suffix + node.window) + 1).min(self.node_in_bin.len());
        self.bin((node.suffix - node.window).max(0.0)).min(end)..end
    }

    /// The node for an unseen cleavage at this suffix mass.
    pub fn zone_node(&self, suffix: f32) -> NodeId {
        let ends = self.zone_ends[..ZONES - 1].iter();
        NodeId::zone(ends.filter(|&&end| end < suffix).count())
    }

    /// The nodes of the suffixes' zones in the lanes of `mask`, and the `others` elsewhere.
    #[inline(always)]
    pub(super) fn zone_nodes_where(
        &self,
        mask: f32x4,
        suffixes: f32x4,
        others: [NodeId; 4],
    ) -> [NodeId; 4] {
        let mut zones = i32x4::splat(NodeId::zone(0).0.into());
        for &end in &self.zone_ends[..ZONES - 1] {
            // A true comparison is -1.
            zones -= cast::<_, i32x4>(f32x4::splat(end).simd_lt(suffixes));
        }
        let others = i32x4::from(others.map(|id| i32::from(id.0)));
        let ids = cast::<_, i32x4>(mask).select(zones, others);
        ids.to_array().map(|id| NodeId(id as u16))
    }

    #[inline(always)]
    pub fn node(&self, id: NodeId) -> &GraphNode {
        &self.nodes[id.index()]
    }

    /// The nodes that peaks point to.
    pub fn seen_nodes(&self) -> impl Iterator<Item = NodeId> + use<> {
        (NodeId::FIRST_SEEN.0..self.nodes.len() as u16).map(NodeId)
    }

    /// The search seldom finds a long peptide whole, so training flattens its paths' scores. Whether each node is
    /// real is learned apart from that, and takes over as the mass grows.
    fn trust_nodes_of_long_peptides(&mut self) {
        let length = ((self.hypothesis.mass - 2400.0) / 1500.0).clamp(0.0, 1.0);
        for (number, row) in self
            .outputs
            .values
            .chunks_exact_mut(output::WIDTH)
            .enumerate()
            .skip(NodeId::zone(0).index())
        {
            if number >= NodeId::FIRST_SEEN.index() {
                row[output::BASE] += 0.7 * length * (row[output::IS_REAL] + 2.0).max(0.0);
            }
            // One basic residue counts again at every later node, which in a long peptide would outweigh a peak.
            row[output::BASIC..][..output::BASIC_COUNTS]
                .iter_mut()
                .for_each(|score| *score *= 1.0 - 0.8 * length);
        }
    }

    /// Adds to each node what is known of it from elsewhere.
    pub fn add_odds(&mut self, odds: impl Fn(&Cleavage) -> f32) {
        for id in self.seen_nodes() {
            let node = self.node(id);
            let cleavage = Cleavage {
                prefix: self.hypothesis.mass - node.suffix,
                suffix: node.suffix,
                ..Cleavage::default()
            };
            self.outputs.row_mut(id.index())[output::BASE] += odds(&cleavage);
        }
    }

    fn fill_bins(&mut self) {
        let count = self.bin(self.hypothesis.centre + self.hypothesis.tolerance) + 1;
        let mut zones = Vec::with_capacity(count);
        for (zone, &end) in self.zone_ends.iter().enumerate() {
            let end = if zone + 1 == ZONES {
                count
            } else {
                self.bin(end).min(count)
            };
            zones.resize(end.max(zones.len()), NodeId::zone(zone));
        }
        self.node_in_bin = zones;
        for id in self.seen_nodes() {
            for bin in self.bins_of(self.node(id)) {
                let holder = self.node_in_bin[bin];
                if !holder.is_seen()
                    || self.value(id, output::BASE) > self.value(holder, output::BASE)
                {
                    self.node_in_bin[bin] = id;
                }
            }
        }
    }

    #[inline(always)]
    pub fn value(&self, node: NodeId, output: usize) -> f32 {
        self.row(node)[output % output::WIDTH]
    }

    #[inline(always)]
    pub(super) fn row(&self, node: NodeId) -> &[f32; output::WIDTH] {
        &self.outputs.values.as_chunks().0[node.index()]
    }
}

/// The suffix masses at which the zones end: narrow near the ends, where cleavages go unseen for their own reasons.
fn zone_ends(total: f32) -> [f32; ZONES] {
    let near = [190.0, 330.0, 480.0].map(|mass: f32| mass.min(0.5 * total));
    let middle = total - 2.0 * near[2];
    [
        near[0],
        near[1],
        near[2],
        near[2] + middle / 3.0,
        near[2] + 2.0 * middle / 3.0,
        total - near[2],
        total - near[1],
        total - near[0],
        total - 50.0,
    ]
}
