//! From reads to proteins.

mod database;
mod imported;
mod locate;
mod search;
mod shortlist;
mod unmatched;

use rustc_hash::FxHashMap;

use database::Databases;
use locate::Catalogue;
use shortlist::Shortlist;

use super::remote::{Registration, register};
use super::{Cancelled, Host, Run, Source};
use crate::chem::Enzyme;
use crate::infer::{
    ACCEPTED_Q, Feature, FoundBy, Identification, Inference, Match, MatchSet, Psm, Shortlisted,
    Warning,
};
use crate::search::{Assessment, FEATURES};

pub(super) const TASKS: &[Registration] = &[
    register::<shortlist::TagSearch>(),
    register::<search::QuickSearch>(),
    register::<search::Rescore>(),
    register::<locate::Locate>(),
];

/// The largest database that is searched whole by default, in residues: about four human proteomes.
const GENERAL_SEARCH_RESIDUES: u64 = 50_000_000;
/// The same without an enzyme, where each residue gives nearly a hundred times the peptides.
const UNSPECIFIC_SEARCH_RESIDUES: u64 = 2_000_000;
/// With fewer accepted PSMs than this, one decoy is more than 1%.
const FEW_MATCHES: usize = 100;

pub(super) async fn identify(
    run: &mut Run,
    sources: &[&dyn Source],
    host: &impl Host,
) -> Result<(), Cancelled> {
    run.identification = None;
    if !sources.is_empty() || !run.search_results.is_empty() {
        run.identification = Some(identification(run, sources, host).await?);
    }
    Ok(())
}

async fn identification(
    run: &Run,
    sources: &[&dyn Source],
    host: &impl Host,
) -> Result<Identification, Cancelled> {
    let databases = Databases::survey(sources, host).await?;
    let confident = if databases.residues() > 0 {
        unmatched::confident_entries(run)
    } else {
        Vec::new()
    };
    let shortlist = shortlist::shortlist(run, &confident, &databases, host).await?;
    let is_imported = !run.search_results.is_empty();
    let has_spectra = run
        .entries
        .iter()
        .any(|entry| !entry.spectrum.peaks.is_empty());
    let searches = has_spectra && !is_imported;
    let general_search = searches
        && run
            .settings()
            .general_search
            .unwrap_or_else(|| is_small(run, &databases));

    let mut catalogue = Catalogue::default();
    catalogue.evidence.enzyme = run.settings().chemistry.enzyme;
    let mut crashes = shortlist.crashes;
    let accessions = imported::add_matches(&run.search_results, &mut catalogue);
    if searches {
        let searched = search::search(
            run,
            &shortlist.records,
            general_search.then_some(&databases),
            host,
        )
        .await?;
        crashes += searched.crashes;
        add_own_matches(searched.spectra, &mut catalogue);
    }
    let probe = |&entry: &usize| {
        Some((
            entry,
            catalogue.probe(run.entries[entry].best()?.peptide.letters()),
        ))
    };
    let probes: Vec<(usize, usize)> = confident.iter().filter_map(probe).collect();
    crashes += catalogue
        .locate(
            &databases,
            &shortlist.pairs.iter().map(|listed| listed.pair).collect(),
            host,
        )
        .await?;
    let unmatched = unmatched::not_found(run, &probes, &shortlist, &mut catalogue);
    let listed = shortlisted(&shortlist, &mut catalogue);

    let mut evidence = catalogue.evidence;
    let not_located = accessions
        .keys()
        .filter(|&&sequence| !catalogue.is_found[sequence])
        .copied()
        .collect();
    let missing = if sources.is_empty() {
        0
    } else {
        count_targets(&evidence, not_located)
    };
    if is_imported {
        imported::name_proteins(&mut evidence, &accessions);
    }
    let is_paired = !is_imported || imported::decoys_are_paired(&evidence);
    let mut ranking = Inference::new(evidence);
    host.pause().await?;
    let lacks_decoys = is_imported && !ranking.has_decoys();
    while run.settings().feedback && is_paired && ranking.has_decoys() && ranking.feed_back() {
        host.pause().await?;
    }
    let mut identification = Identification {
        shortlist: listed,
        general_search,
        unmatched,
        ..ranking.finish()
    };
    if lacks_decoys {
        identification.forget_q_values();
    }
    unmatched::drop_explained(&mut identification);
    let few = (searches || is_imported)
        && !lacks_decoys
        && identification.accepted_psms(ACCEPTED_Q).count() < FEW_MATCHES;
    let warnings = [
        (few, Warning::FewMatches),
        (lacks_decoys, Warning::NoDecoys),
        (
            !is_imported && databases.replaces_decoys(),
            Warning::DecoysReplaced,
        ),
        (
            run.settings().feedback && !is_paired && !lacks_decoys,
            Warning::FeedbackLeftOut,
        ),
        (has_spectra && is_imported, Warning::SpectraNotSearched),
        (
            searches && !general_search && run.settings().general_search.is_none(),
            Warning::ShortlistOnly,
        ),
        (shortlist.is_full, Warning::ShortlistFull),
        (missing > 0, Warning::PeptidesNotInDatabase(missing)),
        (crashes > 0, Warning::Crashed(crashes)),
    ];
    identification.warnings = warnings
        .into_iter()
        .filter_map(|(applies, warning)| applies.then_some(warning))
        .collect();
    identification.databases = databases.summaries;
    identification.drop_unused_proteins();
    Ok(identification)
}

