//! The peptides that the quick search keeps.

use std::cmp::Ordering;

use serde::{Deserialize, Serialize};

use crate::chem::{ProteinEnds, fold_isobaric};

/// A peptide that fits a query.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Hit {
    pub letters: Vec<u8>,
    /// Each variable modification's residue, and its index in the channel's variables.
    pub(super) placed: Vec<(u8, u8)>,
    /// The ends that carry a protein-terminal modification, and so must be the protein's.
    pub protein_ends: ProteinEnds,
    pub channel: u8,
    pub isotope: i8,
    pub missed_cleavages: u8,
    pub semi: bool,
    pub decoy: bool,
    /// Whether the general search and the shortlist search found it.
    pub general: bool,
    pub shortlist: bool,
    pub quick_score: f32,
    /// The quick score less the costs of the peptide's kind.
    pub(super) rank_score: f32,
}

impl Hit {
    pub fn modifications(&self) -> usize {
        self.placed.len()
    }

    pub fn folded(&self) -> impl Iterator<Item = u8> + '_ {
        self.letters.iter().map(|&letter| fold_isobaric(letter))
    }

    /// Orders hits that spell different things, by nothing that tells targets from decoys.
    fn spelling_order(&self, other: &Self) -> Ordering {
        (self.folded().cmp(other.folded()))
            .then_with(|| (&self.placed, self.channel).cmp(&(&other.placed, other.channel)))
            .then_with(|| self.protein_ends.cmp(&other.protein_ends))
    }
}

/// The best hits of a query, best first. They do not depend on the order in which they are offered.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct BestHits(pub Vec<Hit>);

impl BestHits {
    const SIZE: usize = 6;

    /// The score under which no hit can enter.
    pub fn floor(&self) -> f32 {
        self.0
            .get(Self::SIZE - 1)
            .map_or(f32::MIN, |last| last.rank_score)
    }

    pub fn offer(&mut self, mut hit: Hit) {
        if let Some(index) = self
            .0
            .iter()
            .position(|known| known.spelling_order(&hit).is_eq())
        {
            let known = self.0.remove(index);
            let (general, shortlist) = (
                known.general || hit.general,
                known.shortlist || hit.shortlist,
            );
            // The likelier origin stands; of two equally likely ones, the target.
            let merit = |hit: &Hit| {
                (
                    hit.rank_score,
                    !hit.decoy,
                    std::cmp::Reverse(hit.letters.clone()),
                )
            };
            if merit(&known) >= merit(&hit) {
                hit = known;
            }
            (hit.general, hit.shortlist) = (general, shortlist);
        }
        let is_better = |known: &Hit| {
            (hit.rank_score.total_cmp(&known.rank_score))
                .then_with(|| known.spelling_order(&hit))
                .is_lt()
        };
        self.0.insert(self.0.partition_point(is_better), hit);
        self.0.truncate(Self::SIZE);
    }
}
