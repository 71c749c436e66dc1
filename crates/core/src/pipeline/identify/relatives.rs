//! Proteins that the reads resemble, but do not spell.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::shortlist::Shortlist;
use crate::index::ProteinId;
use crate::infer::{ACCEPTED_Q, Identification, Relative};
use crate::pipeline::{Entries, Entry};
use crate::shifts::SHIFT_Q;
use crate::tags::{Placement, passing, protein_score};

/// One differing stretch is a variant of the protein itself.
const LEAST_STRETCHES: u32 = 2;
const RELATIVE_FDR: f32 = 0.05;

/// `listed` gives the number of each shortlisted target.
pub(super) fn relatives(
    found: &Identification,
    entries: Entries<'_>,
    shortlist: &Shortlist,
    listed: &FxHashMap<u64, ProteinId>,
) -> Vec<Relative> {
    let modified = (found.shifted.iter())
        .filter(|own| own.q <= SHIFT_Q && own.substituted.is_none() && own.is_named());
    let matched = found.accepted_psms(ACCEPTED_Q).map(|psm| psm.entry);
    let explained = FxHashSet::from_iter(matched.chain(modified.map(|own| own.entry)));
    let varied = FxHashSet::from_iter(found.variant_matches().map(|own| own.entry));
    let differing = |entry: Entry| {
        let tied = &shortlist.matches_of(entry.id)?.tied;
        let extent = &tied.first()?.extent;
        let is_clear = extent.has_substitution && extent.bits > shortlist.chance_bits;
        (varied.contains(&entry.id) || (is_clear && !explained.contains(&entry.id)))
            .then_some(&tied[..])
    };
    let mut tags = Vec::from_iter(entries.iter().filter_map(differing));
    tags.sort_by(|a, b| b[0].extent.bits.total_cmp(&a[0].extent.bits));
    let mut ranked = cover(&tags);
    ranked.truncate(passing(ranked.iter().map(|own| own.0.decoy), RELATIVE_FDR));

    let mut identical: FxHashMap<ProteinId, FxHashSet<&[u8]>> = FxHashMap::default();
    for own in found
        .peptides
        .iter()
        .filter(|own| !own.decoy && own.q <= ACCEPTED_Q)
    {
        for at in &own.occurrences {
            identical
                .entry(at.protein)
                .or_default()
                .insert(own.peptide.letters());
        }
    }
    let relative = |(placement, (score, differing)): (&Placement, (f32, u32))| {
        let protein = *listed.get(&placement.protein)?;
        let identical = identical.get(&protein).map_or(0, |own| own.len() as u32);
        (differing >= identical).then_some(Relative {
            protein,
            score,
            differing,
            identical,
        })
    };
    ranked.into_iter().filter_map(relative).collect()
}

/// Proteins, best first, each as one of its matches and with its score and stretches. A tag that fits several counts
/// only for the best of them.
fn cover<'a>(tags: &[&'a [Placement]]) -> Vec<(&'a Placement, (f32, u32))> {
    let mut by_protein: BTreeMap<u64, Vec<(usize, &Placement)>> = BTreeMap::new();
    for (tag, tied) in tags.iter().enumerate() {
        (tied.iter()).for_each(|own| by_protein.entry(own.protein).or_default().push((tag, own)));
    }
    let score =
        |own: &[(usize, &Placement)]| protein_score(&Vec::from_iter(own.iter().map(|own| own.1)));
    let mut proteins = Vec::from_iter(by_protein.into_values().map(|own| (score(&own).0, own)));
    proteins.sort_by(|a, b| b.0.total_cmp(&a.0));
    let (mut is_taken, mut ranked) = (vec![false; tags.len()], Vec::new());
    for (_, mut own) in proteins {
        own.retain(|&(tag, _)| !std::mem::replace(&mut is_taken[tag], true));
        let evidence = score(&own);
        ranked.extend((evidence.1 >= LEAST_STRETCHES).then(|| (own[0].1, evidence)));
    }
    ranked.sort_by(|a, b| b.1.0.total_cmp(&a.1.0));
    ranked
}
