//! The spectra that the database search left open, anchored in the proteins that their tags match.

use rustc_hash::FxHashMap;

use super::anchors::anchors;
use super::database::Databases;
use super::locate::Catalogue;
use super::shortlist::Shortlist;
use crate::index::{ProteinId, TiVec};
use crate::infer::{ACCEPTED_Q, Identification, Psm};
use crate::pipeline::reliability::agree;
use crate::pipeline::settings::SearchSettings;
use crate::pipeline::shift_search::{ShiftSearch, rank};
use crate::pipeline::{Activity, Cancelled, Entries, Entry, Host};
use crate::shifts::ShiftedMatch;

/// What the earlier passes over the database have left.
pub(super) struct Passes<'a> {
    pub databases: &'a Databases<'a>,
    pub shortlist: &'a Shortlist,
    /// Emptied, but with the numbers of the proteins so far.
    pub catalogue: Catalogue,
}

/// Fills in `found.shifted`, and returns how many pieces of work were lost.
pub(super) async fn search(
    found: &mut Identification,
    entries: Entries<'_>,
    passes: Passes<'_>,
    settings: &SearchSettings,
    host: &impl Host,
) -> Result<usize, Cancelled> {
    let psms = FxHashMap::from_iter(found.psms.iter().map(|psm| (psm.entry, psm)));
    let peptide_of = |psm: &Psm| &found.peptides[psm.peptide].peptide;
    // An accepted match may still be a near miss, unless the read is the same.
    let is_settled = |entry: &Entry| {
        (psms.get(&entry.id).zip(entry.best())).is_some_and(|(psm, read)| {
            !psm.decoy
                && psm.q <= ACCEPTED_Q
                && agree(&read.peptide, peptide_of(psm), entry.instrument.resolution)
        })
    };
    let open = entries
        .iter()
        .filter(|entry| entry.can_show_shifts() && !is_settled(entry));
    let asked = Vec::from_iter(open.map(|entry| entry.id));
    let chemistry = settings.chemistry.with_enzyme(passes.catalogue.set.enzyme);
    let shown = found
        .accepted_groups()
        .flat_map(|group| &group.proteins)
        .copied()
        .collect();
    let (anchors, missed) = anchors(&asked, entries, &shown, &passes, &chemistry, host).await?;
    let context = |entry: &Entry| {
        let psm = psms
            .get(&entry.id)
            .filter(|psm| Some(psm.charge) == entry.charge());
        (
            anchors.get(&entry.id).cloned().unwrap_or_default(),
            psm.map(|psm| peptide_of(psm).clone()),
        )
    };
    let search = ShiftSearch {
        chemistry: settings.chemistry.clone(),
        limits: settings.limits,
    };
    let (mut matches, crashes) = search
        .run(entries, &asked, context, Activity::Shifts, host)
        .await?;
    let lost = locate(&mut matches, found, passes, host).await?;
    found.shifted = rank(matches);
    Ok(missed + crashes + lost)
}

/// Gives each target its protein, and drops the substitutions that only lead to a peptide of another protein.
async fn locate(
    matches: &mut Vec<ShiftedMatch>,
    found: &mut Identification,
    passes: Passes<'_>,
    host: &impl Host,
) -> Result<usize, Cancelled> {
    let Passes {
        databases,
        shortlist,
        mut catalogue,
    } = passes;
    let ask = |own: &ShiftedMatch| {
        let base = (!own.decoy).then(|| catalogue.sequence(own.base.letters(), false, 0));
        (
            base,
            own.substituted
                .map(|_| catalogue.probe(own.peptide.letters(), false, 0)),
        )
    };
    let sequences = Vec::from_iter(matches.iter().map(ask));
    catalogue.set.proteins = std::mem::take(&mut found.proteins);
    let lost = catalogue
        .locate(databases, &shortlist.listed(), Activity::Shifts, host)
        .await?;
    found.proteins = std::mem::take(&mut catalogue.set.proteins);

    // Of the proteins that hold a peptide, the one that the run shows best.
    let mut ranks: TiVec<ProteinId, usize> = vec![usize::MAX; found.proteins.len()].into();
    let shown = found.accepted_groups().flat_map(|group| &group.proteins);
    for (rank, &protein) in shown
        .chain(found.shortlist.iter().map(|own| &own.protein))
        .enumerate()
    {
        ranks[protein] = ranks[protein].min(rank);
    }
    let mut sequences = sequences.into_iter();
    matches.retain_mut(|own| {
        let (base, changed) = sequences.next().unwrap_or_default();
        let holders = base
            .into_iter()
            .flat_map(|base| &catalogue.set.occurrences[base]);
        own.place = (holders.min_by_key(|at| ranks[at.protein]))
            .and_then(|at| Some((at.protein, at.start?)));
        (own.decoy || own.place.is_some())
            && !changed.is_some_and(|changed| catalogue.is_found[changed])
    });
    Ok(lost)
}
