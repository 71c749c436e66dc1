//! From each spectrum's chosen match to the lists of PSMs and peptides.

use rustc_hash::FxHashMap;

use super::logistic::{Model, target_probability};
use super::{Feature, Identification, IdentifiedPeptide, MatchSet, Psm, fdr, groups};
use crate::chem::Peptide;
use crate::index::{PeptideId, ProteinGroupId, PsmId, TiVec};

/// `chosen` holds indices into the matches, with their scores.
pub(super) fn assemble(mut match_set: MatchSet, chosen: &[(usize, f32)]) -> Identification {
    let mut chosen = chosen.to_vec();
    chosen.sort_by(|a, b| b.1.total_cmp(&a.1));
    let mut psms: TiVec<PsmId, Psm> = TiVec::new();
    let mut peptides: TiVec<PeptideId, IdentifiedPeptide> = TiVec::new();
    let mut sequences = TiVec::new();
    let mut numbers = FxHashMap::default();
    for (index, score) in chosen {
        let found = &mut match_set.matches[index];
        let peptide = *numbers
            .entry((found.sequence, found.peptide.modifications().to_vec()))
            .or_insert_with(|| {
                sequences.push(found.sequence);
                peptides.push_and_get_key(IdentifiedPeptide {
                    peptide: std::mem::take(&mut found.peptide),
                    occurrences: match_set.occurrences[found.sequence].clone(),
                    score,
                    decoy: found.psm.decoy,
                    ..IdentifiedPeptide::default()
                })
            });
        peptides[peptide].psms.push(psms.next_key());
        psms.push(Psm {
            peptide,
            score,
            ..std::mem::take(&mut found.psm)
        });
    }
    let rates = error_rates(&Vec::from_iter(
        psms.iter().map(|psm| (psm.score, psm.decoy)),
    ));
    (psms.iter_mut().zip(rates)).for_each(|(psm, rates)| (psm.probability, psm.q) = rates);
    let rates = error_rates(&Vec::from_iter(
        peptides
            .iter()
            .map(|peptide| (peptide.score, peptide.decoy)),
    ));
    (peptides.iter_mut().zip(rates))
        .for_each(|(peptide, rates)| (peptide.probability, peptide.q) = rates);

    let groups: TiVec<ProteinGroupId, _> = groups::group(&match_set, &peptides, &sequences).into();
    for (index, group) in groups.iter_enumerated() {
        for member in &group.peptides {
            let peptide = &mut peptides[member.peptide];
            if peptide.groups.is_empty() {
                // The leading protein goes first, and settles I against L.
                peptide
                    .occurrences
                    .sort_by_key(|occurrence| occurrence.protein != group.proteins[0]);
            }
            peptide.groups.push(index);
        }
    }
    for peptide in &mut peptides {
        let spelling = peptide.occurrences.first().and_then(|first| {
            let sequence = match_set.proteins[first.protein].sequence.as_bytes();
            sequence.get(first.start?..first.start? + peptide.peptide.len())
        });
        if let Some(letters) = spelling {
            let modifications = peptide.peptide.modifications().iter().copied();
            peptide.peptide = Peptide::with_modifications(letters, modifications);
        }
    }
    Identification {
        proteins: match_set.proteins,
        feature_names: match_set
            .features
            .into_iter()
            .map(|feature| feature.name)
            .collect(),
        psms,
        peptides,
        groups,
        ..Identification::default()
    }
}

/// Each score's probability of being right, were it a target's, and its q-value. Scores come best first.
fn error_rates(ranked: &[(f32, bool)]) -> Vec<(f32, f32)> {
    let calibration = Feature::list(&[("score", 0.0, 1.0, 0.2)]);
    let mut model = Model::prior(&calibration);
    if ranked.iter().any(|&(_, decoy)| decoy) {
        model.fit(&Vec::from_iter(
            ranked
                .iter()
                .map(|(score, decoy)| (std::slice::from_ref(score), *decoy)),
        ));
    }
    let probability = |&(score, _): &(f32, bool)| target_probability(model.log_odds(&[score]));
    let probabilities = Vec::from_iter(ranked.iter().map(probability));
    let wrong = Vec::from_iter(probabilities.iter().map(|right| 1.0 - right));
    let q = fdr::q_values(ranked, &wrong);
    probabilities.into_iter().zip(q).collect()
}
