//! The network that predicts, from a sequence alone, how each of its bonds breaks.

use std::hash::BuildHasher;
use std::rc::Rc;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::chain::{CLASSES, Chain, MARKS, Mark, Residue};
use crate::spectrum::MAX_CHARGE;
use crate::tensor::{LANES, Layout, Link, Links, Matrix, Pass, Value, Weights, flag};

/// The predictions come in three sets: MS2PIP's HCD, measured beam-type spectra, measured trap-type spectra.
pub const REGIMES: usize = 3;
/// Each set holds the levels of y, b, y2+ and b2+.
pub const PREDICTED_IONS: usize = 4;

const INPUT_WIDTH: usize = 64;
pub(super) const SUMMARY_WIDTH: usize = 64;
/// Residues seen on each side of a bond.
const WINDOW: usize = 4;
const SLOTS: usize = 2 * WINDOW + 2;
const SLOT_HEIGHT: usize = CLASSES + MARKS;

/// Chains laid out one row a cleavage, with an empty row after each so that neighbours never mix.
pub struct Batch {
    /// The first row of each chain.
    pub starts: Vec<usize>,
    pub height: usize,
}

impl Batch {
    pub fn new(chains: &[Chain]) -> Self {
        let mut batch = Self {
            starts: Vec::new(),
            height: 0,
        };
        for chain in chains {
            batch.starts.push(batch.height);
            batch.height += chain.cleavages.len() + 1;
        }
        batch
    }
}

pub struct Prediction {
    /// All that the network knows of each bond.
    pub summary: Value,
    pub levels: Value,
}

/// A row for each row of the chains' [`Batch`].
pub fn predict(pass: &mut Pass<'_>, chains: &[Chain], charge: u8) -> Prediction {
    let (mut inputs, mut bonds) = (Inputs::with_room(0), Vec::new());
    for chain in chains {
        Bond::all(chain, charge, &mut bonds);
        bonds.iter().for_each(|bond| inputs.push(bond));
        inputs.sides.push_row();
    }
    network(pass, inputs)
}

/// The bonds met so far. Rival candidates share many, and the spectra of one group share all.
#[derive(Default)]
pub(super) struct KnownBonds {
    /// By their hashes. Of two bonds with one hash, the later is remembered.
    numbers: FxHashMap<u64, u32>,
    bonds: Vec<Bond>,
    pub levels: Vec<[f32; LANES]>,
}

impl KnownBonds {
    /// Links each row of the batch to its bond's number, and returns the summaries of the bonds that are new.
    pub fn meet(
        &mut self,
        model: &Weights,
        chains: &[Chain],
        batch: &Batch,
        charge: u8,
    ) -> (Vec<Link>, Matrix) {
        let (mut links, mut own) = (Vec::with_capacity(batch.height), Vec::new());
        let mut inputs = Inputs::with_room(batch.height);
        // Growing would copy them, and most spectra need no more.
        if self.bonds.is_empty() {
            self.numbers.reserve(4 * batch.height);
            self.bonds.reserve(8 * batch.height);
        }
        for (chain, &start) in chains.iter().zip(&batch.starts) {
            Bond::all(chain, charge, &mut own);
            for (bond, row) in own.iter().zip(start..) {
                let (bytes, next) = (bytemuck::bytes_of(bond), self.bonds.len() as u32);
                let number = self
                    .numbers
                    .entry(FxBuildHasher.hash_one(bytes))
                    .or_insert(next);
                if (self.bonds.get(*number as usize))
                    .is_none_or(|known| bytemuck::bytes_of(known) != bytes)
                {
                    *number = next;
                    self.bonds.push(*bond);
                    inputs.push(bond);
                }
                links.push(Link::new(row, *number as usize));
            }
        }
        let mut pass = model.pass();
        let Prediction { summary, levels } = network(&mut pass, inputs);
        self.levels.extend(pass.get(levels).values.as_chunks().0);
        (links, pass.result(summary))
    }
}

/// All that the network is told of a bond.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Bond {
    sides: [f32; INPUT_WIDTH],
    /// The entries of the residue in each slot.
    neighbours: [[u8; 2]; SLOTS],
    charge: u32,
}

struct Inputs {
    sides: Matrix,
    links: Vec<Link>,
}

impl Inputs {
    fn with_room(height: usize) -> Self {
        Self {
            sides: Matrix::with_room(height, INPUT_WIDTH),
            links: Vec::with_capacity(height * (SLOTS + 2)),
        }
    }

    fn push(&mut self, bond: &Bond) {
        let row = self.sides.values.len() / INPUT_WIDTH;
        self.sides.values.extend_from_slice(&bond.sides);
        for (slot, &entries) in bond.neighbours.iter().enumerate() {
            link_entries(&mut self.links, row, slot, entries);
        }
        (self.links).push(Link::new(
            row,
            table_height(SLOTS) + bond.charge as usize - 1,
        ));
    }
}

fn network(pass: &mut Pass<'_>, inputs: Inputs) -> Prediction {
    let links: Links = Rc::new(inputs.links);
    let inputs = pass.input(inputs.sides);
    let first = pass.dense("sides", inputs, 96);
    pass.add_embeddings(
        "residues",
        first,
        SLOTS * SLOT_HEIGHT + usize::from(MAX_CHARGE),
        &links,
    );
    pass.rectify(first);
    pass.forget(inputs);
    let second = pass.hidden("hidden", first, 64);
    pass.forget(first);
    let summary = pass.hidden("summary", second, SUMMARY_WIDTH);
    Prediction {
        summary,
        levels: pass.dense("levels", summary, LANES),
    }
}

