//! The results of a search: PSMs, peptides and protein groups, linked by index.

use std::fmt;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::{TaggedRead, fdr};
use crate::chem::Peptide;
use crate::index::{EntryId, PeptideId, ProteinGroupId, ProteinId, PsmId, TiVec};
use crate::shifts::{ShiftedMatch, VARIANT_Q, Variant};
use crate::sites::Localisation;

/// The q-value up to which the counts, and the formats that hold no decoys, take a match as right.
pub const ACCEPTED_Q: f32 = 0.01;

/// Decoys stand among the targets in `proteins`, `psms`, `peptides`, `groups` and `shifted`.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Identification {
    pub databases: Vec<Database>,
    /// Every protein that the other lists name.
    pub proteins: TiVec<ProteinId, Protein>,
    /// Best first.
    pub shortlist: Vec<Shortlisted>,
    /// Best first. Empty from a project that did not keep them.
    pub tagged: Vec<TaggedRead>,
    /// Whether the whole database was searched beside the shortlist.
    pub general_search: bool,
    /// The names of each PSM's `features`.
    pub feature_names: Vec<String>,
    /// Each spectrum's best match, best first.
    pub psms: TiVec<PsmId, Psm>,
    /// Best first.
    pub peptides: TiVec<PeptideId, IdentifiedPeptide>,
    /// Best first.
    pub groups: TiVec<ProteinGroupId, ProteinGroup>,
    /// Most confident first.
    pub unmatched: Vec<UnmatchedPeptide>,
    /// False from a project whose search gave no sites and none of the next three lists.
    pub is_checked_for_changes: bool,
    /// Spectra that fit a peptide of the database once an undeclared mass is put on it. Best first.
    pub shifted: Vec<ShiftedMatch>,
    /// Those of their substitutions that are likelier real than not. Best first.
    pub variants: Vec<Variant>,
    /// Best first.
    pub relatives: Vec<Relative>,
    pub warnings: Vec<Warning>,
}

/// A FASTA file, as far as it could be read.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Database {
    pub name: String,
    pub targets: u64,
    /// The decoys that the file itself holds.
    pub decoys: u64,
    pub residues: u64,
    /// Why reading stopped early, with file, place and cause.
    pub error: Option<String>,
    /// What was odd but did not stop it, likewise.
    pub warnings: Vec<String>,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Protein {
    /// The header's first word.
    pub accession: String,
    /// The rest of the header.
    pub description: String,
    /// Empty where only another engine's results name the protein.
    pub sequence: String,
    pub decoy: bool,
    /// Whether its name, or that of its FASTA file, marks it as a contaminant. `None` from a project that did not keep that.
    pub contaminant: Option<bool>,
}

/// A protein of which the sample holds a relative: reads match it well, but differ from it.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Relative {
    /// It is on the shortlist.
    pub protein: ProteinId,
    /// The evidence of the differing reads, in bits.
    pub score: f32,
    /// The separate stretches that they match.
    pub differing: u32,
    /// Its accepted sequences, which the relative shares with it.
    pub identical: u32,
}

/// A target protein that tags point to.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Shortlisted {
    pub protein: ProteinId,
    /// The evidence of its tags, in bits.
    pub score: f32,
    pub tags: u32,
    /// Best first, or `None` from a project that did not keep them. Where the protein's decoy has the better tags,
    /// `score` and `tags` are the decoy's, and these may be none.
    pub placed: Option<Vec<PlacedTag>>,
    /// By the tags alone, or `None` from a project that did not keep it.
    pub q: Option<f32>,
    /// Those of its tags that no better protein has as well. Likewise.
    pub own_tags: Option<u32>,
}

/// Where a tag lies on a shortlisted protein.
#[derive(Debug, Clone, PartialEq)]
pub struct PlacedTag {
    /// One of the entries whose best read is the tag.
    pub entry: EntryId,
    pub in_protein: Range<usize>,
    pub bits: f32,
}

/// Which search found a match.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum FoundBy {
    Shortlist,
    #[default]
    General,
    Both,
    /// Another search engine.
    Imported,
    /// No search: a protein holds the read, but for blocks of equal mass.
    Tag,
}

