//! Which peaks a peptide explains.

use serde::{Deserialize, Serialize};

use super::{Instrument, Peak, strongest_peak_near};
use crate::chem::{Fragment, Peptide, fragments};

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Annotation {
    /// An index into the peaks.
    pub peak: usize,
    pub fragment: Fragment,
}

/// Every fragment that has a peak. A peak may serve several; its likeliest reading comes first.
pub fn annotate(
    peaks: &[Peak],
    peptide: &Peptide,
    charge: u8,
    instrument: &Instrument,
) -> Vec<Annotation> {
    let matched = |fragment: Fragment| {
        let half_width = instrument.fragment_tolerance.at(fragment.mz.0);
        let peak =
            strongest_peak_near(peaks, instrument.measured_fragment(fragment.mz), half_width)?;
        Some(Annotation { peak, fragment })
    };
    // A fragment needs a few residues for each proton that it holds.
    (fragments(peptide, charge.clamp(1, 3)).into_iter())
        .filter(|ion| ion.length >= 3 * usize::from(ion.charge - 1))
        .filter_map(matched)
        .collect()
}
