//! From peptide-spectrum matches to peptides and protein groups, after Shi (2012).

mod identification;
mod reported;

pub use identification::{
    Database, FoundBy, Identification, IdentifiedPeptide, Member, Occurrence, Protein,
    ProteinGroup, Psm, Shortlisted, TagMatch, UnmatchedPeptide, Warning,
};
pub use reported::{ReportedMatch, SearchResults};