/// A peptide-spectrum match.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Psm {
    pub entry: EntryId,
    pub peptide: PeptideId,
    /// 0 where another engine gives none.
    pub charge: u8,
    /// An index into the channels of the labelling.
    pub channel: u8,
    /// The precursor's error as measured, once `isotope` steps are taken off.
    pub ppm: Option<f32>,
    pub isotope: i8,
    /// What the q-values rank by; higher is better.
    pub score: f32,
    /// The probability that the match is right.
    pub probability: f32,
    pub q: f32,
    pub decoy: bool,
    pub found_by: FoundBy,
    pub features: Vec<f32>,
    /// For our own matches that have a variable modification.
    pub localisation: Option<Localisation>,
}

/// A peptide with its modifications and labels; each form of a sequence is one.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct IdentifiedPeptide {
    pub peptide: Peptide,
    /// One for each protein that holds it.
    pub occurrences: Vec<Occurrence>,
    /// Best first.
    pub psms: Vec<PsmId>,
    /// Best first.
    pub groups: Vec<ProteinGroupId>,
    pub score: f32,
    /// The engine's score of its best PSM, and that score once it is regularised.
    pub regularised: Option<(f32, f32)>,
    pub probability: f32,
    pub q: f32,
    pub decoy: bool,
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Occurrence {
    pub protein: ProteinId,
    /// Where the peptide first starts, from 0, if the protein's sequence is known.
    pub start: Option<usize>,
}

/// Proteins that the peptides cannot tell apart.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct ProteinGroup {
    /// Never empty. The first leads the group.
    pub proteins: Vec<ProteinId>,
    /// Best first.
    pub peptides: Vec<Member>,
    pub score: f32,
    pub q: f32,
    pub decoy: bool,
    /// The share of the leading protein, from 0 to 1, under peptides that are likelier right than wrong.
    pub coverage: Option<f32>,
}

/// A peptide's place in a group.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Member {
    pub peptide: PeptideId,
    /// The group's share of the peptide: 1 unless other groups hold it too.
    pub weight: f32,
}

/// A confident de novo peptide that no protein holds.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct UnmatchedPeptide {
    pub peptide: Peptide,
    /// The entries that read it, most confident first.
    pub entries: Vec<EntryId>,
    pub confidence: f32,
    /// Only a match that chance does not explain.
    pub nearest: Option<TagMatch>,
}

