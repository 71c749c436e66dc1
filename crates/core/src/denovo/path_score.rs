//! The score of a path through a mass graph.
//!
//! It is a weighted sum of the node network's outputs, so [`MassGraph::walk`] serves scoring and training alike.

use super::alphabet::{Alphabet, Form, FormId};
use super::mass_graph::{MassGraph, NodeId};
use super::pieces::{Immonium, immonium_kind};
use crate::chem::CARBON_MONOXIDE;
use crate::score::chain::{CLASSES, MARKS, Mark, Residue};
use crate::score::nodes::output;

/// The outputs of the priors' node, after one for each mark.
const PRIOR_TERMINAL: usize = MARKS;
const PRIOR_ERROR: usize = MARKS + 1;
const PRIOR_ISOTOPE: usize = MARKS + 2;
/// For two residues, for the same less carbon monoxide, and for three.
const PRIOR_PIECES: usize = MARKS + 4;

/// Where a residue lies from a node: towards the N terminus, or the C terminus.
#[derive(Clone, Copy)]
pub(super) enum Side {
    Before,
    After,
}

impl Side {
    /// Reports the node's outputs that count for this residue.
    #[inline(always)]
    pub(super) fn terms(self, residue: Residue, mut term: impl FnMut(usize)) {
        let (by_class, by_phosphate) = match self {
            Self::Before => (output::BEFORE, output::PHOSPHATE_BEFORE),
            Self::After => (output::AFTER, output::PHOSPHATE_AFTER),
        };
        term(by_class + usize::from(residue.class));
        match residue.mark {
            Mark::LabilePhosphate => term(by_phosphate),
            Mark::StablePhosphate => term(by_phosphate + 1),
            _ => {}
        }
    }
}

/// Where a path stands: its last node, and the peaks that it has used.
#[derive(Debug, Clone, Copy)]
pub struct PathState {
    pub suffix: f32,
    pub node: NodeId,
    pub used: u64,
    /// The suffix masses one and two residues ago.
    earlier: [f32; 2],
    /// A bit for the immonium ion of each residue so far.
    kinds: u32,
    /// How many of the residues so far are basic.
    basic: u8,
    /// Whether one of them has a labile phosphate.
    sheds: bool,
}

impl PathState {
    pub const START: Self = Self {
        suffix: 0.0,
        node: NodeId::C_TERMINUS,
        used: 0,
        earlier: [0.0; 2],
        kinds: 0,
        basic: 0,
        sheds: false,
    };
}

impl MassGraph {
    /// Reports, as a node, an output and its factor, what choosing a form adds whatever the peaks say.
    #[inline(always)]
    pub fn prior_terms(&self, form: &Form, term: &mut impl FnMut(NodeId, usize, f32)) {
        let kind = immonium_kind(form.residue);
        if let Immonium::Absent = self.pieces.immonium[kind] {
            term(NodeId::IMMONIUM, CLASSES + kind, 1.0);
        }
        term(NodeId::PRIORS, form.residue.mark as usize, 1.0);
        if form.has_variable_terminal {
            term(NodeId::PRIORS, PRIOR_TERMINAL, 1.0);
        }
    }

    /// Adds a residue on the N side, and reports the terms of that step. `ends` makes it the peptide's first.
    #[inline(always)]
    pub fn step(
        &self,
        from: PathState,
        form: &Form,
        ends: bool,
        term: &mut impl FnMut(NodeId, usize, f32),
    ) -> PathState {
        let kind = immonium_kind(form.residue);
        let suffix = from.suffix + form.masses[self.channel];
        let mut used = from.used;
        self.prior_terms(form, term);
        if let (Immonium::Present(strength), 0) =
            (self.pieces.immonium[kind], from.kinds >> kind & 1)
        {
            term(NodeId::IMMONIUM, kind, strength);
        }
        // An internal ion holds neither end.
        if !ends && from.earlier[0] > 0.0 {
            let two = suffix - from.earlier[0];
            term(NodeId::PRIORS, PRIOR_PIECES, self.pieces.strength(two));
            term(
                NodeId::PRIORS,
                PRIOR_PIECES + 1,
                self.pieces.strength(two - CARBON_MONOXIDE.0 as f32),
            );
            if from.earlier[1] > 0.0 {
                term(
                    NodeId::PRIORS,
                    PRIOR_PIECES + 2,
                    self.pieces.strength(suffix - from.earlier[1]),
                );
            }
        }
        Side::Before.terms(form.residue, |output| term(from.node, output, 1.0));
        let mut id = if ends {
            NodeId::N_TERMINUS
        } else {
            self.node_in_bin
                .get(self.bin(suffix))
                .map_or(NodeId::LAST_ZONE, |&id| id)
        };
        if ends {
            let error = (suffix - self.hypothesis.centre) / self.hypothesis.tolerance;
            term(NodeId::PRIORS, PRIOR_ERROR, 2.0 * error.abs().min(1.0));
            term(
                NodeId::PRIORS,
                PRIOR_ISOTOPE + usize::from(self.hypothesis.isotope != 0),
                1.0,
            );
        } else if id.is_seen() {
            let node = self.node(id);
            let error = (suffix - node.suffix) / node.window;
            if error.abs() > 1.0 {
                id = self.zone_node(suffix);
            } else {
                term(id, output::ERROR, 2.0 * error * error);
                if used & node.peaks != 0 {
                    term(id, output::REUSE, 1.0);
                }
                used |= node.peaks;
            }
        }
        term(id, output::BASE, 1.0);
        Side::After.terms(form.residue, |output| term(id, output, 1.0));
        let sheds = from.sheds | (form.residue.mark == Mark::LabilePhosphate);
        if sheds {
            term(id, output::SHEDS, 1.0);
        }
        let basic = from.basic + u8::from(form.residue.is_basic());
        // At the N terminus the count is the whole peptide's, which goes with the precursor's charge.
        let count = if ends {
            (basic + 2).saturating_sub(self.charge)
        } else {
            basic
        };
        term(
            id,
            output::BASIC + usize::from(count).min(output::BASIC_COUNTS - 1),
            1.0,
        );
        term(
            id,
            output::FOLLOWS + usize::from(self.node(from.node).leading_ion),
            1.0,
        );
        PathState {
            suffix,
            node: id,
            used,
            earlier: [from.suffix, from.earlier[0]],
            kinds: from.kinds | 1 << kind,
            basic,
            sheds,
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
