//! The stored form of the stages from instruments to corrected reads.

use std::ops::Range;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::chemistry::Peptide;
use super::form::{Form, form};
use super::inputs::Skip;
use crate::chem::{Labelling, Tolerance};
use crate::index::{EntryId, FileId};
use crate::pipeline::{correct, sequence};

form!(struct Instruments for crate::pipeline::instruments::Instruments {
    by_file: Vec<Vec<Instrument>>,
    by_entry: Vec<u8>,
});

form!(struct Instrument for crate::spectrum::Instrument {
    resolution: Resolution,
    precursor_tolerance: Tolerance,
    fragment_tolerance: Tolerance,
    precursor_bias_ppm: f64,
    fragment_bias_ppm: f64,
});

form!(#[serde(rename_all = "lowercase")] enum Resolution for crate::spectrum::Resolution {
    High, Low,
});

form!(struct Charges for crate::pipeline::charges::Charges {
    by_entry: Vec<Tried>,
    mixtures: Vec<(FileId, ChargeMixture)>,
});

form!(struct Tried for crate::pipeline::charges::Tried {
    charges: Vec<u8>,
    skip: Option<Skip>,
});

form!(struct ChargeMixture for crate::charge::ChargeMixture {
    components: [Component; 2],
    positions: Vec<f32>,
});

form!(struct Component for crate::charge::Component {
    weight: f32,
    mean: f32,
    deviation: f32,
});

form!(struct Reads for sequence::Reads {
    by_entry: Vec<Outcome>,
    groups: Groups,
    suggested_labels: Option<Labelling>,
});

#[derive(Serialize, Deserialize)]
pub enum Outcome {
    NotSequenced,
    Crashed,
    Read {
        reading: Reading,
        fingerprint: Option<u64>,
    },
}

impl Form<sequence::Outcome> for Outcome {
    fn of(outcome: &sequence::Outcome) -> Self {
        match outcome {
            sequence::Outcome::NotSequenced => Self::NotSequenced,
            sequence::Outcome::Crashed => Self::Crashed,
            sequence::Outcome::Read {
                reading,
                fingerprint,
            } => Self::Read {
                reading: Reading::of(reading),
                fingerprint: *fingerprint,
            },
        }
    }

    fn restore(self) -> sequence::Outcome {
        match self {
            Self::NotSequenced => sequence::Outcome::NotSequenced,
            Self::Crashed => sequence::Outcome::Crashed,
            Self::Read {
                reading,
                fingerprint,
            } => sequence::Outcome::Read {
                reading: Arc::new(reading.restore()),
                fingerprint,
            },
        }
    }
}

#[derive(Serialize, Deserialize)]
pub struct Groups(pub Vec<Vec<EntryId>>);

impl Form<Arc<sequence::Groups>> for Groups {
    fn of(groups: &Arc<sequence::Groups>) -> Self {
        Self(groups.members().raw.to_vec())
    }

    fn restore(self) -> Arc<sequence::Groups> {
        Arc::new(sequence::Groups::new(self.0))
    }
}

form!(struct Reading for crate::denovo::Reading {
    candidates: Vec<Candidate>,
    capped: bool,
});

form!(struct Candidate for crate::denovo::Candidate {
    peptide: Peptide,
    charge: u8,
    channel: u8,
    score: f32,
    confidence: f32,
    residue_confidence: Vec<f32>,
    ppm: f32,
    isotope: i8,
    unordered: Vec<Range<usize>>,
    #[serde(default)]
    unstated: Unstated,
});

form!(#[derive(Default)] struct Unstated for crate::denovo::Unstated {
    score: bool,
    confidence: bool,
    residue_confidence: bool,
});

form!(struct Corrections for correct::Corrections {
    pairs: Vec<OverlapPair>,
    by_entry: Vec<(EntryId, Correction)>,
});

form!(struct OverlapPair for correct::OverlapPair {
    shorter: EntryId,
    longer: EntryId,
    score: f32,
});

form!(struct Correction for correct::Correction {
    reading: Reading,
    partners: Vec<EntryId>,
});
