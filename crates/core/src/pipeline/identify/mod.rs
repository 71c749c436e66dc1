//! From reads to proteins: the order of the passes over the FASTA files.

mod anchors;
mod database;
mod decoys;
mod imported;
mod inference;
mod locate;
mod outside;
mod own;
mod record;
mod relatives;
mod search;
mod shifted;
mod shortlist;
mod tag_search;
mod tagged;
mod unmatched;
mod variants;

use database::Databases;
use inference::Origin;
use locate::Catalogue;

use super::remote::{Registration, register};
use super::settings::{ByStage, SearchSettings};
use super::stage::{Context, Key, Stage};
use super::{Activity, Cancelled, Entries, Entry, Goal, Host, Run};
use crate::chem::Enzyme;
use crate::infer::{Identification, SearchResults, Warning};
use crate::store::Source;

/// The largest database that is searched whole by default, in residues: about four human proteomes.
const GENERAL_SEARCH_RESIDUES: u64 = 50_000_000;
/// Nor may it give more peptides than this, as 2 million residues do without an enzyme.
const GENERAL_SEARCH_PEPTIDES: f64 = 48e6;
/// Decoys cannot show 1% among fewer proteins.
const COUNTABLE: usize = 100;

/// `None` where there is neither a FASTA file nor another engine's result.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Proteins(pub Option<Identification>);

impl Stage for Proteins {
    type Inputs<'a> = (Entries<'a>, SearchSettings, Option<Key>);
    const TASKS: &'static [Registration] = &[
        register::<tag_search::TagSearch>(),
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
        _ => unmatched::confident_entries(entries, settings.unmatched_confidence as f32),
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
    let combines =
        settings.combine_tags && origin != Origin::Nowhere && !shortlist.rated.is_empty();
    let places = (combines && is_imported).then(|| imported::places_of_reads(entries));
    let stands_for = |entry: &Entry| match &places {
        Some(places) => places.as_ref()?.get(&entry.id).copied(),
        None => entry.spectrum().filter(|_| combines).map(|_| entry.id),
    };
    let tags = tagged::whole_matches(entries, &shortlist, settings, stands_for, &mut catalogue);
    let probes = unmatched::probes(entries, &confident, &mut catalogue);
    let outside = searches.then(|| outside::Probes::new(entries, &mut catalogue));
    crashes +=
        (catalogue.locate(&databases, &shortlist.listed(), Activity::Inference, host)).await?;
    if databases.have_changed() {
        return Ok(void(databases));
    }
    let unmatched = unmatched::not_found(&probes, &shortlist, &mut catalogue);
    let shortlisted = own::shortlisted(&shortlist, &mut catalogue);
    let tagged = tagged::tagged_reads(&shortlist, &mut catalogue);
    let missing = imported::count_not_located(&accessions, &catalogue);
    let listed = shortlist.records.iter().filter(|record| !record.decoy);
    let listed = listed
        .map(|record| (record.id, catalogue.protein(record)))
        .collect();
    let (mut matches, is_found) = catalogue.take();
    if is_imported {
        imported::name_proteins(&mut matches, &accessions);
    }

    let mut found = Identification {
        shortlist: shortlisted,
        tagged,
        general_search,
        unmatched,
        is_checked_for_changes: true,
        ..inference::infer(
            (matches, tags),
            origin,
            entries,
            settings,
            &mut crashes,
            host,
        )
        .await?
    };
    if searches {
        let passes = shifted::Passes {
            databases: &databases,
            shortlist: &shortlist,
            catalogue,
        };
        crashes += shifted::search(&mut found, entries, passes, settings, host).await?;
        found.variants = variants::variants(&found.shifted);
    }
    if databases.have_changed() {
        return Ok(void(databases));
    }
    found.relatives = relatives::relatives(&found, entries, &shortlist, &listed);
    unmatched::drop_explained(&mut found);
    unmatched::drop_chance_matches(&mut found, &shortlist);
    if let Some(probes) = outside {
        let warnings = probes.warnings(&is_found, &found, settings);
        found.warnings.extend(warnings);
    }
    found.drop_unused_proteins();
    let is_shortlist_only = searches && !general_search && settings.general_search.is_none();
    let warnings = [
        (!is_imported && databases.replaces_decoys()).then_some(Warning::DecoysReplaced),
        (has_spectra && is_imported).then_some(Warning::SpectraNotSearched),
        (origin == Origin::Nowhere && (1..COUNTABLE).contains(&found.count_accepted_by_tags()))
            .then_some(Warning::FewProteins),
        matches!(places, Some(None)).then_some(Warning::TagsNotCombined),
        is_shortlist_only.then_some(Warning::ShortlistOnly),
        shortlist.is_full.then_some(Warning::ShortlistFull),
        (missing > 0 && !sources.is_empty()).then_some(Warning::PeptidesNotInDatabase(missing)),
        (crashes > 0).then_some(Warning::Crashed(crashes)),
    ];
    found.warnings.extend(warnings.into_iter().flatten());
    found.databases = databases.into_summaries();
    Ok(found)
}

/// What is left once a file has changed between two passes: its error.
fn void(databases: Databases) -> Identification {
    Identification {
        databases: databases.into_summaries(),
        ..Identification::default()
    }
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
