//! Guesses the labelling of a run whose settings name none.

use super::Grouper;
use crate::chem::Labelling;
use crate::spectrum::PrecursorIndex;

/// Simpler schemes come first, and a later one must explain clearly more.
const SCHEMES: [&str; 9] = [
    "K8",
    "K8R10",
    "K6R6",
    "K6R10",
    "K4R6",
    "dimethyl4",
    "dimethyl8",
    "K4R6,K8R10",
    "dimethyl",
];
const MOST_TRIED: usize = 1500;
const LEAST_PAIRS: usize = 4;
/// Only clear pairs count, since every scheme finds a few faint ones by chance.
const LEAST_SIMILARITY: f32 = 0.45;
const LEAST_SHARE: f32 = 0.02;

/// The scheme under which the most spectra have a heavier partner, if enough have.
pub fn suggest_labels(index: &PrecursorIndex) -> Option<Labelling> {
    let tried =
        (0..index.precursors.len()).step_by(index.precursors.len().div_ceil(MOST_TRIED).max(1));
    let mut needed = (LEAST_PAIRS as f32).max(LEAST_SHARE * tried.len() as f32);
    let mut best = None;
    for labelling in SCHEMES
        .iter()
        .filter_map(|scheme| scheme.parse::<Labelling>().ok())
    {
        let grouper = Grouper::new(index, &labelling);
        let paired = tried
            .clone()
            .filter(|&place| grouper.has_labelled_partner(place, LEAST_SIMILARITY))
            .count() as f32;
        if paired >= needed {
            (needed, best) = (1.15 * paired + 1.0, Some(labelling));
        }
    }
    best
}
