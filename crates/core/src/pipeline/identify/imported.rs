//! Another engine's matches as evidence.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::database::pair_by_name;
use super::locate::Catalogue;
use crate::infer::{
    Feature, FoundBy, Match, MatchSet, Occurrence, Protein, Psm, ReportedMatch, SearchResults,
    unify,
};

/// Adds each spectrum's best matches, and returns the accessions that the engine gives for each sequence.
pub(super) fn add_matches<'a>(
    results: &'a [SearchResults],
    catalogue: &mut Catalogue,
) -> BTreeMap<usize, Vec<&'a str>> {
    let (features, rows) = unify(results);
    let mut spectra: BTreeMap<usize, Vec<(&ReportedMatch, Vec<f32>)>> = BTreeMap::new();
    for (found, row) in results.iter().flat_map(|file| &file.matches).zip(rows) {
        spectra.entry(found.entry).or_default().push((found, row));
    }
    let mut accessions: BTreeMap<usize, Vec<&str>> = BTreeMap::new();
    for (entry, mut found) in spectra {
        // Files tend to list targets first, so their order must not settle a tie.
        let score = |row: &[f32]| Feature::prior_score(&features, row);
        found.sort_by(|a, b| {
            score(&b.1)
                .total_cmp(&score(&a.1))
                .then_with(|| a.0.peptide.cmp(&b.0.peptide))
        });
        for (found, row) in found.into_iter().take(Match::KEPT) {
            let decoy = found.is_decoy();
            let sequence = catalogue.sequence(found.peptide.letters(), decoy, 0);
            let named = accessions.entry(sequence).or_default();
            let is_target_only = |name: &&String| decoy || !pair_by_name(name).1;
            named.extend(
                found
                    .proteins
                    .iter()
                    .filter(is_target_only)
                    .map(String::as_str),
            );
            named.sort_unstable();
            named.dedup();
            let psm = Psm {
                entry,
                charge: found.charge,
                decoy,
                found_by: FoundBy::Imported,
                features: row,
                ..Psm::default()
            };
            catalogue.evidence.matches.push(Match {
                psm,
                peptide: found.peptide.clone(),
                sequence,
            });
        }
    }
    catalogue.evidence.features = features;
    accessions
}

/// Gives each sequence the proteins that the engine names, with their sequences where the FASTA files have them.
///
/// The engine's decoys are not ours, so the files cannot add to their proteins, and to be fair they add to no
/// target's either, unless the engine names none of those that hold it.
pub(super) fn name_proteins(evidence: &mut MatchSet, accessions: &BTreeMap<usize, Vec<&str>>) {
    let mut is_decoy = vec![false; evidence.occurrences.len()];
    evidence
        .matches
        .iter()
        .for_each(|found| is_decoy[found.sequence] = found.psm.decoy);
    let mut numbers: FxHashMap<(String, bool), usize> = FxHashMap::default();
    for (index, protein) in evidence
        .proteins
        .iter()
        .enumerate()
        .rev()
        .filter(|(_, protein)| !protein.decoy)
    {
        numbers.insert((protein.accession.clone(), false), index);
    }
    for (&sequence, names) in accessions {
        let decoy = is_decoy[sequence];
        let mut located = std::mem::take(&mut evidence.occurrences[sequence]);
        located.retain(|_| !decoy);
        let is_named =
            |at: &Occurrence| names.contains(&evidence.proteins[at.protein].accession.as_str());
        if !located.is_empty() && !located.iter().any(is_named) {
            evidence.occurrences[sequence] = located;
            continue;
        }
        for &name in names {
            let protein = *numbers.entry((name.to_owned(), decoy)).or_insert_with(|| {
                evidence.proteins.push(Protein {
                    accession: name.to_owned(),
                    decoy,
                    ..Protein::default()
                });
                evidence.proteins.len() - 1
            });
            let start = located
                .iter()
                .find(|at| at.protein == protein)
                .and_then(|at| at.start);
            evidence.occurrences[sequence].push(Occurrence { protein, start });
        }
    }
    evidence.pairs = evidence
        .proteins
        .iter()
        .map(|protein| pair_by_name(&protein.accession).0)
        .collect();
    evidence.sizes_are_known = false;
}

/// Whether decoys are named after their targets, as shown by some that have matches on both sides.
pub(super) fn decoys_are_paired(evidence: &MatchSet) -> bool {
    let side = |decoy: bool| -> FxHashSet<u64> {
        let matches = evidence
            .matches
            .iter()
            .filter(|found| found.psm.decoy == decoy);
        matches
            .flat_map(|found| &evidence.occurrences[found.sequence])
            .map(|at| evidence.pairs[at.protein])
            .collect()
    };
    !side(true).is_disjoint(&side(false))
}
