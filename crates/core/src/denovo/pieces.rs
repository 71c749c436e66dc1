//! Immonium and internal ions as the search reads them. They tell which residues are present, and which are
//! neighbours, where no b or y ion does.

use wide::f32x4;

use super::alphabet::Alphabet;
use crate::chem::{CARBON_MONOXIDE, PROTON};
use crate::score::chain::{CLASSES, Mark};
use crate::score::processed::ProcessedSpectrum;
use crate::spectrum::Resolution;
use crate::tensor::flag;

const BINS_PER_DALTON: f32 = 250.0;
/// Three residues seldom weigh more.
const HEAVIEST: f32 = 500.0;

#[derive(Default)]
pub struct Pieces {
    /// For each class, the strength of its immonium ion, or 0.
    pub present: [f32; CLASSES],
    /// 1 where that ion is missing though the scan covers it, else 0.
    pub absent: [f32; CLASSES],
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
            .filter(|form| form.residue.mark == Mark::None)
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
            let (class, found) = (usize::from(form.residue.class), index.find(mz, 0.0));
            pieces.present[class] = found.map_or(0.0, |matched| 2.0 * index.peak(matched).level);
            pieces.absent[class] = flag(found.is_none() && mz > lowest);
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

    /// The strengths just under these masses and just over. A path takes such a mass as a difference of suffixes,
    /// whose rounding decides between the two.
    #[inline(always)]
    pub fn strengths_around(&self, masses: f32x4) -> [f32x4; 2] {
        const ROUNDING: f32 = 1e-3;
        let strengths = |masses: f32x4| {
            let bins = (masses * BINS_PER_DALTON).fast_trunc_int().to_array();
            let at = |lane: usize| self.strengths.get(bins[lane] as usize).map_or(0, |&own| i32::from(own));
            f32x4::from_i32x4([at(0), at(1), at(2), at(3)].into()) * (1.0 / 255.0)
        };
        [strengths(masses - ROUNDING), strengths(masses + ROUNDING)]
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
