//! From the shifted matches that are substitutions to the variants of proteins, with q-values of their own.

use rustc_hash::FxHashMap;

use crate::chem::folded;
use crate::infer::q_values_with_near_misses;
use crate::shifts::{ShiftedMatch, Variant, variant_probabilities};

/// Those that are likelier real than not, best first.
pub(super) fn variants(shifted: &[ShiftedMatch]) -> Vec<Variant> {
    let substitutions = (shifted.iter().enumerate())
        .filter_map(|(index, own)| Some((index, own, own.substituted?)));
    let mut substitutions = Vec::from_iter(substitutions);
    substitutions.sort_by(|a, b| b.1.variant_log_odds().total_cmp(&a.1.variant_log_odds()));
    // Spectra of one variant share their mistakes, so only the best counts.
    let (mut variants, mut numbers) = (Vec::new(), FxHashMap::default());
    for (index, own, site) in substitutions {
        let (protein, start) = own.place.unwrap_or_default();
        let (position, to) = (start + site, own.peptide.letters()[site]);
        let decoy = own.decoy.then(|| folded(own.base.letters()));
        let number = *numbers
            .entry((decoy, protein, position, to))
            .or_insert_with(|| {
                variants.push(Variant {
                    protein,
                    position,
                    to,
                    ..Variant::default()
                });
                variants.len() - 1
            });
        variants[number].matches.push(index);
    }
    let best = |variant: &Variant| &shifted[variant.matches[0]];
    let log_odds = Vec::from_iter(variants.iter().map(|own| best(own).variant_log_odds()));
    let decoys = variants.iter().map(|own| best(own).decoy);
    let ranked = Vec::from_iter(variant_probabilities(&log_odds).into_iter().zip(decoys));
    let rates = ranked.iter().zip(q_values_with_near_misses(&ranked));
    let rated = |(variant, (&(probability, decoy), q)): (Variant, (&(f32, bool), f32))| {
        (!decoy && probability >= 0.5).then_some(Variant {
            probability,
            q,
            ..variant
        })
    };
    variants.into_iter().zip(rates).filter_map(rated).collect()
}
