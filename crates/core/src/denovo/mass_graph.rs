//! The mass graph of a spectrum: every suffix mass that a peak points to, scored by the site network.
//!
//! A path's score is a weighted sum of the network's outputs, so [`MassGraph::walk`] serves scoring and training alike.

use super::alphabet::{Alphabet, Form, FormId};
use super::pieces::{Immonium, Pieces};
use super::precursor::MassHypothesis;
use super::sites::{GraphNode, propose_sites};
use crate::chem::{CARBON_MONOXIDE, PHOSPHORIC_ACID};
use crate::score::Matrix;
use crate::score::chain::{CLASSES, MARKS};
use crate::score::evidence::{ProcessedSpectrum, SITE_WIDTH};
use crate::score::ions::{COMMON_IONS, Cleavage, MAIN_IONS};
use crate::score::network::{Pass, Value};

/// The outputs for a site.
pub mod output {
    use super::CLASSES;

    pub const BASE: usize = 0;
    /// Times the squared mass error.
    pub const ERROR: usize = 1;
    /// Added if the path has used one of the site's peaks already.
    pub const REUSE: usize = 2;
    /// The log odds that the site is real.
    pub const IS_REAL: usize = 3;
    /// By the class of the residue on the site's N side, and on its C side.
    pub const BEFORE: usize = 4;
    pub const AFTER: usize = BEFORE + CLASSES;
    /// By the number of basic residues in the suffix, which hold its charges.
    pub const BASIC: usize = AFTER + CLASSES;
    pub const BASIC_COUNTS: usize = 4;
    /// By the leading ion of the site before: a series tends to go on.
    pub const FOLLOWS: usize = BASIC + BASIC_COUNTS;
    pub const LEADING_IONS: usize = 5;
    pub const WIDTH: usize = 64;
}

/// The first rows stand for no peak: the priors, the two ends, and unseen cleavages by their place.
const PRIORS_ROW: usize = 0;
pub const C_TERMINUS_ROW: usize = 1;
const N_TERMINUS_ROW: usize = 2;
/// Its outputs are, by class, for an immonium ion that is present and then for one that is absent.
const IMMONIUM_ROW: usize = 3;
const FIRST_ZONE_ROW: usize = 4;
const ZONES: usize = 9;
pub const FIRST_SITE_ROW: usize = FIRST_ZONE_ROW + ZONES;

/// The outputs of the priors' row, after one for each mark.
const PRIOR_TERMINAL: usize = MARKS;
const PRIOR_ERROR: usize = MARKS + 1;
const PRIOR_ISOTOPE: usize = MARKS + 2;
/// For two residues, for the same less carbon monoxide, and for three.
const PRIOR_PIECES: usize = MARKS + 4;

/// Where a path stands: the row of its last site, and the peaks that it has used.
#[derive(Debug, Clone, Copy)]
pub struct PathState {
    pub suffix: f32,
    pub row: u16,
    pub used: u64,
    /// The suffix masses one and two residues ago.
    earlier: [f32; 2],
    /// A bit for each class of residue so far.
    classes: u32,

    basic: u8,
}

impl PathState {
    pub const START: Self = Self {
        suffix: 0.0,
        row: C_TERMINUS_ROW as u16,
        used: 0,
        earlier: [0.0; 2],
        classes: 0,
        basic: 0,
    };
}

pub struct MassGraph {
    pub target: MassHypothesis,
    pub channel: usize,
    /// One for each row, those that stand for no peak included.
    pub sites: Vec<GraphNode>,
    pub outputs: Matrix,
    pub outputs_in_pass: Value,
    pub bins_per_dalton: f32,
    /// For each bin of suffix mass, the row of the best site there, or else of its zone.
    pub row_in_bin: Vec<u16>,
    zone_ends: [f32; ZONES],
    pieces: Pieces,
    charge: u8,
}