fn is_small(run: &Run, databases: &Databases) -> bool {
    let is_unspecific = run.settings().chemistry.enzyme == Enzyme::None;
    databases.residues()
        <= if is_unspecific {
            UNSPECIFIC_SEARCH_RESIDUES
        } else {
            GENERAL_SEARCH_RESIDUES
        }
}

/// How many of these sequences are those of target matches.
fn count_targets(evidence: &MatchSet, mut sequences: rustc_hash::FxHashSet<usize>) -> usize {
    evidence
        .matches
        .iter()
        .filter(|found| !found.psm.decoy && sequences.remove(&found.sequence))
        .count()
}

fn add_own_matches(spectra: Vec<(usize, Vec<Assessment>)>, catalogue: &mut Catalogue) {
    catalogue.evidence.features = Feature::list(&FEATURES);
    catalogue.evidence.sizes_are_known = true;
    for (entry, assessments) in spectra {
        for Assessment {
            hit,
            peptide,
            charge,
            ppm,
            features,
            ..
        } in assessments
        {
            let psm = Psm {
                entry,
                charge,
                channel: hit.channel,
                ppm: Some(ppm),
                isotope: hit.isotope,
                decoy: hit.decoy,
                found_by: match (hit.shortlist, hit.general) {
                    (true, true) => FoundBy::Both,
                    (true, false) => FoundBy::Shortlist,
                    (false, _) => FoundBy::General,
                },
                features,
                ..Psm::default()
            };
            let sequence = catalogue.sequence(&hit.letters, hit.decoy, 2 - u8::from(hit.semi));
            catalogue.evidence.matches.push(Match {
                psm,
                peptide,
                sequence,
            });
        }
    }
}

/// The targets of the listed pairs.
fn shortlisted(shortlist: &Shortlist, catalogue: &mut Catalogue) -> Vec<Shortlisted> {
    let pairs: FxHashMap<u64, _> = shortlist
        .pairs
        .iter()
        .map(|listed| (listed.pair, listed))
        .collect();
    let mut listed: Vec<Shortlisted> = (shortlist.records.iter().filter(|record| !record.decoy))
        .map(|record| Shortlisted {
            protein: catalogue.protein(record),
            score: pairs[&record.pair].score,
            tags: pairs[&record.pair].tags,
        })
        .collect();
    listed.sort_by(|a, b| b.score.total_cmp(&a.score));
    listed
}
