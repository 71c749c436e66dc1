//! Estimates a file's biases and tolerances, from the errors of a few spectra that were sequenced with wide tolerances.

use serde::{Deserialize, Serialize};

use super::Candidate;
use crate::chem::{ISOTOPE_STEP, Mass, Mz, Tolerance, residue_mass};
use crate::spectrum::cleaning::nearest_isotope_error;
use crate::spectrum::{Instrument, Observation, Peak, Resolution, annotate, keep_most_intense};

/// Fewer confident reads than this say too little, and typical values stand.
pub const LEAST_READS: usize = 4;

/// How often a spectrum's strongest peaks lie a residue apart.
#[derive(Debug, Clone, Copy, Default)]
pub struct Ladders {
    /// To within 0.4 Da, and to within 0.015 Da.
    near: u32,
    exact: u32,
}

impl Ladders {
    pub fn of(peaks: &[Peak]) -> Self {
        // Residues whose mass is near a whole tenth are left out, since the files of traps round to tenths.
        let residues =
            b"GASPVTNDEFY".map(|letter| residue_mass(letter).map_or(0.0, |mass| mass.0 as f32));
        let mut peaks = peaks.to_vec();
        keep_most_intense(&mut peaks, 30);
        let mut ladders = Self::default();
        for (index, peak) in peaks.iter().enumerate() {
            let gaps = peaks[index + 1..]
                .iter()
                .map(|above| above.mz - peak.mz)
                .take_while(|&gap| gap < 164.0);
            for error in gaps.flat_map(|gap| residues.map(|residue| (gap - residue).abs())) {
                ladders.near += u32::from(error < 0.4);
                ladders.exact += u32::from(error < 0.015);
            }
        }
        ladders
    }

    pub fn rungs(&self, resolution: Resolution) -> u32 {
        if resolution == Resolution::High {
            self.exact
        } else {
            self.near
        }
    }
}

/// Whether precursors that were picked more than once come back to within a few ppm, as no ion trap's do.
/// It takes no read, so it serves where few spectra can be sequenced.
pub fn precursors_repeat_exactly(precursors: impl Iterator<Item = Mz>) -> bool {
    let mut precursors: Vec<f64> = precursors.map(|mz| mz.0).collect();
    precursors.sort_by(f64::total_cmp);
    // Equal values may just be one measurement written twice.
    precursors.dedup();
    let (mut near, mut exact) = (0, 0);
    for (index, mz) in precursors.iter().enumerate() {
        for gap in precursors[index + 1..]
            .iter()
            .map(|above| above - mz)
            .take_while(|&gap| gap < 0.1)
        {
            near += 1;
            exact += usize::from(gap < 3e-6 * mz);
        }
    }
    exact >= 10 && 5 * exact >= near
}

/// Whether precursors have the mass defect of peptides as closely as their true masses do: seven in eight lie within
/// 0.1 Da of it, and of those that a trap measured, one in four. It takes no read, but cannot tell 5 ppm from 30.
pub fn precursors_have_peptide_defects(masses: impl Iterator<Item = Mass>) -> bool {
    // Heavier peptides stray further.
    let light = masses.filter(|mass| mass.0 < 2000.0);
    let (mut all, mut close) = (0, 0);
    for nucleons in light.map(|mass| mass.0 / 1.000_506) {
        all += 1;
        close += usize::from((nucleons - nucleons.round()).abs() < 0.1);
    }
    all >= 16 && 5 * close >= 4 * all
}

/// Tolerances wide enough for any instrument of that resolution.
pub fn unknown_instrument(resolution: Resolution) -> Instrument {
    let (precursor_tolerance, fragment_tolerance) = match resolution {
        Resolution::High => (Tolerance::Da(2.5), Tolerance::Ppm(50.0)),
        Resolution::Low => (Tolerance::Da(2.5), Tolerance::Da(0.6)),
    };
    Instrument {
        precursor_tolerance,
        fragment_tolerance,
        ..Instrument::typical(resolution)
    }
}

/// How far one spectrum's measurements lie from its peptide's values.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Errors {
    /// How far to trust the peptide; larger is better.
    pub trust: f32,
    precursor: Mass,
    mass: Mass,
    /// The exact m/z and the error of its strongest singly charged b and y ions.
    fragments: Vec<(f64, f64)>,
}

