//! Immonium and internal ions as the search reads them. They tell which residues are present, and which are
//! neighbours, where no b or y ion does.

use wide::f32x4;

use super::alphabet::Alphabet;
use super::path_score::CLASS_BITS;
use crate::chem::{CARBON_MONOXIDE, PROTON};
use crate::score::chain::Mark;
use crate::score::processed::ProcessedSpectrum;
use crate::spectrum::Resolution;
use crate::tensor::flag;

const BINS_PER_DALTON: f32 = 250.0;
/// Three residues seldom weigh more.
const HEAVIEST: f32 = 500.0;

#[derive(Default)]
pub struct Pieces {
    /// For each class, the strength of its immonium ion, or 0.
    pub present: [f32; CLASS_BITS],
    /// 1 where that ion is missing though the scan covers it, else 0.
    pub absent: [f32; CLASS_BITS],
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

    /// From 0 to 1, for the pieces whose residues have the first `COUNT` of these masses.
    #[inline(always)]
    pub fn strengths<const COUNT: usize>(&self, masses: f32x4) -> f32x4 {
        let bins = (masses * BINS_PER_DALTON).fast_trunc_int().to_array();
        let at = |lane: usize| {
            let strength = self
                .strengths
                .get(bins[lane] as usize)
                .filter(|_| lane < COUNT);
            strength.map_or(0, |&own| i32::from(own))
        };
        f32x4::from_i32x4([at(0), at(1), at(2), at(3)].into()) * (1.0 / 255.0)
    }
}
