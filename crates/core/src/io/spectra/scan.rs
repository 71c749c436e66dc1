//! A scan of any MS level.

use super::Skip;
use crate::chem::Mz;
use crate::spectrum::{Acquisition, IsolationWindow, Peak};

/// A scan as its file gives it, with all of its peaks.
#[derive(Debug, Clone, PartialEq)]
pub struct Scan {
    /// 1 for a survey scan.
    pub level: u8,
    /// The instrument's number for it, where the file tells.
    pub number: Option<u32>,
    /// As a [`Spectrum`](crate::spectrum::Spectrum) has it.
    pub title: String,
    /// Its place among all the scans of its file, from 0.
    pub index_in_file: u32,
    pub retention_seconds: Option<f32>,
    pub is_negative: bool,
    /// The activation is that of the last stage; the window and the parent are those of the first precursor.
    pub acquisition: Acquisition,
    /// In the file's order. An MS3 scan may list several fragments, and the precursor of its MS2 scan too.
    pub precursors: Vec<SelectedIon>,
    /// Centroided, by rising m/z, each with a positive intensity.
    pub peaks: Vec<Peak>,
    /// [`Skip::Malformed`] or [`Skip::TooManyPeaks`], if that is why it has no peaks. A warning says more.
    pub fault: Option<Skip>,
}

/// An ion that was chosen to be broken.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct SelectedIon {
    pub mz: Option<Mz>,
    /// As the file gives them: none, one or several.
    pub charges: Vec<i8>,
    pub isolation: Option<IsolationWindow>,
    /// The number of the scan in which it was chosen.
    pub parent_scan: Option<u32>,
}