impl Errors {
    pub fn new(observation: &Observation, read: &Candidate) -> Self {
        let peaks = &observation.peaks;
        let mut found = annotate(peaks, &read.peptide, 1, &observation.instrument);
        found.retain(|found| found.fragment.is_plain());
        found.sort_by(|a, b| peaks[b.peak].intensity.total_cmp(&peaks[a.peak].intensity));
        let fragments = found.iter().take(12).map(|found| {
            (
                found.fragment.mz.0,
                f64::from(peaks[found.peak].mz) - found.fragment.mz.0,
            )
        });
        Self {
            trust: read.residue_confidence.iter().sum::<f32>()
                / read.residue_confidence.len().max(1) as f32,
            precursor: observation.precursor_mz.mass(read.charge),
            mass: read.peptide.mass(),
            fragments: fragments.collect(),
        }
    }

    /// The median size of the fragments' errors, in m/z.
    pub fn of_fragments(&self) -> f64 {
        quantile(self.fragments.iter().map(|(_, error)| error.abs()), 0.5)
    }
}

/// The value below which `share` of them lie.
fn quantile(values: impl Iterator<Item = f64>, share: f64) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values
        .get((values.len() as f64 * share) as usize)
        .copied()
        .unwrap_or(0.0)
}

/// The median, and the distance from it within which two thirds lie.
fn centre_and_spread(values: &[f64]) -> (f64, f64) {
    let centre = quantile(values.iter().copied(), 0.5);
    (
        centre,
        quantile(values.iter().map(|value| (value - centre).abs()), 0.67),
    )
}

fn round_up(value: f64, step: f64) -> f64 {
    ((value / step).ceil() * step * 1e3).round() / 1e3
}

/// The instrument that explains the errors of reads that are mostly right.
pub fn fit_instrument(resolution: Resolution, reads: &[Errors]) -> Instrument {
    let mut instrument = Instrument::typical(resolution);
    if reads.len() < LEAST_READS {
        // Nothing shows the precursors of these low-resolution spectra to be accurate.
        if resolution == Resolution::Low {
            instrument.precursor_tolerance = Tolerance::Da(2.0);
        }
        return instrument;
    }
    let fragments = || reads.iter().flat_map(|read| &read.fragments);
    let (bias, spread) = centre_and_spread(
        &fragments()
            .map(|(mz, error)| error / mz * 1e6)
            .collect::<Vec<_>>(),
    );
    instrument.fragment_bias_ppm = (bias * 10.0).round() / 10.0;
    instrument.fragment_tolerance = match resolution {
        Resolution::High => Tolerance::Ppm(round_up(4.0 * spread, 5.0).clamp(20.0, 100.0)),
        Resolution::Low => {
            let spread = quantile(
                fragments().map(|(mz, error)| (error - mz * bias * 1e-6).abs()),
                0.67,
            );
            Tolerance::Da(round_up(3.5 * spread, 0.05).clamp(0.4, 0.7))
        }
    };

    let excess = |read: &Errors| read.precursor - read.mass;
    let error = |read: &Errors| {
        let isotope = nearest_isotope_error(excess(read));
        (excess(read) - ISOTOPE_STEP * f64::from(isotope)).0 / read.mass.0 * 1e6
    };
    let mut ppm: Vec<f64> = reads.iter().map(error).collect();
    // A trap's fragments cannot tell K from Q, so only some of its reads have the exact mass.
    let (window, needed) = if resolution == Resolution::High {
        (120.0, 0.6)
    } else {
        (12.0, 0.25)
    };
    ppm.retain(|error| error.abs() <= window);
    if ppm.len() as f64 >= needed * reads.len() as f64 {
        let (bias, spread) = centre_and_spread(&ppm);
        instrument.precursor_bias_ppm = (bias * 10.0).round() / 10.0;
        let most = if resolution == Resolution::High {
            150.0
        } else {
            20.0
        };
        instrument.precursor_tolerance =
            Tolerance::Ppm(round_up(4.0 * spread, 5.0).clamp(15.0, most));
    } else {
        let reach = quantile(reads.iter().map(|read| excess(read).0.abs()), 0.85);
        instrument.precursor_tolerance = Tolerance::Da(round_up(2.0 * reach, 0.5).clamp(2.0, 3.0));
    }
    instrument
}
