//! The one cleaning of peaks, which the scorer, the search, the charges and the comparison of spectra share.
//!
//! It takes off the instrument's bias, keeps the strongest peaks, rates their heights, and marks isotope peaks.
//! The networks were trained on its output, so a change here needs a retraining.

mod index;
mod isotopes;
mod rating;

use std::ops::RangeInclusive;

pub use index::{MatchedPeak, PeakId, PeakIndex};
pub use isotopes::{ISOTOPE_ERRORS, nearest_isotope_error, picked_isotope};
pub use rating::{RatedPeak, level};

use super::{Instrument, Observation, Peak, Resolution, keep_most_intense};
use crate::chem::Chemistry;

/// No fragment of a peptide within the limits lies higher.
const MAX_MZ: f32 = 7100.0;

impl PeakIndex {
    /// Cleans a spectrum, and sets aside the reporter ions of the chemistry's tags.
    pub fn new(observation: &Observation, chemistry: &Chemistry) -> Self {
        clean(
            &observation.peaks,
            &observation.instrument,
            &chemistry.reporter_ranges(),
        )
    }

    /// Cleans a spectrum of any chemistry.
    pub fn of(peaks: &[Peak], instrument: &Instrument) -> Self {
        clean(peaks, instrument, &[])
    }
}

fn clean(peaks: &[Peak], instrument: &Instrument, reporters: &[RangeInclusive<f64>]) -> PeakIndex {
    let correction = (1.0 / (1.0 + instrument.fragment_bias_ppm * 1e-6)) as f32;
    let is_reporter = |mz: f32| reporters.iter().any(|range| range.contains(&f64::from(mz)));
    let mut peaks: Vec<Peak> = (peaks.iter())
        .map(|peak| Peak {
            mz: peak.mz * correction,
            ..*peak
        })
        .filter(|peak| peak.mz > 0.0 && peak.mz < MAX_MZ && !is_reporter(peak.mz))
        .filter(|peak| peak.intensity > 0.0 && peak.intensity.is_finite())
        .collect();
    let most = match instrument.resolution {
        Resolution::High => 400,
        Resolution::Low => 250,
    };
    keep_most_intense(&mut peaks, most);
    let mut index = PeakIndex::over(&peaks, instrument);
    index.mark_isotopes();
    index
}
