//! Tandem mass spectra, and what is known of the instrument that measured them.

mod acquisition;
mod annotate;
pub mod cleaning;
mod instrument;
mod ion;
mod peaks;
mod precursor;
pub mod resolution;
mod sketch;
mod stored;

use bytemuck::{Pod, Zeroable};
use serde::{Deserialize, Serialize};

pub use acquisition::{Acquisition, Activation, Analyser, IsolationWindow};
pub use annotate::{Annotation, Annotator, FragmentPeak, annotate};
pub use instrument::{Instrument, Resolution, resolves_isotopes};
pub use ion::{Ion, IonKind};
pub use peaks::Peaks;
pub use precursor::{Precursor, PrecursorIndex};
pub use sketch::{Outline, PeakMatch, Sketch};
pub use stored::{Block, StoredPeaks, store_peaks_in};

use crate::chem::Mz;

/// Single precision holds m/z to 0.06 ppm, and halves the memory of a run.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, Pod, Zeroable)]
#[repr(C)]
pub struct Peak {
    pub mz: f32,
    pub intensity: f32,
}

/// An MS2 spectrum.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Spectrum {
    /// The MGF title or the native id.
    pub title: String,
    /// Its place among all the spectra of its file, of any MS level, from 0.
    pub index_in_file: u32,
    /// The file's, unless the survey scan corrects it.
    pub precursor_mz: Option<Mz>,
    /// As the file gives them: none, one or several; negative in negative mode.
    pub file_charges: Vec<i8>,
    pub retention_seconds: Option<f32>,
    pub peaks: StoredPeaks,
    pub peaks_in_file: u32,
    /// The instrument's number for it, where the file tells.
    #[serde(default)]
    pub scan: Option<u32>,
    #[serde(default)]
    pub acquisition: Acquisition,
    #[serde(default)]
    pub survey: SurveyFindings,
}

/// What the survey scan shows of a precursor.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct SurveyFindings {
    /// The m/z that the file gives, where the spectrum has another.
    pub replaced_mz: Option<Mz>,
    /// Only where the file gives none.
    pub charge: Option<u8>,
    /// The precursor's share of the intensity in the isolation window.
    pub purity: Option<f32>,
}

impl Spectrum {
    /// The precursor's m/z before any correction, by which other files know the spectrum.
    pub fn file_precursor_mz(&self) -> Option<Mz> {
        self.survey.replaced_mz.or(self.precursor_mz)
    }

    /// The one charge that the file gives, or else that of the survey scan.
    pub fn known_charge(&self) -> Option<u8> {
        match self.file_charges[..] {
            [charge] => Some(charge.unsigned_abs()),
            _ => self.survey.charge,
        }
    }
}

/// Drops all but the `count` most intense peaks, and leaves the rest by rising m/z.
pub fn keep_most_intense(peaks: &mut Vec<Peak>, count: usize) {
    if peaks.len() > count {
        peaks.select_nth_unstable_by(count, |a, b| {
            b.intensity
                .total_cmp(&a.intensity)
                .then(a.mz.total_cmp(&b.mz))
        });
        peaks.truncate(count);
    }
    peaks.sort_unstable_by(|a, b| a.mz.total_cmp(&b.mz));
}

/// The index of the most intense peak within `half_width` of `mz`, in peaks by rising m/z.
pub fn strongest_peak_near(peaks: &[Peak], mz: Mz, half_width: f64) -> Option<usize> {
    let first = peaks.partition_point(|peak| f64::from(peak.mz) < mz.0 - half_width);
    (first..peaks.len())
        .take_while(|&index| f64::from(peaks[index].mz) <= mz.0 + half_width)
        .max_by(|&a, &b| peaks[a].intensity.total_cmp(&peaks[b].intensity))
}

/// A spectrum fit for scoring, with what is needed to read it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Observation {
    pub peaks: Peaks,
    pub precursor_mz: Mz,
    pub instrument: Instrument,
}

/// The highest precursor charge that is sequenced.
pub const MAX_CHARGE: u8 = 6;
/// The lightest and heaviest peptides that are sequenced, in daltons.
pub const PEPTIDE_MASS_RANGE: std::ops::RangeInclusive<f64> = 250.0..=7000.0;
