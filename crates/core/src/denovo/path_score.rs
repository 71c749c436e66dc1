//! The score of a path through a mass graph.
//!
//! It is a weighted sum of the node network's outputs, so [`MassGraph::walk`] serves scoring and training alike.

use wide::f32x4;

use super::alphabet::{Alphabet, Form, FormId};
use super::mass_graph::{MassGraph, NodeId};
use crate::chem::CARBON_MONOXIDE;
use crate::score::chain::{CLASSES, MARKS};
use crate::score::nodes::output;
use crate::tensor::flag;

/// The outputs of the priors' node, after one for each mark.
const PRIOR_TERMINAL: usize = MARKS;
const PRIOR_ERROR: usize = MARKS + 1;
const PRIOR_ISOTOPE: usize = MARKS + 2;
/// For two residues, for the same less carbon monoxide, and for three.
const PRIOR_PIECES: usize = MARKS + 4;

/// No class has so high a number. Saying so spares a check at each look-up.
pub(super) const CLASS_BITS: usize = u32::BITS as usize;

/// Where a path stands: its last node, and the peaks that it has used.
#[derive(Debug, Clone, Copy)]
pub struct PathState {
    pub suffix: f32,
    pub node: NodeId,
    pub used: u64,
    /// The suffix masses one and two residues ago.
    earlier: [f32; 2],
    /// A bit for each class of residue so far.
    pub classes: u32,
    /// How many of the residues so far are basic.
    pub basic: u8,
}

impl PathState {
    pub const START: Self = Self {
        suffix: 0.0,
        node: NodeId::C_TERMINUS,
        used: 0,
        earlier: [0.0; 2],
        classes: 0,
        basic: 0,
    };
}

impl MassGraph {
    /// Reports, as a node, an output and its factor, what choosing a form adds whatever the peaks say.
    #[inline(always)]
    pub fn prior_terms(&self, form: &Form, term: &mut impl FnMut(NodeId, usize, f32)) {
        let class = usize::from(form.residue.class) % CLASS_BITS;
        term(NodeId::IMMONIUM, CLASSES + class, self.pieces.absent[class]);
        term(NodeId::PRIORS, form.residue.mark as usize, 1.0);
        if form.has_variable_terminal {
            term(NodeId::PRIORS, PRIOR_TERMINAL, 1.0);
        }
    }

    /// The sum of those terms.
    pub(super) fn prior(&self, form: &Form) -> f32 {
        let mut prior = 0.0;
        self.prior_terms(form, &mut |node, output, factor| {
            prior += factor * self.value(node, output)
        });
        prior
    }

    /// Reports the internal ions that a step to `suffix` completes. They hold neither end.
    #[inline(always)]
    pub(super) fn piece_terms(
        &self,
        from: &PathState,
        suffix: f32,
        term: &mut impl FnMut(NodeId, usize, f32),
    ) {
        if from.earlier[0] > 0.0 {
            let [one, two] = from.earlier;
            let losses = f32x4::from([0.0, CARBON_MONOXIDE.0 as f32, 0.0, 0.0]);
            let masses = f32x4::splat(suffix) - f32x4::from([one, one, two, two]) - losses;
            let strengths = self.pieces.strengths::<3>(masses).to_array();
            term(NodeId::PRIORS, PRIOR_PIECES, strengths[0]);
            term(NodeId::PRIORS, PRIOR_PIECES + 1, strengths[1]);
            if two > 0.0 {
                term(NodeId::PRIORS, PRIOR_PIECES + 2, strengths[2]);
            }
        }
    }

    /// The least and the most that those terms give runs of two residues, or of three, with these masses.
    #[inline(always)]
    pub(super) fn piece_bounds(&self, masses: f32x4, are_three: bool) -> [f32x4; 2] {
        /// A path takes such a mass as a difference of suffixes, which may stray so far.
        const ROUNDING: f32 = 1e-3;
        let bounds = |kind: usize, masses: f32x4| {
            let weight = self.value(NodeId::PRIORS, PRIOR_PIECES + kind);
            let under = self.pieces.strengths::<4>(masses - ROUNDING) * weight;
            let over = self.pieces.strengths::<4>(masses + ROUNDING) * weight;
            [under.fast_min(over), under.fast_max(over)]
        };
        if are_three {
            return bounds(2, masses);
        }
        let [whole, lighter] = [
            bounds(0, masses),
            bounds(1, masses - CARBON_MONOXIDE.0 as f32),
        ];
        [whole[0] + lighter[0], whole[1] + lighter[1]]
    }

