//! Database search.
//!
//! A piece of the database is digested and sorted by mass, and each spectrum ranks the peptides that fit its
//! precursor by a quick score. A sieve spares nearly all of them that score. Only each spectrum's few best, over all
//! pieces, go on to the learned scorer.

mod agreement;
mod decoy;
mod digest;
mod features;
mod hit;
mod isotope_error;
mod locate;
mod placement;
mod query;
mod quick_score;
mod scan;
mod searcher;
mod sieve;
mod space;
mod steps;

pub use decoy::{decoy_of, strip_decoy_marker};
pub use digest::{Digest, is_end, is_start, possible_peptides};
pub use features::{Assessment, FEATURES, PRECURSOR_FEATURE, Rescoring, precursor_evidence};
pub use hit::{BestHits, Hit};
pub use isotope_error::{is_rare_isotope_error, isotope_errors};
pub use locate::{Locator, Wanted};
pub use query::Query;
pub use quick_score::BinnedWeights;
pub use searcher::{QueryIndex, Searcher};
pub use space::Scope;
