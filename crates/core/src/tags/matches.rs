//! The best matches of one tag, kept as the database goes by.

use serde::{Deserialize, Serialize};

use super::Placement;

/// The proteins kept for a tag that matches many equally well.
const MAX_TIES: usize = 20;
const MAX_ANCHORS: usize = 4;
/// Two matches are one if they agree for so many residues to either side, as those in isoforms do.
const CONTEXT: usize = 6;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Matches {
    /// Equally good, targets and decoys alike.
    pub tied: Vec<Placement>,
    pub best_target: Option<Placement>,
    /// The bits of the best decoy, or 0.
    pub best_decoy: f32,
    /// The best few that differ, each with a hash of its residues.
    anchors: Vec<(u32, Placement)>,
}

impl Matches {
    /// `protein` is the sequence that it lies on.
    pub fn offer(&mut self, new: Placement, protein: &[u8]) {
        let matched = &new.extent.in_protein;
        let context = &protein
            [matched.start.saturating_sub(CONTEXT)..(matched.end + CONTEXT).min(protein.len())];
        let hash = context.iter().fold(0_u32, |hash, &letter| {
            hash.wrapping_mul(31).wrapping_add(letter.into())
        });
        self.offer_anchor(hash, new.clone());
        self.offer_best(new);
    }

    pub fn merge(&mut self, other: Self) {
        self.best_decoy = self.best_decoy.max(other.best_decoy);
        (other.tied.into_iter().chain(other.best_target)).for_each(|own| self.offer_best(own));
        (other.anchors.into_iter()).for_each(|(hash, own)| self.offer_anchor(hash, own));
    }

    /// Best first.
    pub fn anchors(&self) -> impl Iterator<Item = &Placement> {
        self.anchors.iter().map(|(_, placement)| placement)
    }

    fn offer_best(&mut self, new: Placement) {
        let bits = |placement: Option<&Placement>| {
            placement.map_or(0.0, |placement| placement.extent.bits)
        };
        if new.decoy {
            self.best_decoy = self.best_decoy.max(new.extent.bits);
        } else if new.extent.bits > bits(self.best_target.as_ref()) {
            self.best_target = Some(new.clone());
        }
        // Sums of the same bits differ by the order of adding.
        let lead = new.extent.bits - bits(self.tied.first());
        if lead > 1e-3 {
            self.tied = vec![new];
        } else if lead > -1e-3
            && self.tied.len() < MAX_TIES
            && self.tied.iter().all(|known| known.protein != new.protein)
        {
            self.tied.push(new);
        }
    }

    fn offer_anchor(&mut self, hash: u32, new: Placement) {
        let is_same = |(own_hash, own): &(u32, Placement)| {
            let (one, other) = (&own.extent.in_protein, &new.extent.in_protein);
            *own_hash == hash
                || (own.protein == new.protein && one.start < other.end && other.start < one.end)
        };
        if let Some(known) = self.anchors.iter().position(is_same) {
            if self.anchors[known].1.extent.bits >= new.extent.bits {
                return;
            }
            self.anchors.remove(known);
        }
        let place = (self.anchors).partition_point(|(_, own)| own.extent.bits >= new.extent.bits);
        self.anchors.insert(place, (hash, new));
        self.anchors.truncate(MAX_ANCHORS);
    }
}
