//! From reads to proteins: the order of the passes over the FASTA files.

mod database;
mod decoys;
mod imported;
mod inference;
mod locate;
mod outside;
mod own;
mod record;
mod search;
mod shortlist;
mod unmatched;

use database::Databases;
use inference::Origin;
use locate::Catalogue;

use super::remote::{Registration, register};
use super::settings::{ByStage, SearchSettings};
use super::stage::{Context, Key, Stage};
use super::{Cancelled, Entries, Goal, Host, Run};
use crate::chem::Enzyme;
use crate::infer::{Identification, SearchResults, Warning};
use crate::store::Source;

/// The largest database that is searched whole by default, in residues: about four human proteomes.
const GENERAL_SEARCH_RESIDUES: u64 = 50_000_000;
/// Nor may it give more peptides than this, as 2 million residues do without an enzyme.
const GENERAL_SEARCH_PEPTIDES: f64 = 48e6;

/// `None` where there is neither a FASTA file nor another engine's result.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Proteins(pub Option<Identification>);

impl Stage for Proteins {
    type Inputs<'a> = (Entries<'a>, SearchSettings, Option<Key>);
    const TASKS: &'static [Registration] = &[
        register::<shortlist::TagSearch>(),
        register::<search::QuickSearch>(),
        register::<search::Rescore>(),
        register::<locate::Locate>(),
    ];

    fn inputs(run: &Run) -> Option<Self::Inputs<'_>> {
        let entries = run.entries_at(Goal::Corrections)?;
        Some((entries, ByStage::of(run.settings()).search, run.databases))
    }

    async fn compute(
        (entries, settings, _): Self::Inputs<'_>,
        Context { host, sources, .. }: Context<'_, Self, impl Host>,
    ) -> Result<Self, Cancelled> {
        let imported = imported::search_results(entries);
        if sources.databases.is_empty() && imported.is_empty() {
            return Ok(Self(None));
        }
        let found = identify(entries, &imported, sources.databases, &settings, host).await?;
        Ok(Self(Some(found)))
    }
}

async fn identify(
    entries: Entries<'_>,
    imported: &[SearchResults<'_>],
    sources: &[&dyn Source],
    settings: &SearchSettings,
    host: &impl Host,
) -> Result<Identification, Cancelled> {
    let databases = Databases::survey(sources, host).await?;
    let enzymes = enzymes(entries, settings);
    // A protein has one decoy for all the files. Without an enzyme that is its reversal, which suits any digest.
    let chemistry = settings.chemistry.with_enzyme(match enzymes[..] {
        [enzyme] => enzyme,
        _ => Enzyme::None,
    });
    let has_spectra = entries.iter().any(|entry| entry.spectrum().is_some());
    let origin = match (imported, has_spectra) {
        ([], true) => Origin::OwnSearch,
        ([], false) => Origin::Nowhere,
        _ => Origin::OtherEngine,
    };
    let (searches, is_imported) = (origin == Origin::OwnSearch, origin == Origin::OtherEngine);
    let general_search = searches
        && (settings.general_search).unwrap_or_else(|| is_small(&databases, &enzymes, settings));

    let confident = match databases.residues() {
        0 => Vec::new(),
        _ => unmatched::confident_entries(entries),
    };
    let shortlist = shortlist::shortlist(entries, &confident, &chemistry, &databases, host).await?;
    let mut crashes = shortlist.crashes;
    let mut catalogue = Catalogue::new(chemistry.enzyme);
    let accessions = imported::add_matches(imported, &mut catalogue);
    if searches {
        let space = search::Space {
            shortlist: &shortlist.records,
            general: general_search.then_some(&databases),
            decoy_enzyme: chemistry.enzyme,
        };
        let searched = search::search(entries, settings, &space, host).await?;
        crashes += searched.crashes;
        own::add_matches(searched.spectra, &mut catalogue);
    }
    let probes = unmatched::probes(entries, &confident, &mut catalogue);
    let outside = searches.then(|| outside::Probes::new(entries, &mut catalogue));
    let listed = shortlist.pairs.iter().map(|listed| listed.pair).collect();
    crashes += catalogue.locate(&databases, &listed, host).await?;
    if databases.have_changed() {
        return Ok(Identification {
            databases: databases.into_summaries(),
            ..Identification::default()
        });
    }
    let unmatched = unmatched::not_found(&probes, &shortlist, &mut catalogue);
    let shortlisted = own::shortlisted(&shortlist, &mut catalogue);
    let missing = imported::count_not_located(&accessions, &catalogue);
    let (mut matches, is_found) = (catalogue.set, catalogue.is_found);
    if is_imported {
        imported::name_proteins(&mut matches, &accessions);
    }

    let mut found = Identification {
        shortlist: shortlisted,
        general_search,
        unmatched,
        ..inference::infer(matches, origin, settings.feedback, host).await?
    };
    unmatched::drop_explained(&mut found);
    if let Some(probes) = outside {
        let warnings = probes.warnings(&is_found, &found, settings);
        found.warnings.extend(warnings);
    }
    found.drop_unused_proteins();
    let is_shortlist_only = searches && !general_search && settings.general_search.is_none();
    let warnings = [
        (!is_imported && databases.replaces_decoys()).then_some(Warning::DecoysReplaced),
        (has_spectra && is_imported).then_some(Warning::SpectraNotSearched),
        is_shortlist_only.then_some(Warning::ShortlistOnly),
        shortlist.is_full.then_some(Warning::ShortlistFull),
        (missing > 0 && !sources.is_empty()).then_some(Warning::PeptidesNotInDatabase(missing)),
        (crashes > 0).then_some(Warning::Crashed(crashes)),
    ];
    found.warnings.extend(warnings.into_iter().flatten());
    found.databases = databases.into_summaries();
    Ok(found)
}

/// The distinct enzymes of the entries.
fn enzymes(entries: Entries<'_>, settings: &SearchSettings) -> Vec<Enzyme> {
    let all = (entries.iter()).map(|entry| entry.enzyme(settings.chemistry.enzyme));
    let parts = Enzyme::partition(all, |&enzyme| enzyme);
    parts.into_iter().map(|(enzyme, _)| enzyme).collect()
}

fn is_small(databases: &Databases, enzymes: &[Enzyme], settings: &SearchSettings) -> bool {
    let residues = databases.residues();
    let peptides =
        |&enzyme: &Enzyme| residues as f64 * settings.digest(enzyme).peptides_a_residue();
    residues <= GENERAL_SEARCH_RESIDUES
        && (enzymes.iter().map(peptides)).all(|count| count <= GENERAL_SEARCH_PEPTIDES)
}
