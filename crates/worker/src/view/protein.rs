//! A protein group with its peptides.

use ionladder_core::chem::Peptide;
use ionladder_core::infer::Member;
use ionladder_core::pipeline::Run;
use serde::{Deserialize, Serialize};

use super::group_name;

/// The most peptides that are listed for a group.
const MAX_PEPTIDES: usize = 300;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ProteinView {
    pub index: usize,
    /// The leading protein's first.
    pub accessions: Vec<String>,
    pub description: String,
    pub sequence: String,
    pub score: f32,
    pub q: f32,
    pub coverage: Option<f32>,
    /// Best first.
    pub peptides: Vec<ProteinPeptide>,
    /// The number of peptides, including those left out.
    pub peptide_count: usize,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ProteinPeptide {
    pub peptide: Peptide,
    /// In the leading protein, from 0.
    pub start: Option<usize>,
    pub probability: f32,
    pub spectra: usize,
    pub best_entry: Option<usize>,
    pub groups: Vec<Holder>,
}

/// A protein group that holds a peptide.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Holder {
    pub group: usize,
    pub name: String,
    /// Its share of the peptide.
    pub weight: f32,
}

impl ProteinView {
    pub fn of(run: &Run, index: usize) -> Option<Self> {
        let found = run.identification.as_ref()?;
        let group = found.groups.get(index)?;
        let lead = group.proteins[0];
        let peptide = |member: &Member| {
            let identified = &found.peptides[member.peptide];
            let share = |&holder: &usize| {
                let mut members = found.groups[holder].peptides.iter();
                let weight = members
                    .find(|other| other.peptide == member.peptide)?
                    .weight;
                Some(Holder {
                    group: holder,
                    name: group_name(found, holder),
                    weight,
                })
            };
            let in_lead = identified
                .occurrences
                .iter()
                .find(|found| found.protein == lead);
            ProteinPeptide {
                peptide: identified.peptide.clone(),
                start: in_lead.and_then(|occurrence| occurrence.start),
                probability: identified.probability,
                spectra: identified.psms.len(),
                best_entry: identified.psms.first().map(|&psm| found.psms[psm].entry),
                groups: identified.groups.iter().filter_map(share).collect(),
            }
        };
        Some(Self {
            index,
            accessions: (group.proteins.iter())
                .map(|&protein| found.proteins[protein].accession.clone())
                .collect(),
            description: found.proteins[lead].description.clone(),
            sequence: found.proteins[lead].sequence.clone(),
            score: group.score,
            q: group.q,
            coverage: group.coverage,
            peptides: group
                .peptides
                .iter()
                .take(MAX_PEPTIDES)
                .map(peptide)
                .collect(),
            peptide_count: group.peptides.len(),
        })
    }
}
