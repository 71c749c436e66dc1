//! Everything that a run knows: its inputs, its spectra and their results.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{InputFile, Skip};
use crate::denovo::{Candidate, Reading};
use crate::infer::Identification;
use crate::settings::Settings;
use crate::spectrum::{Instrument, Observation, Resolution, Spectrum};

/// The stages whose results a run holds, in order.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Stage {
    #[default]
    Read,
    /// Instruments are estimated and charges assigned.
    Inspected,
    Sequenced,
    Corrected,
    Identified,
}

/// An MS2 spectrum of the input, or another tool's read (which has no peaks), with its results.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Entry {
    /// An index into the run's files.
    pub file: usize,
    pub spectrum: Arc<Spectrum>,
    /// Why it has no read.
    pub skip: Option<Skip>,
    /// The charges worth trying, likeliest first.
    pub charges: Vec<u8>,
    /// An index into the run's groups, if it was sequenced with others.
    pub group: Option<usize>,
    pub reading: Reading,
    pub correction: Option<Correction>,
    /// A fingerprint of all that its uncorrected reading came from.
    pub sequenced_from: Option<u64>,
}

/// What overlap correction changed.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Correction {
    pub before: Reading,
    /// The entries whose reads or peaks carried the change, strongest first.
    pub partners: Vec<usize>,
}

/// Two entries whose peptides share one end.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct OverlapPair {
    pub shorter: usize,
    pub longer: usize,
    pub score: f32,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Run {
    pub(super) settings: Settings,
    pub(super) stage: Stage,
    pub files: Vec<InputFile>,
    pub entries: Vec<Entry>,
    /// The entries of each group, lightest channel first.
    pub groups: Vec<Vec<usize>>,
    /// The scheme that the precursors point to, where none is set.
    pub suggested_labels: Option<crate::chem::Labelling>,
    pub pairs: Vec<OverlapPair>,
    pub charge_mixtures: Vec<crate::charge::ChargeMixture>,
    /// Other engines' PSMs.
    pub search_results: Vec<crate::infer::SearchResults>,
    pub identification: Option<Identification>,
}

impl Entry {
    pub fn best(&self) -> Option<&Candidate> {
        self.reading.candidates.first()
    }

    /// `ok`, or why it is skipped.
    pub fn status(&self) -> &'static str {
        self.skip.map_or("ok", Skip::status)
    }

    /// The charge of the best read, or else the likeliest.
    pub fn charge(&self) -> Option<u8> {
        let of_read = self
            .best()
            .map(|best| best.charge)
            .filter(|&charge| charge > 0);
        of_read.or(self.charges.first().copied())
    }

    /// The entry as the scorer takes it, unless it is skipped or has no peaks.
    pub fn observation(&self, files: &[InputFile]) -> Option<Observation> {
        let Spectrum {
            peaks,
            precursor_mz,
            ..
        } = &*self.spectrum;
        if self.skip.is_some() || peaks.is_empty() {
            return None;
        }
        Some(Observation {
            peaks: peaks.clone(),
            precursor_mz: (*precursor_mz)?,
            instrument: self.instrument(files),
        })
    }

    pub fn instrument(&self, files: &[InputFile]) -> Instrument {
        (files[self.file].instrument).unwrap_or(Instrument::typical(Resolution::High))
    }
}

impl Run {
    pub fn new(settings: Settings) -> Self {
        Self {
            settings,
            ..Self::default()
        }
    }

    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    pub fn stage(&self) -> Stage {
        self.stage
    }

    /// The identification, unless later files or settings have outdated it.
    pub fn identified(&self) -> Option<&Identification> {
        (self.identification.as_ref()).filter(|_| self.stage == Stage::Identified)
    }

    /// How many reads overlap correction changed.
    pub fn corrected(&self) -> usize {
        let changed = (self.entries.iter()).filter(|entry| entry.correction.is_some());
        changed.count()
    }

    /// Takes new settings, and marks the stages that they affect to be run again.
    pub fn change_settings(&mut self, new: Settings) {
        let old = &self.settings;
        let instruments = |s: &Settings| {
            (
                s.chemistry.clone(),
                s.precursor_tolerance,
                s.fragment_tolerance,
            )
        };
        let sequencing = |s: &Settings| (s.method, s.top, s.alpha, s.groups);
        let still_valid = if instruments(old) != instruments(&new) {
            Stage::Read
        } else if sequencing(old) != sequencing(&new) {
            Stage::Inspected
        } else if old.overlap != new.overlap {
            Stage::Sequenced
        } else if *old != new {
            Stage::Corrected
        } else {
            Stage::Identified
        };
        self.settings = new;
        self.fall_back_to(still_valid);
    }

    /// Marks the stages after `stage` to be run again.
    pub fn fall_back_to(&mut self, stage: Stage) {
        self.stage = self.stage.min(stage);
    }
}
