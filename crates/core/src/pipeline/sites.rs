//! The modified residues of a run's proteins. They follow from the PSMs, and are not stored.

use std::collections::BTreeMap;

use super::Run;
use crate::chem::{Modification, Position};
use crate::index::{EntryId, ProteinId, PsmId};
use crate::infer::Identification;
use crate::sites::Localisation;

/// A variable modification on one residue of a protein.
#[derive(Debug, Clone, PartialEq)]
pub struct ProteinSite {
    pub protein: ProteinId,
    /// From 0.
    pub position: usize,
    /// `N-term` or `C-term` where it is on that end of its peptides, and not on the residue itself.
    pub terminus: Option<&'static str>,
    pub modification: Modification,
    /// That of its surest PSM; 1 if the peptide has no other site.
    pub probability: f32,
    pub is_decided: bool,
    pub best: PsmId,
    pub psms: usize,
}

impl Identification {
    /// From the PSMs at or under a q-value, in the order of the proteins and their residues. A peptide counts for its
    /// first protein, or else for the one that is asked for.
    pub fn sites(&self, q: f32, only: Option<ProteinId>) -> Vec<ProteinSite> {
        let mut sites: BTreeMap<_, ProteinSite> = BTreeMap::new();
        for (id, psm) in (self.psms.iter_enumerated()).filter(|(_, psm)| !psm.decoy && psm.q <= q) {
            let identified = &self.peptides[psm.peptide];
            let place = (identified.occurrences.iter())
                .find(|own| only.is_none_or(|only| own.protein == only));
            let Some((protein, start)) = place.and_then(|own| Some((own.protein, own.start?)))
            else {
                continue;
            };
            for site in psm.localisation.iter().flat_map(|own| &own.sites) {
                let (at, modification) = identified.peptide.modifications()[site.modification];
                let new = ProteinSite {
                    protein,
                    position: start + identified.peptide.residue_at(at),
                    terminus: match at {
                        Position::NTerm => Some("N-term"),
                        Position::Residue(_) => None,
                        Position::CTerm => Some("C-term"),
                    },
                    modification,
                    probability: site.probability.unwrap_or(1.0),
                    is_decided: site.is_decided,
                    best: id,
                    psms: 0,
                };
                let known = (sites.entry((protein, new.position, new.terminus, modification)))
                    .or_insert(new.clone());
                let psms = known.psms + 1;
                if new.probability > known.probability {
                    *known = new;
                }
                known.psms = psms;
            }
        }
        sites.into_values().collect()
    }

    /// `None` where a damaged project points past the protein's end.
    pub fn residue(&self, protein: ProteinId, position: usize) -> Option<char> {
        let letter = self.proteins[protein].sequence.as_bytes().get(position)?;
        Some(char::from(*letter))
    }
}

impl Run {
    /// The sites of an entry's best read.
    pub fn localisation_of_read(&self, entry: EntryId) -> Option<&Localisation> {
        self.results.modifications.finished()?.sites.get(&entry)
    }
}
