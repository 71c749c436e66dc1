//! Bounds a peptide's quick score for a block of queries at once, one in each lane of a vector.
//!
//! Every rounding favours the peptide, so the sieve lets through all that can reach a query's floor, and few others.

use std::ops::Range;

use bytemuck::cast;
use wide::u8x16;

use super::Query;
use super::isotope_error::isotope_errors;
use super::query::UNIT;
use super::quick_score::{B_SHARE, BinnedWeights, DOUBLE_SHARE};
use super::steps::Steps;
use crate::chem::ISOTOPE_STEP;
use crate::settings::{IsotopeErrors, SearchLimits};
use crate::tensor::set_bits;

pub(super) const LANES: usize = 32;
/// Scores are bytes, in these parts of a nat.
const UNITS_A_NAT: f32 = 4.0;
/// Scores start from this, so that a floor may be negative. Costs never add up to more.
const HEADROOM: u8 = 64;
const MOST_ISOTOPE_COST: u8 = 18;
/// Masses are whole numbers, with so many binary places, and a bin has so many.
const PLACES: u32 = 16;
const BIN_PLACES: u32 = 6;
/// The bits of a change, from the highest: its bin, its lane, and the lane's new weight.
const WEIGHT_BITS: u32 = 7;
const BIN_SHIFT: u32 = WEIGHT_BITS + LANES.ilog2();
const BINS: usize = 1 << (u32::BITS - BIN_SHIFT);
/// Of a peptide's mass: how far its fragments' can stray when they are summed as floats.
const ROUNDING: f64 = 2e-6;

/// Bins are filled in runs of so many, which spares a branch that is hard to predict.
const RUN: usize = 32;

type Lanes = [u8x16; LANES / 16];

/// It lies in one line of the cache.
#[derive(Clone, Copy, bytemuck::Zeroable)]
#[repr(align(32))]
struct Row([u8; LANES]);

const ONE_LANE: [[u8; LANES]; LANES] = {
    let (mut masks, mut lane) = ([[0; LANES]; LANES], 0);
    while lane < LANES {
        masks[lane][lane] = u8::MAX;
        lane += 1;
    }
    masks
};

/// A mass for the sieve. Sums of these wrap round, so a negative one is taken off.
#[inline(always)]
pub(super) fn whole(mass: f64) -> u32 {
    (mass * f64::from(1 << PLACES) + 0.5) as i64 as u32
}

/// A peptide's cost for the sieve.
pub(super) fn cost_units(nats: f32) -> u8 {
    units(nats).min(HEADROOM - MOST_ISOTOPE_COST)
}

fn units(nats: f32) -> u8 {
    (nats * UNITS_A_NAT) as u8
}

#[inline(always)]
fn add(one: Lanes, other: Lanes) -> Lanes {
    std::array::from_fn(|part| one[part].saturating_add(other[part]))
}

/// Queries of like masses.
pub(super) struct Block {
    /// The query in each lane.
    pub queries: Vec<usize>,
    /// By rising bin, where the weight of a lane changes.
    changes: Vec<u32>,
    /// By a peptide's mass, 255 less the cost of the isotope error that it needs in each lane; 0 if none fits.
    windows: Steps<LANES>,
}

/// The lanes whose precursors fit the peptides of a range of masses.
pub(super) struct Window {
    pub masses: Range<u32>,
    costs: Lanes,
}

impl Block {
    pub fn all(queries: &[(Query, BinnedWeights)], allowed: IsotopeErrors) -> Vec<Self> {
        let mut by_mass = Vec::from_iter(0..queries.len());
        by_mass.sort_by(|&a, &b| queries[a].0.mass.0.total_cmp(&queries[b].0.mass.0));
        let block = |members: &[usize]| {
            let (mut changes, mut windows) = (Vec::new(), Vec::new());
            for (lane, (query, binned)) in members.iter().map(|&at| &queries[at]).enumerate() {
                changes.extend(changes_of(query, binned, lane));
                for (isotope, cost) in isotope_errors(query, allowed) {
                    let mass = query.mass.0 - f64::from(isotope) * ISOTOPE_STEP.0;
                    let masses =
                        covering(mass - query.tolerance..mass + query.tolerance, 1e-4, PLACES);
                    windows.push((masses, lane, u8::MAX - units(cost).min(MOST_ISOTOPE_COST)));
                }
            }
            changes.sort_unstable();
            changes.shrink_to_fit();
            Self {
                queries: members.to_vec(),
                changes,
                windows: Steps::new(&windows),
            }
        };
        by_mass.chunks(LANES).map(block).collect()
    }

    /// By rising mass.
    pub fn windows(&self) -> impl Iterator<Item = Window> {
        let open = self.windows.iter().filter(|(_, fits)| **fits != [0; LANES]);
        open.map(|(masses, fits)| Window {
            masses,
            costs: cast(fits.map(|fit| u8::MAX - fit)),
        })
    }
}

/// The whole numbers, with so many binary places, that cover these masses and a margin.
fn covering(masses: Range<f64>, margin: f64, places: u32) -> Range<u32> {
    let scaled = |mass: f64| (mass * f64::from(1 << places)) as u32;
    scaled(masses.start - margin)..scaled(masses.end + margin).saturating_add(1)
}