/// A stretch of a read that lines up with a stretch of a protein.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct TagMatch {
    pub protein: ProteinId,
    pub in_read: Range<usize>,
    pub in_protein: Range<usize>,
    pub bits: f32,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Warning {
    /// Too few good matches to count errors among them.
    FewMatches,
    /// The same, but only of the peptides or of the protein groups.
    FewPeptides,
    FewProteins,
    /// Another engine's results hold no decoys.
    NoDecoys,
    /// The same, but their scores part into right and wrong.
    ModelledRates,
    /// Too few of another engine's results can be paired with the reads.
    TagsNotCombined,
    /// Another engine's results have no decoys, and the tags' could not count its errors.
    TagsNeedDecoys,
    /// The decoys of the FASTA files cannot be paired with their targets by name.
    DecoysReplaced,
    /// Another engine's decoys cannot be paired with their targets by name.
    FeedbackLeftOut,
    /// There are both spectra and another engine's results.
    SpectraNotSearched,
    /// The database is past the size that is searched whole by default.
    ShortlistOnly,
    /// More proteins had tag matches than the shortlist holds.
    ShortlistFull,
    /// So many of another engine's peptides are in none of the FASTA files.
    PeptidesNotInDatabase(usize),
    /// What the limits of the digest cost, in words.
    Digest(String),
    /// So many pieces of work killed their workers.
    Crashed(usize),
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Warning::FewMatches => f.write_str(
                "With so few good matches the q-values mean little: decoys cannot show 1%, so they rest on estimated probabilities. Judge the best matches by their spectra.",
            ),
            Warning::FewPeptides => f.write_str(
                "There are too few peptides and proteins for decoys to show 1%, so their q-values rest on estimated probabilities. Those of the PSMs are counted.",
            ),
            Warning::FewProteins => f.write_str(
                "There are too few proteins for decoys to show 1%, so their q-values rest on estimated probabilities. Check any that has only one peptide.",
            ),
            Warning::NoDecoys => f.write_str(
                "The results hold no decoys, and their scores do not part clearly into right and wrong: every q-value is 1, and the probabilities only rank. Search again with decoys.",
            ),
            Warning::ModelledRates => f.write_str(
                "The results hold no decoys, so the q-values are a model's estimate, not a count. It takes the list as unfiltered. For rates that can be checked, search again with decoys.",
            ),
            Warning::TagsNotCombined => f.write_str(
                "Most of the engine's results cannot be paired with the reads by precursor and scan, so the tags' matches were not added to them.",
            ),
            Warning::TagsNeedDecoys => f.write_str(
                "The tags' matches were not added to the engine's results, since those hold no decoys to count the errors of both by.",
            ),
            Warning::DecoysReplaced => f.write_str(
                "The decoys in the FASTA files do not pair with the targets by name, so new ones were made in their place.",
            ),
            Warning::FeedbackLeftOut => f.write_str(
                "The decoys do not pair with the targets by name, so protein feedback was left out: it would falsify the q-values.",
            ),
            Warning::SpectraNotSearched => f.write_str(
                "Proteins were inferred from the other engine's results. To search the spectra, run them without those results.",
            ),
            Warning::ShortlistOnly => f.write_str(
                "The database is large, so only the shortlist was searched. Turn the general search on to search it all.",
            ),
            Warning::ShortlistFull => {
                f.write_str("The shortlist is full: the proteins with the weakest tags were left out.")
            }
            Warning::PeptidesNotInDatabase(count) => write!(
                f,
                "{count} of the peptides are not in the FASTA files; they keep the proteins that their results name."
            ),
            Warning::Digest(text) => f.write_str(text),
            Warning::Crashed(count) => write!(
                f,
                "{count} pieces of the search failed twice, so some matches may be missing."
            ),
        }
    }
}

impl Psm {
    /// That of its least certain site, where a modification could stand elsewhere.
    pub fn site_probability(&self) -> Option<f32> {
        self.localisation.as_ref()?.probability()
    }
}

impl FoundBy {
    pub fn label(self) -> &'static str {
        match self {
            FoundBy::Shortlist => "shortlist",
            FoundBy::General => "general",
            FoundBy::Both => "both",
            FoundBy::Imported => "imported",
            FoundBy::Tag => "tag",
        }
    }
}

impl Identification {
    /// The accessions of the proteins that hold a peptide.
    pub fn accessions(&self, peptide: PeptideId) -> impl Iterator<Item = &str> {
        (self.peptides[peptide].occurrences.iter())
            .map(|occurrence| self.proteins[occurrence.protein].accession.as_str())
    }

    /// The residues before and after a peptide in a protein, with `-` for the protein's end.
    pub fn flanks(&self, peptide: PeptideId, occurrence: &Occurrence) -> Option<(char, char)> {
        let start = occurrence.start?;
        let sequence = self.proteins[occurrence.protein].sequence.as_bytes();
        let letter = |at: Option<usize>| {
            at.and_then(|at| sequence.get(at))
                .map_or('-', |&l| l.into())
        };
        let end = start + self.peptides[peptide].peptide.len();
        Some((letter(start.checked_sub(1)), letter(Some(end))))
    }

    /// The target PSMs at or under a q-value.
    pub fn accepted_psms(&self, q: f32) -> impl Iterator<Item = &Psm> {
        self.psms.iter().filter(move |psm| !psm.decoy && psm.q <= q)
    }

    /// How many of a peptide's PSMs are at [`ACCEPTED_Q`].
    pub fn count_accepted_psms(&self, peptide: &IdentifiedPeptide) -> usize {
        let is_accepted = |&&psm: &&PsmId| self.psms[psm].q <= ACCEPTED_Q;
        peptide.psms.iter().filter(is_accepted).count()
    }

