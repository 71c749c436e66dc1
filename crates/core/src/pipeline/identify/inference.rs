//! From the gathered matches to PSMs, peptides and protein groups with their q-values.

use super::imported;
use crate::chem::{Chemistry, ProteinEnds};
use crate::infer::{
    Identification, Inference, InferenceSettings, Match, MatchSet, Occurrence, Warning,
};
use crate::pipeline::localise::Localise;
use crate::pipeline::settings::SearchSettings;
use crate::pipeline::{Activity, Cancelled, Entries, Host};
use crate::settings::Method;
use crate::sites::SiteQuestion;

/// Where the matches come from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    OwnSearch,
    OtherEngine,
    /// There are only de novo reads, which get as far as the shortlist.
    Nowhere,
}

/// The warnings are those on how far the q-values can be trusted. Adds the jobs that were lost to `crashes`.
pub(super) async fn infer(
    (matches, tags): (MatchSet, Vec<(Match, f32)>),
    origin: Origin,
    entries: Entries<'_>,
    settings: &SearchSettings,
    crashes: &mut usize,
    host: &impl Host,
) -> Result<Identification, Cancelled> {
    let feedback = settings.feedback;
    let is_imported = origin == Origin::OtherEngine;
    let is_paired = !is_imported || imported::decoys_are_paired(&matches);
    let of_inference = InferenceSettings {
        method: settings.method,
        lambda: settings.lambda as f32,
        is_imported,
        is_paired,
    };
    let mut inference = Inference::new(matches, of_inference);
    host.pause().await?;
    let (lacks_decoys, is_modelled) = (
        is_imported && !inference.has_decoys(),
        inference.is_modelled(),
    );
    while feedback && inference.feed_back() {
        host.pause().await?;
    }
    let regularised = inference.regularised_scores();
    // The tags' decoys could not count the engine's errors.
    let leaves_tags_out = lacks_decoys && !tags.is_empty();
    if !lacks_decoys && !tags.is_empty() {
        inference.combine(tags);
    }
    if origin == Origin::OwnSearch {
        *crashes += localise(&mut inference, entries, &settings.chemistry, host).await?;
    }
    let mut found = inference.finish(&regularised);
    found
        .warnings
        .extend(leaves_tags_out.then_some(Warning::TagsNeedDecoys));
    if is_modelled {
        found.warnings.push(Warning::ModelledRates);
        return Ok(found);
    }
    if lacks_decoys {
        found.forget_q_values();
        found.warnings.push(Warning::NoDecoys);
        return Ok(found);
    }
    if origin != Origin::Nowhere {
        found.warnings.extend(found.size_warning());
    }
    if (feedback || settings.method == Method::Classic) && !is_paired {
        found.warnings.push(Warning::FeedbackLeftOut);
    }
    Ok(found)
}

/// Moves the variable modifications of each spectrum's chosen match to their likeliest sites. Returns how many jobs
/// were lost.
async fn localise(
    inference: &mut Inference,
    entries: Entries<'_>,
    chemistry: &Chemistry,
    host: &impl Host,
) -> Result<usize, Cancelled> {
    let (set, chosen) = inference.chosen();
    let ask = |number: usize| {
        let Match {
            psm,
            peptide,
            sequence,
            ..
        } = &set.matches[chosen[number]];
        let ends_in = |own: &Occurrence| {
            let protein = set.proteins[own.protein].sequence.as_bytes();
            own.start
                .map(|start| ProteinEnds::of(protein, start..start + peptide.len()))
        };
        // It is credited to all these proteins, so a site must be possible in each.
        let ends =
            (set.occurrences[*sequence].iter().filter_map(ends_in)).reduce(|a, b| ProteinEnds {
                n_term: a.n_term && b.n_term,
                c_term: a.c_term && b.c_term,
            });
        let entry = entries.at(psm.entry);
        let question = SiteQuestion {
            observation: entry.observation()?,
            charge: psm.charge,
            channel: psm.channel,
            peptide: peptide.clone(),
            ends: ends.unwrap_or_default(),
        };
        Some((entry, question))
    };
    let task = Localise {
        chemistry: chemistry.clone(),
        may_move: true,
    };
    let (answers, crashes) = task
        .run(chosen.len(), ask, Activity::Inference, host)
        .await?;
    for (number, (peptide, localisation)) in answers {
        let found = &mut set.matches[chosen[number]];
        (found.peptide, found.psm.localisation) = (peptide, Some(localisation));
    }
    Ok(crashes)
}