pub(super) fn layout() -> Layout {
    Layout::of(|pass| _ = predict(pass, &[], 2))
}

/// A residue's class and its mark, as entries of one slot of a table. Past the peptide's end, that slot's blank.
#[inline(always)]
fn entries(residue: Option<&Residue>) -> [u8; 2] {
    const BLANK: u8 = CLASSES as u8 + Mark::None as u8;
    residue.map_or([BLANK, Mark::None as u8], |own| [own.class, own.mark as u8])
}

#[inline(always)]
fn link_entries(links: &mut Vec<Link>, row: usize, slot: usize, [class, mark]: [u8; 2]) {
    links.push(Link::new(row, slot * SLOT_HEIGHT + usize::from(class)));
    if mark != Mark::None as u8 {
        links.push(Link::new(
            row,
            slot * SLOT_HEIGHT + CLASSES + usize::from(mark),
        ));
    }
}

/// Links a row to a residue's embeddings in one slot of a table.
#[inline(always)]
pub(super) fn link_residue(
    links: &mut Vec<Link>,
    row: usize,
    slot: usize,
    residue: Option<&Residue>,
) {
    link_entries(links, row, slot, entries(residue));
}

pub(super) const fn table_height(slots: usize) -> usize {
    slots * SLOT_HEIGHT
}

impl Bond {
    /// Leaves one in `bonds` for each cleavage.
    fn all(chain: &Chain, charge: u8, bonds: &mut Vec<Self>) {
        let residues = &chain.residues;
        bonds.resize(chain.cleavages.len(), bytemuck::Zeroable::zeroed());
        describe_sides(chain, charge, bonds);
        let mut neighbours = [entries(None); SLOTS];
        neighbours[2 * WINDOW..].copy_from_slice(&[residues.first(), residues.last()].map(entries));
        for at in 0..bonds.len() + WINDOW - 1 {
            neighbours.copy_within(1..2 * WINDOW, 0);
            neighbours[2 * WINDOW - 1] = entries(residues.get(at));
            if let Some(bond) = bonds.get_mut(at.wrapping_sub(WINDOW - 1)) {
                (bond.neighbours, bond.charge) = (neighbours, charge.clamp(1, MAX_CHARGE).into());
            }
        }
    }
}

/// What lies on one side of a bond.
#[derive(Clone, Copy, Default)]
struct Side {
    composition: [f32; CLASSES],
    length: f32,
    arginines: f32,
    basic: f32,
    phosphates: f32,
    /// 1 beside a basic residue, fading with the distance.
    near_basic: f32,
}

impl Side {
    const WIDTH: usize = CLASSES + 9;

    fn add(&mut self, residue: &Residue) {
        let is_basic = residue.is_basic();
        self.composition[usize::from(residue.class)] += 0.3;
        self.length += 1.0;
        self.arginines += flag(residue.is(b'R'));
        self.basic += flag(is_basic);
        self.phosphates += flag(residue.mark == Mark::LabilePhosphate);
        self.near_basic = if is_basic { 1.0 } else { 0.8 * self.near_basic };
    }

    fn write(&self, mass: f32, loss: f32, row: &mut [f32]) {
        row[..CLASSES].copy_from_slice(&self.composition);
        row[CLASSES..Self::WIDTH].copy_from_slice(&[
            self.length / 10.0 - 0.7,
            3.0 / (2.0 + self.length),
            mass / 1000.0 - 0.7,
            flag(self.arginines > 0.0),
            flag(self.basic > 0.0),
            flag(self.basic > 1.0),
            self.phosphates,
            loss / 100.0,
            self.near_basic,
        ]);
    }
}

fn describe_sides(chain: &Chain, charge: u8, bonds: &mut [Bond]) {
    let length = chain.residues.len();
    let mut suffix = Side::default();
    for (bond, cleavage) in chain.cleavages.iter().enumerate().rev() {
        chain
            .residues
            .get(bond)
            .inspect(|residue| suffix.add(residue));
        suffix.write(
            cleavage.suffix,
            cleavage.suffix_loss,
            &mut bonds[bond].sides[Side::WIDTH..],
        );
    }
    // Protons that no basic residue holds are free to move, and break bonds evenly.
    let beyond_arginines = f32::from(charge) - suffix.arginines;
    let beyond_basic = f32::from(charge) - suffix.basic;
    let mut prefix = Side::default();
    for (bond, cleavage) in chain.cleavages.iter().enumerate() {
        let row = &mut bonds[bond].sides;
        prefix.write(cleavage.prefix, cleavage.prefix_loss, row);
        row[2 * Side::WIDTH..].copy_from_slice(&[
            2.0 * bond as f32 / length.max(1) as f32 - 1.0,
            flag(beyond_arginines <= 0.0),
            flag(beyond_basic <= 0.0),
            beyond_basic.clamp(-3.0, 3.0) / 2.0,
            5.0 * f32::from(charge) / (length as f32 + 2.0),
            flag(chain.is_blocked),
        ]);
        chain
            .residues
            .get(bond)
            .inspect(|residue| prefix.add(residue));
    }
}
