//! Proteins as the workers get them.

use serde::{Deserialize, Serialize};

use crate::chem::Enzyme;
use crate::infer::Protein;
use crate::io::{accession_of, is_contaminant_accession};
use crate::search::decoy_of;

/// A protein on its way to a worker.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Record {
    /// Twice its place in the stream; one more for the decoy made from it.
    pub id: u64,
    /// Shared by a target and its decoy.
    pub pair: u64,
    pub header: String,
    pub sequence: String,
    pub decoy: bool,
    /// Whether the name of its file says that it holds contaminants.
    pub is_in_contaminants: bool,
    /// Whether its decoy is still to be made, which is left to the worker.
    pub needs_decoy: bool,
}

impl Record {
    /// The records, each followed by its decoy where that has to be made.
    pub fn with_decoys(records: Vec<Record>, enzyme: Enzyme) -> impl Iterator<Item = Record> {
        records.into_iter().flat_map(move |mut record| {
            let decoy = std::mem::take(&mut record.needs_decoy).then(|| Record {
                id: record.id + 1,
                header: format!("DECOY_{}", accession_of(&record.header)),
                sequence: String::from_utf8(decoy_of(record.sequence.as_bytes(), enzyme))
                    .unwrap_or_default(),
                decoy: true,
                ..record
            });
            [Some(record), decoy].into_iter().flatten()
        })
    }

    pub fn into_protein(self) -> Protein {
        let (accession, description) = self
            .header
            .split_once(char::is_whitespace)
            .unwrap_or((&self.header, ""));
        Protein {
            accession: accession.to_owned(),
            description: description.trim().to_owned(),
            contaminant: Some(self.is_in_contaminants || is_contaminant_accession(accession)),
            sequence: self.sequence,
            decoy: self.decoy,
        }
    }
}

/// Records that are already in memory, in chunks of about so many residues.
pub(super) fn in_chunks(records: &[Record], residues: usize) -> Vec<&[Record]> {
    let mut held = 0;
    let fills = |record: &Record| {
        held += record.sequence.len();
        let is_full = held >= residues;
        if is_full {
            held = 0;
        }
        is_full
    };
    records.split_inclusive(fills).collect()
}