    /// The node that a path passes at this suffix mass. Reports how far off it passes.
    #[inline(always)]
    fn arrive(&self, suffix: f32, term: &mut impl FnMut(NodeId, usize, f32)) -> NodeId {
        let id = (self.node_in_bin.get(self.bin(suffix))).map_or(NodeId::LAST_ZONE, |&id| id);
        let node = self.node(id);
        let error = (suffix - node.suffix) / node.window;
        if error.abs() > 1.0 {
            return self.zone_node(suffix);
        }
        term(id, output::ERROR, 2.0 * error * error);
        id
    }

    /// Adds a residue on the N side, and reports the terms of that step. `ends` makes it the peptide's first.
    /// A term that does not apply may be reported with the factor 0, which costs less than a branch.
    #[inline(always)]
    fn step(
        &self,
        from: PathState,
        form: &Form,
        ends: bool,
        term: &mut impl FnMut(NodeId, usize, f32),
    ) -> PathState {
        let class = usize::from(form.residue.class) % CLASS_BITS;
        let suffix = from.suffix + form.masses[self.channel];
        let basic = from.basic + u8::from(form.residue.is_basic());
        self.prior_terms(form, term);
        let is_new = flag(from.classes >> class & 1 == 0);
        term(NodeId::IMMONIUM, class, is_new * self.pieces.present[class]);
        if !ends {
            self.piece_terms(&from, suffix, term);
        }
        term(from.node, output::BEFORE + class, 1.0);
        let (id, counted) = if ends {
            let error = (suffix - self.hypothesis.centre) / self.hypothesis.tolerance;
            let isotope = usize::from(self.hypothesis.isotope != 0);
            term(NodeId::PRIORS, PRIOR_ERROR, 2.0 * error.abs().min(1.0));
            term(NodeId::PRIORS, PRIOR_ISOTOPE + isotope, 1.0);
            // At the N terminus the count is the whole peptide's, which goes with the precursor's charge.
            (NodeId::N_TERMINUS, (basic + 2).saturating_sub(self.charge))
        } else {
            (self.arrive(suffix, term), basic)
        };
        let peaks = self.node(id).peaks;
        term(id, output::REUSE, flag(from.used & peaks != 0));
        let counted = usize::from(counted).min(output::BASIC_COUNTS - 1);
        let leading_ion = usize::from(self.node(from.node).leading_ion);
        term(id, output::BASE, 1.0);
        term(id, output::AFTER + class, 1.0);
        term(id, output::BASIC + counted, 1.0);
        term(id, output::FOLLOWS + leading_ion, 1.0);
        PathState {
            suffix,
            node: id,
            used: from.used | peaks,
            earlier: [from.suffix, from.earlier[0]],
            classes: from.classes | 1 << class,
            basic,
        }
    }

    /// A state and a score after one more residue.
    #[inline(always)]
    pub fn add(
        &self,
        (from, mut score): (PathState, f32),
        form: &Form,
        ends: bool,
    ) -> (PathState, f32) {
        let state = self.step(from, form, ends, &mut |node, output, factor| {
            score += factor * self.value(node, output)
        });
        (state, score)
    }

    /// Reports every term of a path, which runs from the N terminus.
    #[inline(always)]
    pub fn walk(
        &self,
        alphabet: &Alphabet,
        path: &[FormId],
        term: &mut impl FnMut(NodeId, usize, f32),
    ) {
        let mut state = PathState::START;
        for (index, &id) in path.iter().enumerate().rev() {
            state = self.step(state, alphabet.form(id), index == 0, term);
        }
    }

    pub fn score(&self, alphabet: &Alphabet, path: &[FormId]) -> f32 {
        let mut score = 0.0;
        self.walk(alphabet, path, &mut |node, output, factor| {
            score += factor * self.value(node, output)
        });
        score
    }
}
