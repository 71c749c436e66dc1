//! A measured spectrum taken apart: the level of every ion that its peptide could give, and all that is left over.

use ionladder_core::chem::ISOTOPE_STEP;
use ionladder_core::score::chain::Chain;
use ionladder_core::score::context::ACQUISITION_WIDTH;
use ionladder_core::score::fragmentation::{STYLE_WIDTH, Style, style_of};
use ionladder_core::score::ions::{COMMON_IONS, ION_KINDS, IONS, MAIN_IONS};
use ionladder_core::score::surprises::HIGHEST_MZ;
use ionladder_core::spectrum::cleaning::PeakIndex;
use ionladder_core::spectrum::{Peak, Resolution};
use ionladder_core::tensor::flag;

use crate::labelled::Example;

/// Where a style marks a source that has no whole spectra: the teacher, or one of the libraries.
const SOURCES: usize = ACQUISITION_WIDTH + 4;

/// The style of a teacher's or a library's intensities.
pub fn style_of_source(source: usize) -> Style {
    let marked = SOURCES + source % (STYLE_WIDTH - SOURCES);
    std::array::from_fn(|input| flag(input == marked))
}

/// The engine's level, without its floor at 0.
pub fn open_level(intensity: f32) -> f32 {
    1.0 + intensity.log10() / 3.0
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Sighting {
    /// Impossible, out of range, or hidden under another ion.
    Unknown,
    Absent,
    At(f32),
}

pub struct Profile {
    pub chain: Chain,
    pub sightings: Vec<[Sighting; IONS]>,
    /// The level below which the spectrum shows nothing.
    pub floor: f32,
    pub lowest_mz: f32,
    /// Peaks that the peptide does not explain, relative to the strongest.
    pub noise: Vec<Peak>,
    /// The level and the error, in tolerances, of each ion found, by rising level.
    pub errors: Vec<(f32, f32)>,
    /// Second isotope peaks against their natural height: 0 where they were removed, or never isolated.
    pub isotope_yield: f32,
    pub index: std::sync::Arc<PeakIndex>,
    /// As the engine gives it.
    pub style: Style,
    /// Only what would hold for any peptide: the analyser and the floor.
    pub plain_style: Style,
}

impl Profile {
    pub fn new(example: &Example) -> Self {
        let (processed, chain) = (example.processed(), example.chain());
        let (style, index) = (style_of(&processed.context), processed.index);
        let peaks = &index.peaks;
        let mut levels: Vec<f32> = peaks
            .iter()
            .map(|peak| open_level(peak.intensity))
            .collect();
        levels.sort_by(f32::total_cmp);
        let (floor, lowest_mz) = (levels[levels.len() / 25], peaks[0].mz - 1.0);
        let mut sightings = vec![[Sighting::Unknown; IONS]; chain.cleavages.len()];
        let mut owners: Vec<Option<usize>> = vec![None; peaks.len()];
        let (mut errors, mut yields) = (Vec::new(), Vec::new());
        // A peak goes to the commonest ion that explains it.
        for ion in (0..COMMON_IONS)
            .chain(ION_KINDS.len()..IONS)
            .chain(COMMON_IONS..ION_KINDS.len())
        {
            for (bond, sightings) in sightings.iter_mut().enumerate() {
                let Some((mz, charge)) = chain
                    .locate(example.charge, bond, ion)
                    .filter(|ion| (lowest_mz..HIGHEST_MZ).contains(&ion.0))
                else {
                    continue;
                };
                let Some(matched) = index.find(mz, 0.0) else {
                    sightings[ion] = Sighting::Absent;
                    continue;
                };
                let (peak, level) = (
                    index.peak(matched),
                    open_level(index.peak(matched).intensity),
                );
                if *owners[matched.peak.index()].get_or_insert(ion) != ion {
                    continue;
                }
                sightings[ion] = Sighting::At(level);
                errors.push((level, matched.error));
                let isotope = |step: u8| {
                    index.find(
                        mz + f32::from(step) * ISOTOPE_STEP.0 as f32 / f32::from(charge),
                        0.0,
                    )
                };
                let natural = peak.intensity * mz * f32::from(charge) / 1800.0;
                if ion < MAIN_IONS && charge == 1 && open_level(natural) > floor + 0.1 {
                    yields.push(
                        isotope(1).map_or(0.0, |matched| index.peak(matched).intensity / natural),
                    );
                }
                for heavier in (1..=3)
                    .map_while(isotope)
                    .filter(|&heavier| index.peak(heavier).intensity < 3.0 * natural)
                {
                    owners[heavier.peak.index()].get_or_insert(IONS);
                }
            }
        }
        errors.sort_by(|a, b| a.0.total_cmp(&b.0));
        yields.sort_by(f32::total_cmp);
        let unexplained = peaks
            .iter()
            .zip(&owners)
            .filter(|(_, owner)| owner.is_none());
        let mut plain_style = [0.0; STYLE_WIDTH];
        plain_style[ACQUISITION_WIDTH..SOURCES].copy_from_slice(&[
            1.0,
            4.0 * floor - 1.5,
            f32::from(index.resolution == Resolution::Low),
            f32::from(example.is_trap_type()),
        ]);
        Self {
            noise: unexplained
                .map(|(peak, _)| Peak {
                    mz: peak.mz,
                    intensity: peak.intensity,
                })
                .collect(),
            isotope_yield: yields
                .get(yields.len() / 2)
                .map_or(0.7, |median| median.min(1.5)),
            chain,
            sightings,
            floor,
            lowest_mz,
            errors,
            index,
            style,
            plain_style,
        }
    }
}
