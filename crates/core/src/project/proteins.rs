//! The stored form of PSMs, peptides and protein groups.

use std::ops::Range;

use serde::{Serialize, Serializer};

use super::chemistry::Peptide;
use super::form::{Form, form, streamed};
use super::modifications::{Localisation, ShiftedMatch, Variant};
use crate::index::{EntryId, PeptideId, ProteinGroupId, ProteinId, PsmId};
use crate::infer;
use crate::pipeline::identify::Proteins;

impl Form<Proteins> for Option<Identification> {
    fn of(proteins: &Proteins) -> Self {
        proteins.0.as_ref().map(Identification::of)
    }

    fn restore(self) -> Proteins {
        Proteins(self.map(Identification::restore))
    }

    fn write<S: Serializer>(proteins: &Proteins, serializer: S) -> Result<S::Ok, S::Error> {
        (proteins.0.as_ref().map(streamed::<Identification, _>)).serialize(serializer)
    }
}

form!(struct Identification for infer::Identification {
    databases: Vec<Database>,
    proteins: Vec<Protein>,
    shortlist: Vec<Shortlisted>,
    #[serde(default)]
    tagged: Vec<TaggedRead>,
    general_search: bool,
    feature_names: Vec<String>,
    psms: Vec<Psm>,
    peptides: Vec<IdentifiedPeptide>,
    groups: Vec<ProteinGroup>,
    unmatched: Vec<UnmatchedPeptide>,
    #[serde(default)]
    is_checked_for_changes: bool,
    #[serde(default)]
    shifted: Vec<ShiftedMatch>,
    #[serde(default)]
    variants: Vec<Variant>,
    #[serde(default)]
    relatives: Vec<Relative>,
    warnings: Vec<Warning>,
});

form!(struct Database for infer::Database {
    name: String,
    targets: u64,
    decoys: u64,
    residues: u64,
    error: Option<String>,
    warnings: Vec<String>,
});

form!(struct Protein for infer::Protein {
    accession: String,
    description: String,
    sequence: String,
    decoy: bool,
    #[serde(default)]
    contaminant: Option<bool>,
});

form!(struct Relative for infer::Relative {
    protein: ProteinId,
    score: f32,
    differing: u32,
    identical: u32,
});

form!(struct Shortlisted for infer::Shortlisted {
    protein: ProteinId,
    score: f32,
    tags: u32,
    #[serde(default)]
    placed: Option<Vec<PlacedTag>>,
    #[serde(default)]
    q: Option<f32>,
    #[serde(default)]
    own_tags: Option<u32>,
});

form!(struct TaggedRead for infer::TaggedRead {
    entry: EntryId,
    matched: TagMatch,
    q: f32,
    proteins: u32,
});

form!(struct PlacedTag for infer::PlacedTag {
    entry: EntryId,
    in_protein: Range<usize>,
    bits: f32,
});

form!(#[serde(rename_all = "lowercase")] enum FoundBy for infer::FoundBy {
    Shortlist, General, Both, Imported, Tag,
});

form!(struct Psm for infer::Psm {
    entry: EntryId,
    peptide: PeptideId,
    charge: u8,
    channel: u8,
    ppm: Option<f32>,
    isotope: i8,
    score: f32,
    probability: f32,
    q: f32,
    decoy: bool,
    found_by: FoundBy,
    features: Vec<f32>,
    #[serde(default)]
    localisation: Option<Localisation>,
});

form!(struct IdentifiedPeptide for infer::IdentifiedPeptide {
    peptide: Peptide,
    occurrences: Vec<Occurrence>,
    psms: Vec<PsmId>,
    groups: Vec<ProteinGroupId>,
    score: f32,
    #[serde(default)]
    regularised: Option<(f32, f32)>,
    probability: f32,
    q: f32,
    decoy: bool,
});

form!(struct Occurrence for infer::Occurrence {
    protein: ProteinId,
    start: Option<usize>,
});

form!(struct ProteinGroup for infer::ProteinGroup {
    proteins: Vec<ProteinId>,
    peptides: Vec<Member>,
    score: f32,
    q: f32,
    decoy: bool,
    coverage: Option<f32>,
});

form!(struct Member for infer::Member {
    peptide: PeptideId,
    weight: f32,
});

form!(struct UnmatchedPeptide for infer::UnmatchedPeptide {
    peptide: Peptide,
    entries: Vec<EntryId>,
    confidence: f32,
    nearest: Option<TagMatch>,
});

form!(struct TagMatch for infer::TagMatch {
    protein: ProteinId,
    in_read: Range<usize>,
    in_protein: Range<usize>,
    bits: f32,
});

form!(#[serde(rename_all = "snake_case")] enum Warning for infer::Warning {
    FewMatches, FewPeptides, FewProteins, NoDecoys, DecoysReplaced, FeedbackLeftOut, SpectraNotSearched, ShortlistOnly, ShortlistFull,
    ModelledRates, TagsNotCombined, TagsNeedDecoys,
    PeptidesNotInDatabase(count: usize),
    Digest(text: String),
    Crashed(count: usize),
});
