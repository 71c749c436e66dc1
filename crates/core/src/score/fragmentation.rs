//! The network that predicts how each bond of a sequence breaks: for every kind of ion, how high its peak will be, and
//! how surely.

use std::rc::Rc;

use super::chain::{CLASSES, Chain, MARKS, Mark, Residue};
use super::context::Context;
use crate::spectrum::MAX_CHARGE;
use crate::tensor::{Layout, Link, Links, Matrix, Pass, Value, flag};

/// A style starts with a spectrum's [`Context::acquisition`]. The rest is for the trainer, whose other sources of
/// intensities have no whole spectrum.
pub const STYLE_WIDTH: usize = 48;
pub type Style = [f32; STYLE_WIDTH];
/// A bond's outputs are a centre for each of the [`IONS`](super::ions::IONS), and from here on their sharpnesses.
pub const SHARPNESSES: usize = 48;
pub const OUTPUT_WIDTH: usize = 2 * SHARPNESSES;

const INPUT_WIDTH: usize = 64;
pub(super) const SUMMARY_WIDTH: usize = 128;
/// Residues seen on each side of a bond.
const WINDOW: usize = 4;
const SLOTS: usize = 2 * WINDOW + 3;
const SLOT_HEIGHT: usize = CLASSES + MARKS;

/// The rows of the table after those of the slots: for each charge, and for a tag.
const CHARGES: usize = table_height(SLOTS);
const TAG: usize = CHARGES + MAX_CHARGE as usize;

pub fn style_of(context: &Context) -> Style {
    std::array::from_fn(|input| context.acquisition.get(input).copied().unwrap_or(0.0))
}

/// The logistic distribution of an ion's level.
#[derive(Debug, Clone, Copy)]
pub struct Expectation {
    pub centre: f32,
    /// The inverse of the distribution's scale.
    pub sharpness: f32,
}

impl Expectation {
    /// The centre for an output of 1, and the sharpness for one of 0.
    pub const CENTRE_UNIT: f32 = 0.3;
    pub const USUAL_SHARPNESS: f32 = 12.5;

    /// From a bond's outputs. A square keeps the sharpness positive, and costs less than an exponential.
    #[inline(always)]
    pub fn of(outputs: &[f32], ion: usize) -> Self {
        let root = (1.0 + 0.25 * outputs[SHARPNESSES + ion]).clamp(0.3, 2.0);
        Self {
            centre: Self::CENTRE_UNIT * outputs[ion],
            sharpness: Self::USUAL_SHARPNESS * root * root,
        }
    }

    /// How many scales a level lies above the centre.
    #[inline(always)]
    pub fn excess(self, level: f32) -> f32 {
        (level - self.centre) * self.sharpness
    }
}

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
    /// See [`Expectation::of`].
    pub outputs: Value,
}

pub fn predict(pass: &mut Pass<'_>, chains: &[Chain], charge: u8, style: &Style) -> Prediction {
    let batch = Batch::new(chains);
    let mut inputs = Matrix::zeros(batch.height, INPUT_WIDTH);
    let mut links = Vec::with_capacity(batch.height * (SLOTS + 2));
    for (chain, &start) in chains.iter().zip(&batch.starts) {
        describe_sides(chain, charge, &mut inputs, start);
        link_neighbours(chain, charge, &mut links, start);
    }
    let links: Links = Rc::new(links);
    let inputs = pass.input(inputs);
    let style = pass.input(Matrix::of_row(style));
    let first = pass.dense("sides", inputs, SUMMARY_WIDTH);
    pass.add_embeddings("residues", first, TAG + 1, &links);
    pass.rectify(first);
    pass.forget(inputs);
    let summary = ["hidden", "summary"].into_iter().fold(first, |from, name| {
        let layer = pass.dense(name, from, SUMMARY_WIDTH);
        pass.add_to_all(format_args!("{name}.style"), layer, style);
        pass.rectify(layer);
        pass.forget(from);
        layer
    });
    Prediction {
        summary,
        outputs: pass.dense("output", summary, OUTPUT_WIDTH),
    }
}

pub(super) fn layout() -> Layout {
    Layout::of(|pass| _ = predict(pass, &[], 2, &[0.0; STYLE_WIDTH]))
}

/// Links a row to a residue's embeddings in one slot of a table; past the peptide's end, to that slot's blank.
pub(super) fn link_residue(
    links: &mut Vec<Link>,
    row: usize,
    slot: usize,
    residue: Option<&Residue>,
) {
    let mut link = |entry| links.push(Link::new(row, slot * SLOT_HEIGHT + entry));
    match residue {
        None => link(CLASSES + Mark::None as usize),
        Some(residue) => {
            link(usize::from(residue.class));
            if residue.mark != Mark::None {
                link(CLASSES + residue.mark as usize);
            }
        }
    }
}

pub(super) const fn table_height(slots: usize) -> usize {
    slots * SLOT_HEIGHT
}

fn link_neighbours(chain: &Chain, charge: u8, links: &mut Vec<Link>, start: usize) {
    let residues = &chain.residues;
    for bond in 0..chain.cleavages.len() {
        let row = start + bond;
        for slot in 0..2 * WINDOW {
            link_residue(
                links,
                row,
                slot,
                residues.get((bond + slot).wrapping_sub(WINDOW)),
            );
        }
        link_residue(links, row, 2 * WINDOW, residues.first());
        link_residue(links, row, 2 * WINDOW + 1, residues.last());
        link_residue(links, row, 2 * WINDOW + 2, residues.get(1));
        links.push(Link::new(
            row,
            CHARGES + usize::from(charge.clamp(1, MAX_CHARGE)) - 1,
        ));
        if chain.is_tagged {
            links.push(Link::new(row, TAG));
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

fn describe_sides(chain: &Chain, charge: u8, inputs: &mut Matrix, start: usize) {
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
            &mut inputs.row_mut(start + bond)[Side::WIDTH..],
        );
    }
    // Protons that no basic residue holds are free to move, and break bonds evenly.
    let beyond_arginines = f32::from(charge) - suffix.arginines;
    let beyond_basic = f32::from(charge) - suffix.basic;
    let mut prefix = Side::default();
    for (bond, cleavage) in chain.cleavages.iter().enumerate() {
        let row = inputs.row_mut(start + bond);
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
