//! Which proteins of the FASTA files are decoys. A name alone does not tell: `Reverse_transcriptase` is a target.

use rustc_hash::FxHashSet;

use crate::pipeline::portable_hash;
use crate::search::strip_decoy_marker;

/// A file with decoys has about one for each target. One with fewer than this share of marked names has none, unless
/// they pair with its targets.
const LEAST_SHARE: f64 = 0.25;

/// The number that an accession shares with its decoy's or its target's, and whether it is a decoy's.
pub(super) fn pair_by_name(accession: &str) -> (u64, bool) {
    let target = strip_decoy_marker(accession);
    let name = target.as_deref().unwrap_or(accession);
    (portable_hash(name.as_bytes()), target.is_some())
}

pub(super) fn number_of(accession: &str) -> u64 {
    portable_hash(accession.as_bytes())
}

/// A protein whose name has a decoy's mark.
pub(super) struct Marked {
    /// The numbers of its name, with the mark and without.
    pub own: u64,
    pub stripped: u64,
    pub residues: u64,
}

/// Whether the marked proteins are too few to be a file's decoys.
pub(super) fn are_few(marked: usize, unmarked: u64) -> bool {
    (marked as f64) < LEAST_SHARE * (marked as f64 + unmarked as f64)
}

/// The numbers of the targets whose names only look like a decoy's.
#[derive(Default)]
pub(super) struct Lookalikes(pub FxHashSet<u64>);

impl Lookalikes {
    /// Those that have a decoy named after them.
    pub fn with_decoys(marked: &[Vec<Marked>]) -> Self {
        let named = FxHashSet::from_iter(marked.iter().flatten().map(|protein| protein.stripped));
        let own = marked.iter().flatten().map(|protein| protein.own);
        Self(own.filter(|own| named.contains(own)).collect())
    }

    /// As [`pair_by_name`], but right for these too.
    pub fn pair(&self, accession: &str) -> (u64, bool) {
        match pair_by_name(accession) {
            (_, true) if self.0.contains(&number_of(accession)) => (number_of(accession), false),
            by_name => by_name,
        }
    }
}
