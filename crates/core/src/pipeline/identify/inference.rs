//! From the gathered matches to PSMs, peptides and protein groups with their q-values.

use super::imported;
use crate::infer::{Identification, Inference, MatchSet, Warning};
use crate::pipeline::{Cancelled, Host};

/// Where the matches come from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    OwnSearch,
    OtherEngine,
    /// There are only de novo reads, which get as far as the shortlist.
    Nowhere,
}

/// The warnings are those on how far the q-values can be trusted.
pub(super) async fn infer(
    matches: MatchSet,
    origin: Origin,
    feedback: bool,
    host: &impl Host,
) -> Result<Identification, Cancelled> {
    let is_imported = origin == Origin::OtherEngine;
    let is_paired = !is_imported || imported::decoys_are_paired(&matches);
    let mut inference = Inference::new(matches);
    host.pause().await?;
    let lacks_decoys = is_imported && !inference.has_decoys();
    while feedback && is_paired && inference.has_decoys() && inference.feed_back() {
        host.pause().await?;
    }
    let mut found = inference.finish();
    if lacks_decoys {
        found.forget_q_values();
        found.warnings.push(Warning::NoDecoys);
        return Ok(found);
    }
    if origin != Origin::Nowhere {
        found.warnings.extend(found.size_warning());
    }
    if feedback && !is_paired {
        found.warnings.push(Warning::FeedbackLeftOut);
    }
    Ok(found)
}