    /// The target protein groups at [`ACCEPTED_Q`].
    pub fn accepted_groups(&self) -> impl Iterator<Item = &ProteinGroup> {
        (self.groups.iter()).filter(|group| !group.decoy && group.q <= ACCEPTED_Q)
    }

    /// The target PSMs, peptides and protein groups at [`ACCEPTED_Q`].
    pub fn accepted_counts(&self) -> [usize; 3] {
        let is_accepted = |peptide: &&IdentifiedPeptide| !peptide.decoy && peptide.q <= ACCEPTED_Q;
        [
            self.accepted_psms(ACCEPTED_Q).count(),
            self.peptides.iter().filter(is_accepted).count(),
            self.accepted_groups().count(),
        ]
    }

    /// The shifted matches that the variants rest on.
    pub(crate) fn variant_matches(&self) -> impl Iterator<Item = &ShiftedMatch> {
        let indices = self.variants.iter().flat_map(|variant| &variant.matches);
        indices.map(|&index| &self.shifted[index])
    }

    /// How many variants are at [`VARIANT_Q`].
    pub fn count_accepted_variants(&self) -> usize {
        self.variants
            .iter()
            .filter(|own| own.q <= VARIANT_Q)
            .count()
    }

    /// Says from which level on the decoys are too few to count errors by.
    pub(crate) fn size_warning(&self) -> Option<Warning> {
        let psms = self.psms.iter().map(|psm| (psm.score, psm.decoy));
        let peptides = self.peptides.iter().map(|found| (found.score, found.decoy));
        let mut groups = Vec::from_iter(self.groups.iter().map(|group| (group.score, group.decoy)));
        groups.sort_by(|a, b| b.0.total_cmp(&a.0));
        let levels = [
            (psms.collect(), Warning::FewMatches),
            (peptides.collect(), Warning::FewPeptides),
            (groups, Warning::FewProteins),
        ];
        (levels.into_iter())
            .find_map(|(ranked, warning)| (!fdr::are_countable(&ranked)).then_some(warning))
    }

    pub fn psm_of_entry(&self, entry: EntryId) -> Option<&Psm> {
        self.psms.iter().find(|psm| psm.entry == entry)
    }

    /// Without decoys no error was seen, which does not mean that none was made.
    pub(crate) fn forget_q_values(&mut self) {
        self.psms.iter_mut().for_each(|psm| psm.q = 1.0);
        self.peptides.iter_mut().for_each(|peptide| peptide.q = 1.0);
        self.groups.iter_mut().for_each(|group| group.q = 1.0);
    }

    pub(crate) fn drop_unused_proteins(&mut self) {
        let mut all = std::mem::take(&mut self.proteins);
        let mut numbers: TiVec<ProteinId, _> = vec![None; all.len()].into();
        let grouped = self.groups.iter_mut().flat_map(|group| &mut group.proteins);
        let occurring = self
            .peptides
            .iter_mut()
            .flat_map(|peptide| &mut peptide.occurrences)
            .map(|at| &mut at.protein);
        let listed = self.shortlist.iter_mut().map(|listed| &mut listed.protein);
        let nearest = self
            .unmatched
            .iter_mut()
            .flat_map(|peptide| &mut peptide.nearest)
            .map(|at| &mut at.protein);
        let tagged = self.tagged.iter_mut().map(|own| &mut own.matched.protein);
        let shifted = self
            .shifted
            .iter_mut()
            .flat_map(|own| &mut own.place)
            .map(|at| &mut at.0);
        let varied = self.variants.iter_mut().map(|own| &mut own.protein);
        let related = self.relatives.iter_mut().map(|own| &mut own.protein);
        let unexpected = shifted.chain(varied).chain(related);
        for protein in grouped
            .chain(occurring)
            .chain(listed)
            .chain(nearest)
            .chain(tagged)
            .chain(unexpected)
        {
            *protein = *numbers[*protein].get_or_insert_with(|| {
                self.proteins
                    .push_and_get_key(std::mem::take(&mut all[*protein]))
            });
        }
    }
}