impl MassGraph {
    /// `pass` must hold the site network's tensors.
    pub fn new(
        pass: &mut Pass<'_>,
        evidence: &ProcessedSpectrum,
        alphabet: &Alphabet,
        channel: usize,
        target: MassHypothesis,
    ) -> Self {
        let loss = if alphabet.has_labile_phosphate() {
            PHOSPHORIC_ACID.0 as f32
        } else {
            0.0
        };
        let cleavage = |suffix: f32| Cleavage {
            prefix: target.mass - suffix,
            suffix,
            prefix_loss: loss,
            suffix_loss: loss,
        };
        let zone_ends = zone_ends(target.mass);
        let mut inputs = Matrix::zeros(0, SITE_WIDTH);
        let zone_middles = (0..ZONES).map(|zone| {
            (zone_ends[zone] + if zone == 0 { 90.0 } else { zone_ends[zone - 1] }) / 2.0
        });
        for suffix in [0.5 * target.mass, 0.0, target.mass, 0.5 * target.mass]
            .into_iter()
            .chain(zone_middles)
        {
            evidence.describe(&cleavage(suffix), &[], inputs.push_row());
        }
        inputs.row_mut(PRIORS_ROW)[SITE_WIDTH - 1] = 3.0;
        inputs.row_mut(IMMONIUM_ROW)[SITE_WIDTH - 1] = -3.0;

        let mut sites = vec![GraphNode::default(); FIRST_SITE_ROW];
        for (mut site, slack) in propose_sites(evidence, alphabet, channel, target, loss) {
            let hits = evidence.hits::<COMMON_IONS>(&cleavage(site.suffix), slack);
            evidence.describe(&cleavage(site.suffix), &hits, inputs.push_row());
            let ranks = hits[..MAIN_IONS]
                .iter()
                .flatten()
                .map(|&hit| evidence.index.peak(hit).rank);
            site.peaks = ranks
                .filter(|&rank| rank < 64)
                .fold(0, |bits, rank| bits | 1 << rank);
            let found =
                (0..MAIN_IONS).filter_map(|ion| Some((evidence.index.peak(hits[ion]?).rank, ion)));
            site.leading_ion = found.min().map_or(0, |(_, ion)| {
                1 + (ion % 2 + 2 * usize::from(ion >= 2)) as u8
            });
            sites.push(site);
        }
        let inputs = pass.input(inputs);
        let hidden = pass.hidden(inputs, 64);
        let hidden = pass.hidden(hidden, 64);
        let outputs_in_pass = pass.dense(hidden, output::WIDTH);
        let mut graph = Self {
            target,
            channel,
            sites,
            outputs: pass.get(outputs_in_pass).clone(),
            outputs_in_pass,
            bins_per_dalton: 1.0
                / (0.8 * evidence.index.tolerance_at(1000.0)).clamp(0.016, 0.125_06),
            row_in_bin: Vec::new(),
            zone_ends,
            pieces: Pieces::new(evidence, alphabet, channel),
            charge: evidence.charge,
        };
        graph.trust_sites_of_long_peptides();
        graph.fill_bins();
        graph
    }

    #[inline(always)]
    pub fn bin(&self, suffix: f32) -> usize {
        // Through i32, which converts in one instruction everywhere.
        (suffix * self.bins_per_dalton + 0.5) as i32 as usize
    }

    pub fn bins_of(&self, site: &GraphNode) -> std::ops::Range<usize> {
        let end = (self.bin(site.suffix + site.window) + 1).min(self.row_in_bin.len());
        self.bin((site.suffix - site.window).max(0.0)).min(end)..end
    }

    pub fn zone_row(&self, suffix: f32) -> usize {
        FIRST_ZONE_ROW
            + self.zone_ends[..ZONES - 1]
                .iter()
                .filter(|&&end| end < suffix)
                .count()
    }

    /// The search seldom finds a long peptide whole, so training flattens its paths' scores. Whether each site is
    /// real is learned apart from that, and takes over as the mass grows.
    fn trust_sites_of_long_peptides(&mut self) {
        let length = ((self.target.mass - 2400.0) / 1500.0).clamp(0.0, 1.0);
        for (number, row) in self
            .outputs
            .values
            .chunks_exact_mut(output::WIDTH)
            .enumerate()
            .skip(FIRST_ZONE_ROW)
        {
            if number >= FIRST_SITE_ROW {
                row[output::BASE] += 0.7 * length * (row[output::IS_REAL] + 2.0).max(0.0);
            }
            // One basic residue counts again at every later site, which in a long peptide would outweigh a peak.
            row[output::BASIC..][..output::BASIC_COUNTS]
                .iter_mut()
                .for_each(|score| *score *= 1.0 - 0.8 * length);
        }
    }

    /// Adds to each site what is known of it from elsewhere.
    pub fn add_odds(&mut self, odds: impl Fn(&Cleavage) -> f32) {
        for (row, site) in self.sites.iter().enumerate().skip(FIRST_SITE_ROW) {
            let cleavage = Cleavage {
                prefix: self.target.mass - site.suffix,
                suffix: site.suffix,
                ..Cleavage::default()
            };
            self.outputs.row_mut(row)[output::BASE] += odds(&cleavage);
        }
    }

    fn fill_bins(&mut self) {
        let count = self.bin(self.target.centre + self.target.tolerance) + 1;
        let mut rows = Vec::with_capacity(count);
        for (zone, &end) in self.zone_ends.iter().enumerate() {
            let end = if zone + 1 == ZONES {
                count
            } else {
                self.bin(end).min(count)
            };
            rows.resize(end.max(rows.len()), (FIRST_ZONE_ROW + zone) as u16);
        }
        self.row_in_bin = rows;
        let base = |row: usize| self.outputs.row(row)[output::BASE];
        for row in FIRST_SITE_ROW..self.sites.len() {
            for bin in self.bins_of(&self.sites[row]) {
                let holder = usize::from(self.row_in_bin[bin]);
                if holder < FIRST_SITE_ROW || base(row) > base(holder) {
                    self.row_in_bin[bin] = row as u16;
                }
            }
        }
    }

