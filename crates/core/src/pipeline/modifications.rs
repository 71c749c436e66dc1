//! What the spectra and their reads say of modifications, without a database.

use std::collections::BTreeMap;
use std::ops::Range;

use super::localise::Localise;
use super::pacing::gather_in_runs;
use super::remote::{Registration, register};
use super::settings::{ByStage, ModificationSettings};
use super::shift_search::{ShiftSearch, rank};
use super::stage::{Context, Stage};
use super::{Activity, Cancelled, Entries, Entry, Goal, Host, Run};
use crate::chem::{Chemistry, ProteinEnds};
use crate::denovo::Candidate;
use crate::index::EntryId;
use crate::settings::{Method, SearchLimits};
use crate::shifts::{DiagnosticIons, IonCensus, ShiftedMatch, SureReads};
use crate::sites::{Localisation, SiteQuestion};

/// A read this confident stands in for a peptide of a database.
pub(super) const SURE_READ: f32 = 0.8;

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Modifications {
    /// Of each best read that has a variable modification.
    pub sites: BTreeMap<EntryId, Localisation>,
    /// Spectra that are a sure read with an undeclared mass on it. Best first, with the decoys.
    pub pairs: Vec<ShiftedMatch>,
    pub ions: Vec<DiagnosticIons>,
    /// The jobs that were lost.
    pub crashes: usize,
}

impl Stage for Modifications {
    type Inputs<'a> = (Entries<'a>, ModificationSettings);
    const TASKS: &'static [Registration] = &[register::<Localise>(), register::<ShiftSearch>()];

    fn inputs(run: &Run) -> Option<Self::Inputs<'_>> {
        let entries = run.entries_at(Goal::Corrections)?;
        Some((entries, ByStage::of(run.settings()).modifications))
    }

    async fn compute(
        (entries, settings): Self::Inputs<'_>,
        Context { host, .. }: Context<'_, Self, impl Host>,
    ) -> Result<Self, Cancelled> {
        let chemistry = &settings.chemistry;
        let ions = ions(entries, chemistry, host).await?;
        let (sites, lost_sites) = sites(entries, chemistry, host).await?;
        let (pairs, lost_pairs) = match settings.method {
            Method::Learned => pairs(entries, chemistry, host).await?,
            // Its confidence does not tell which reads are sure.
            Method::Classic => (Vec::new(), 0),
        };
        Ok(Self {
            sites,
            pairs,
            ions,
            crashes: lost_sites + lost_pairs,
        })
    }
}

async fn ions(
    entries: Entries<'_>,
    chemistry: &Chemistry,
    host: &impl Host,
) -> Result<Vec<DiagnosticIons>, Cancelled> {
    let census_of = |run: Range<usize>| {
        let mut census = IonCensus::default();
        for entry in run.map(|number| entries.at(number.into())) {
            if let Some(own) = entry.observation() {
                let precursor = entry.charge().map(|charge| (own.precursor_mz, charge));
                census.add(entry.id, &own.peaks, precursor, &own.instrument);
            }
        }
        vec![census]
    };
    let parts = gather_in_runs(
        Activity::Modifications,
        (entries.len(), 64),
        host,
        census_of,
    )
    .await?;
    let mut census = IonCensus::default();
    parts.into_iter().for_each(|part| census.append(part));
    Ok(census.undeclared(chemistry))
}

async fn sites(
    entries: Entries<'_>,
    chemistry: &Chemistry,
    host: &impl Host,
) -> Result<(BTreeMap<EntryId, Localisation>, usize), Cancelled> {
    let ask = |number: usize| {
        let entry = entries.at(number.into());
        let read = entry.best()?;
        let question = SiteQuestion {
            observation: entry.observation()?,
            charge: read.charge,
            channel: read.channel,
            peptide: read.peptide.clone(),
            // Any read may be at an end of its protein.
            ends: ProteinEnds::BOTH,
        };
        Some((entry, question))
    };
    let task = Localise {
        chemistry: chemistry.clone(),
        may_move: false,
    };
    let (answers, crashes) = task
        .run(entries.len(), ask, Activity::Modifications, host)
        .await?;
    let sites = (answers.into_iter()).map(|(number, (_, found))| (number.into(), found));
    Ok((sites.collect(), crashes))
}

async fn pairs(
    entries: Entries<'_>,
    chemistry: &Chemistry,
    host: &impl Host,
) -> Result<(Vec<ShiftedMatch>, usize), Cancelled> {
    let is_sure = |read: &&Candidate| read.confidence >= SURE_READ;
    let usable = entries.iter().filter(Entry::can_show_shifts);
    let sure = SureReads::new(
        usable
            .clone()
            .filter_map(|entry| Some(entry.best().filter(is_sure)?.peptide.letters())),
    );
    let unsure = usable.filter(|entry| entry.best().filter(is_sure).is_none());
    let context = |entry: &Entry| {
        let anchors = entry
            .best()
            .map(|read| sure.anchors(read.peptide.letters()));
        (anchors.unwrap_or_default(), None)
    };
    let search = ShiftSearch {
        chemistry: chemistry.clone(),
        limits: SearchLimits::default(),
    };
    let asked = Vec::from_iter(unsure.map(|entry| entry.id));
    let (mut found, crashes) = search
        .run(entries, &asked, context, Activity::Modifications, host)
        .await?;
    found.retain(ShiftedMatch::is_no_other_sequence);
    Ok((rank(found), crashes))
}
