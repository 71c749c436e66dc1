//! Immonium and internal ions as the search reads them. They tell which residues are present, and which are
//! neighbours, where no b or y ion does.

use super::alphabet::Alphabet;
use crate::chem::{CARBON_MONOXIDE, PROTON};
use crate::score::chain::{CLASSES, Mark, Residue};
use crate::score::processed::ProcessedSpectrum;
use crate::spectrum::Resolution;

const BINS_PER_DALTON: f32 = 250.0;
/// Three residues seldom weigh more.
const HEAVIEST: f32 = 500.0;

#[derive(Debug, Clone, Copy, Default)]
pub enum Immonium {
    #[default]
    OutOfRange,
    Absent,
    /// With its strength.
    Present(f32),
}

/// A residue's place among the immonium ions. Phosphotyrosine has a strong one of its own, and takes the place of
/// the class for unknown residues, which are never searched.
#[inline(always)]
pub fn immonium_kind(residue: Residue) -> usize {
    match residue.mark {
        Mark::StablePhosphate => CLASSES - 1,
        _ => usize::from(residue.class),
    }
}

#[derive(Default)]
pub struct Pieces {
    pub immonium: [Immonium; CLASSES],
    /// By the mass of the residues in a b-type piece: the strength of its peak, in 255ths.
    strengths: Vec<u8>,
}

impl Pieces {
    pub fn new(spectrum: &ProcessedSpectrum, alphabet: &Alphabet, channel: usize) -> Self {
        let index = &spectrum.index;
        let mut pieces = Self::default();
        // At low resolution nearly every such match would be chance.
        if index.resolution == Resolution::Low {
            return pieces;
        }
        let lowest = index.peaks.first().map_or(f32::MAX, |peak| peak.mz - 1.0);
        for form in alphabet
            .inner
            .clone()
            .map(|id| alphabet.form(id))
            .filter(|form| matches!(form.residue.mark, Mark::None | Mark::StablePhosphate))
        {
            let residue = form.masses[channel];
            // Lysine shows as its bare residue more than as its immonium ion.
            let mz = residue
                + (PROTON.0
                    - if form.residue.is(b'K') {
                        0.0
                    } else {
                        CARBON_MONOXIDE.0
                    }) as f32;
            pieces.immonium[immonium_kind(form.residue)] = match index.find(mz, 0.0) {
                Some(matched) => Immonium::Present(2.0 * index.peak(matched).level),
                None if mz > lowest => Immonium::Absent,
                None => Immonium::OutOfRange,
            };
        }
        pieces.strengths = vec![0; (HEAVIEST * BINS_PER_DALTON) as usize];
        for peak in &index.peaks[index.between(0.0, HEAVIEST)] {
            let (residues, reach) = (peak.mz - PROTON.0 as f32, 0.6 * index.tolerance_at(peak.mz));
            let strength = (255.0 * (0.3 + 0.7 * peak.standing) * (1.0 - peak.is_isotope)) as u8;
            let [first, last] =
                [residues - reach, residues + reach].map(|mass| (mass * BINS_PER_DALTON) as usize);
            (pieces.strengths.iter_mut().take(last + 1).skip(first))
                .for_each(|known| *known = strength.max(*known));
        }
        pieces
    }

    /// From 0 to 1, for the piece whose residues weigh `mass`.
    #[inline(always)]
    pub fn strength(&self, mass: f32) -> f32 {
        let bin = (mass * BINS_PER_DALTON) as i32 as usize;
        self.strengths
            .get(bin)
            .map_or(0.0, |&strength| f32::from(strength) * (1.0 / 255.0))
    }
}
