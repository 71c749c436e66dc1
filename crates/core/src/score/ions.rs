//! The ions that the scorer looks for at each bond.

use crate::chem::IonSeries::{self, A, B, Y};
use crate::chem::{AMMONIA, CARBON_MONOXIDE, PROTON, WATER};

/// A bond of a peptide, or one of its ends, by the residue masses to either side.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Cleavage {
    pub prefix: f32,
    pub suffix: f32,
    /// What a modification on that side readily loses (phosphoric acid, say), or 0.
    pub prefix_loss: f32,
    pub suffix_loss: f32,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct IonKind {
    pub is_prefix: bool,
    pub charge: u8,
    /// The ion's mass, protons included, less that of its residues.
    offset: f32,
    /// Whether it has lost the modification's neutral.
    pub sheds: bool,
}

const fn ion(series: IonSeries, charge: u8, loss: f64) -> IonKind {
    let offset = series.offset().0 - loss + PROTON.0 * charge as f64;
    IonKind {
        is_prefix: series.is_prefix(),
        charge,
        offset: offset as f32,
        sheds: false,
    }
}

const fn shedding(series: IonSeries, charge: u8) -> IonKind {
    IonKind {
        sheds: true,
        ..ion(series, charge, 0.0)
    }
}

/// How many of [`ION_KINDS`] are plain y and b ions of charge 1 to 3.
pub const MAIN_IONS: usize = 6;
/// How many of them the search looks for. The rest are seen too seldom to be worth a look at every node.
pub const COMMON_IONS: usize = 22;

/// The models' weights, and the classic method's for groups, depend on this order.
#[rustfmt::skip]
pub const ION_KINDS: [IonKind; 30] = [
    ion(Y, 1, 0.0), ion(B, 1, 0.0), ion(Y, 2, 0.0), ion(B, 2, 0.0), ion(Y, 3, 0.0), ion(B, 3, 0.0),
    ion(Y, 4, 0.0), ion(A, 1, 0.0), ion(A, 2, 0.0), ion(B, 1, -WATER.0),
    ion(Y, 1, WATER.0), ion(B, 1, WATER.0), ion(Y, 2, WATER.0), ion(B, 2, WATER.0),
    ion(Y, 1, AMMONIA.0), ion(B, 1, AMMONIA.0), ion(Y, 2, AMMONIA.0), ion(B, 2, AMMONIA.0),
    shedding(Y, 1), shedding(B, 1), shedding(Y, 2), shedding(B, 2),
    ion(Y, 3, WATER.0), ion(Y, 3, AMMONIA.0), ion(Y, 4, WATER.0), ion(B, 1, -AMMONIA.0),
    ion(A, 1, WATER.0), ion(A, 1, AMMONIA.0), ion(Y, 1, WATER.0 + AMMONIA.0), ion(Y, 2, WATER.0 + AMMONIA.0),
];

impl IonKind {
    /// Where the ion lies, if this cleavage of a precursor of this charge can give it.
    #[inline(always)]
    pub fn mz(&self, cleavage: &Cleavage, precursor_charge: u8) -> Option<f32> {
        let (residues, loss) = match self.is_prefix {
            true => (cleavage.prefix, cleavage.prefix_loss),
            false => (cleavage.suffix, cleavage.suffix_loss),
        };
        let possible = self.charge <= precursor_charge
            && residues > 0.0
            && cleavage.suffix > 0.0
            && (!self.sheds || loss > 0.0);
        let loss = if self.sheds { loss } else { 0.0 };
        possible.then(|| (residues - loss + self.offset) * (1.0 / f32::from(self.charge)))
    }

    /// The mass of the residues in an ion of this kind at `mz`.
    pub fn residues_at(&self, mz: f32) -> f32 {
        mz * f32::from(self.charge) - self.offset
    }
}

/// Where the first of [`ION_KINDS`] would lie, but for rounding, whether the cleavage can give them or not.
#[inline(always)]
pub fn rough_mzs<const IONS: usize>(cleavage: &Cleavage) -> [f32; IONS] {
    /// The factors of the prefix, the suffix, their two losses, and 1.
    static FACTORS: [[f32; ION_KINDS.len()]; 5] = {
        let (mut factors, mut ion) = ([[0.0; ION_KINDS.len()]; 5], 0);
        while ion < ION_KINDS.len() {
            let kind = ION_KINDS[ion];
            let (side, share) = (!kind.is_prefix as usize, 1.0 / kind.charge as f32);
            factors[side][ion] = share;
            factors[2 + side][ion] = if kind.sheds { -share } else { 0.0 };
            factors[4][ion] = kind.offset * share;
            ion += 1;
        }
        factors
    };
    let [prefix, suffix, prefix_loss, suffix_loss, offset] = &FACTORS;
    std::array::from_fn(|ion| {
        (prefix[ion] * cleavage.prefix + suffix[ion] * cleavage.suffix)
            + (prefix_loss[ion] * cleavage.prefix_loss + suffix_loss[ion] * cleavage.suffix_loss)
            + offset[ion]
    })
}

/// A bit for each of [`ION_KINDS`] that a precursor of this charge can give, if it `sheds` a neutral or if not.
#[inline(always)]
pub fn possible_ions(charge: u8, sheds: bool) -> u32 {
    static POSSIBLE: [[u32; 2]; 5] = {
        let (mut possible, mut at) = ([[0; 2]; 5], 0);
        while at < 5 * ION_KINDS.len() {
            let (charge, ion) = (at % 5, at / 5);
            if ION_KINDS[ion].charge as usize <= charge {
                possible[charge][0] |= (!ION_KINDS[ion].sheds as u32) << ion;
                possible[charge][1] |= 1 << ion;
            }
            at += 1;
        }
        possible
    };
    POSSIBLE[usize::from(charge).min(POSSIBLE.len() - 1)][usize::from(sheds)]
}

/// A singly charged piece cut at both ends: an immonium or internal ion.
#[derive(Debug, Clone, Copy)]
pub struct InnerIon {
    pub length: usize,
    /// The ion's mass less that of its residues.
    pub offset: f32,
}

const fn inner(length: usize, loss: f64) -> InnerIon {
    InnerIon {
        length,
        offset: (PROTON.0 - loss) as f32,
    }
}

#[rustfmt::skip]
pub const INNER_IONS: [InnerIon; 16] = [
    inner(1, CARBON_MONOXIDE.0), inner(1, 0.0), inner(2, 0.0), inner(2, CARBON_MONOXIDE.0),
    inner(2, WATER.0), inner(3, 0.0), inner(4, 0.0), inner(5, 0.0), inner(6, 0.0), inner(7, 0.0),
    inner(1, CARBON_MONOXIDE.0 + AMMONIA.0), inner(2, AMMONIA.0), inner(2, CARBON_MONOXIDE.0 + WATER.0),
    inner(3, WATER.0), inner(4, WATER.0), inner(4, CARBON_MONOXIDE.0),
];