/// A fragment's weight is that of its singly and its doubly charged ion together, as a b ion has them.
fn changes_of(query: &Query, binned: &BinnedWeights, lane: usize) -> Vec<u32> {
    const LAST_BIN: u32 = u32::MAX >> BIN_SHIFT;
    let heaviest = query.mass.0 + query.tolerance + 2.0 * ISOTOPE_STEP.0;
    let mut spans = Vec::new();
    for (layer, charge) in [(0, 1), (1, 2)] {
        let possible = (binned.spans(charge)).take_while(|(masses, _)| masses.start < heaviest);
        spans.extend(possible.map(|(masses, weight)| {
            let bins = covering(masses, 1e-3 + ROUNDING * heaviest, BIN_PLACES);
            (
                bins.start.min(LAST_BIN)..bins.end.min(LAST_BIN),
                layer,
                weight,
            )
        }));
    }
    let Steps { starts, values } = Steps::<2>::new(&spans);
    let change = |(bin, [single, double]): (u32, [u8; 2])| {
        let weight = f32::from(single) + DOUBLE_SHARE / B_SHARE * f32::from(double);
        let weight = (weight * UNIT * UNITS_A_NAT).ceil() as u32;
        bin << BIN_SHIFT | (lane as u32) << WEIGHT_BITS | weight
    };
    starts.into_iter().zip(values).map(change).collect()
}

/// One block, laid out so that a fragment costs one look-up for all its queries. It is reused from block to block.
pub(super) struct Sieve {
    /// For each bin, its row of weights. Those past `last_bin` are empty. Both tables take any index, and so need no check.
    bins: Box<[u16; BINS + RUN]>,
    last_bin: usize,
    rows: Box<[Row; 1 << u16::BITS]>,
    /// By a peptide's number of bonds, the weight with which it reaches each lane's floor.
    needed: Vec<[u8; LANES]>,
}

impl Sieve {
    pub fn new() -> Self {
        Self {
            bins: bytemuck::zeroed_box(),
            last_bin: 0,
            rows: bytemuck::zeroed_box(),
            needed: vec![[0; LANES]; *SearchLimits::LENGTHS.end()],
        }
    }

    /// The floors must be set afterwards.
    pub fn show(&mut self, block: &Block) {
        let bin_of = |change: u32| (change >> BIN_SHIFT) as usize;
        let (first, last) = (block.changes.first(), block.changes.last());
        let [first, last] = [first, last].map(|change| change.map_or(0, |&change| bin_of(change)));
        let stale = last..self.last_bin.max(last) + RUN;
        self.last_bin = last;
        self.bins[..first].fill(0);
        let (mut weights, mut taken, mut next_row) = ([u8x16::ZERO; LANES / 16], 0_u32, 1);
        let next_bins = block.changes.iter().skip(1).map(|&next| bin_of(next));
        for (&change, end) in block.changes.iter().zip(next_bins) {
            let (lane, weight) = (
                (change >> WEIGHT_BITS) as usize % LANES,
                change % (1 << WEIGHT_BITS),
            );
            let (mask, new): (Lanes, _) = (cast(ONE_LANE[lane]), u8x16::splat(weight as u8));
            weights =
                std::array::from_fn(|part| weights[part] ^ (weights[part] ^ new) & mask[part]);
            taken = taken & !(1 << lane) | u32::from(weight > 0) << lane;
            self.rows[next_row] = Row(cast(weights));
            // All empty bins share one row, which stays in the cache.
            let (start, row) = (bin_of(change), next_row * usize::from(taken != 0));
            next_row += usize::from((taken != 0) & (end > start));
            self.bins[start..][..RUN].fill(row as u16);
            if end > start + RUN {
                self.bins[start + RUN..end].fill(row as u16);
            }
        }
        self.bins[stale].fill(0);
    }

    pub fn set_floor(&mut self, lane: usize, binned: &BinnedWeights, floor: f32) {
        let headroom = f32::from(HEADROOM) / UNITS_A_NAT;
        for (bonds, needed) in self.needed.iter_mut().enumerate() {
            needed[lane] = units(floor + binned.cost(bonds) + headroom);
        }
    }

    /// A bit for each lane in which a peptide of this mass and cost may reach the floor. `residues` lacks the last.
    #[inline(always)]
    pub fn lanes(&self, window: &Window, residues: &[u32], mass: u32, cost: u8) -> u32 {
        let cost = u8x16::splat(cost);
        let needed = cast(self.needed[residues.len().min(self.needed.len() - 1)]);
        let needed = add(add(needed, window.costs), [cost; _]);
        let at = |mass: u32| {
            let bin = (mass >> (PLACES - BIN_PLACES)) as usize % BINS;
            cast(self.rows[usize::from(self.bins[bin])].0)
        };
        let (mut b, mut y, mut prefix) = ([u8x16::ZERO; _], [u8x16::splat(HEADROOM); _], 0_u32);
        for &residue in residues {
            prefix = prefix.wrapping_add(residue);
            b = add(b, at(prefix));
            y = add(y, at(mass.wrapping_sub(prefix)));
        }
        let (sums, mut lanes) = (add(b, y), 0);
        for part in 0..sums.len() {
            let reaches = needed[part].saturating_sub(sums[part]).simd_eq(u8x16::ZERO);
            lanes |= reaches.to_bitmask() << (16 * part);
        }
        if lanes == 0 {
            return 0;
        }
        // So far b ions have counted in full.
        let [b, y, needed]: [[u8; LANES]; 3] = [b, y, needed].map(cast);
        let falls_short = |&lane: &usize| {
            let sum = f32::from(y[lane]) + B_SHARE * f32::from(b[lane]);
            b[lane] < u8::MAX && sum + 0.01 < f32::from(needed[lane])
        };
        (set_bits(lanes).filter(falls_short)).fold(lanes, |lanes, lane| lanes ^ 1 << lane)
    }
}