    /// Reports, as a row, an output and its factor, what choosing a form adds whatever the peaks say.
    #[inline(always)]
    pub fn prior_terms(&self, form: &Form, term: &mut impl FnMut(usize, usize, f32)) {
        let class = usize::from(form.residue.class);
        if let Immonium::Absent = self.pieces.immonium[class] {
            term(IMMONIUM_ROW, CLASSES + class, 1.0);
        }
        term(PRIORS_ROW, form.residue.mark as usize, 1.0);
        if form.has_variable_terminal {
            term(PRIORS_ROW, PRIOR_TERMINAL, 1.0);
        }
    }

    /// Adds a residue on the N side, and reports the terms of that step. `ends` makes it the peptide's first.
    #[inline(always)]
    pub fn step(
        &self,
        from: PathState,
        form: &Form,
        ends: bool,
        term: &mut impl FnMut(usize, usize, f32),
    ) -> PathState {
        let class = usize::from(form.residue.class);
        let suffix = from.suffix + form.masses[self.channel];
        let mut used = from.used;
        self.prior_terms(form, term);
        if let (Immonium::Present(strength), 0) =
            (self.pieces.immonium[class], from.classes >> class & 1)
        {
            term(IMMONIUM_ROW, class, strength);
        }
        // An internal ion holds neither end.
        if !ends && from.earlier[0] > 0.0 {
            let two = suffix - from.earlier[0];
            term(PRIORS_ROW, PRIOR_PIECES, self.pieces.strength(two));
            term(
                PRIORS_ROW,
                PRIOR_PIECES + 1,
                self.pieces.strength(two - CARBON_MONOXIDE.0 as f32),
            );
            if from.earlier[1] > 0.0 {
                term(
                    PRIORS_ROW,
                    PRIOR_PIECES + 2,
                    self.pieces.strength(suffix - from.earlier[1]),
                );
            }
        }
        term(usize::from(from.row), output::BEFORE + class, 1.0);
        let mut row = if ends {
            N_TERMINUS_ROW
        } else {
            self.row_in_bin
                .get(self.bin(suffix))
                .map_or(FIRST_SITE_ROW - 1, |&row| usize::from(row))
        };
        if ends {
            let error = (suffix - self.target.centre) / self.target.tolerance;
            term(PRIORS_ROW, PRIOR_ERROR, 2.0 * error.abs().min(1.0));
            term(
                PRIORS_ROW,
                PRIOR_ISOTOPE + usize::from(self.target.isotope != 0),
                1.0,
            );
        } else if row >= FIRST_SITE_ROW {
            let site = &self.sites[row];
            let error = (suffix - site.suffix) / site.window;
            if error.abs() > 1.0 {
                row = self.zone_row(suffix);
            } else {
                term(row, output::ERROR, 2.0 * error * error);
                if used & site.peaks != 0 {
                    term(row, output::REUSE, 1.0);
                }
                used |= site.peaks;
            }
        }
        term(row, output::BASE, 1.0);
        term(row, output::AFTER + class, 1.0);
        let basic = from.basic + u8::from(form.residue.is_basic());
        // At the N terminus the count is the whole peptide's, which goes with the precursor's charge.
        let count = if ends {
            (basic + 2).saturating_sub(self.charge)
        } else {
            basic
        };
        term(
            row,
            output::BASIC + usize::from(count).min(output::BASIC_COUNTS - 1),
            1.0,
        );
        term(
            row,
            output::FOLLOWS + usize::from(self.sites[usize::from(from.row)].leading_ion),
            1.0,
        );
        PathState {
            suffix,
            row: row as u16,
            used,
            earlier: [from.suffix, from.earlier[0]],
            classes: from.classes | 1 << class,
            basic,
        }
    }

    /// A path_state and a score after one more residue.
    #[inline(always)]
    pub fn add(
        &self,
        (from, mut score): (PathState, f32),
        form: &Form,
        ends: bool,
    ) -> (PathState, f32) {
        let path_state = self.step(from, form, ends, &mut |row, output, factor| {
            score += factor * self.value(row, output)
        });
        (path_state, score)
    }

    /// Reports every term of a path, which runs from the N terminus.
    #[inline(always)]
    pub fn walk(
        &self,
        alphabet: &Alphabet,
        path: &[FormId],
        term: &mut impl FnMut(usize, usize, f32),
    ) {
        let mut path_state = PathState::START;
        for (index, &id) in path.iter().enumerate().rev() {
            path_state = self.step(path_state, alphabet.form(id), index == 0, term);
        }
    }

    #[inline(always)]
    pub fn value(&self, row: usize, output: usize) -> f32 {
        self.outputs.values[row * output::WIDTH + output]
    }

    pub fn score(&self, alphabet: &Alphabet, path: &[FormId]) -> f32 {
        let mut score = 0.0;
        self.walk(alphabet, path, &mut |row, output, factor| {
            score += factor * self.value(row, output)
        });
        score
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
