//! Finds spectra of overlapping peptides, and corrects reads by them.

mod disputes;

use std::collections::BTreeMap;

use super::pacing::gather;
use super::remote::{Registration, register};
use super::sequence::Sequencing;
use super::settings::{ByStage, CorrectionSettings};
use super::stage::{Context, Stage};
use super::{Activity, Cancelled, Entries, Goal, Host, Run, precursors};
use crate::chem::Chemistry;
use crate::denovo::Reading;
use crate::index::EntryId;
use crate::overlap::PairFinder;

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Corrections {
    pub pairs: Vec<OverlapPair>,
    pub by_entry: BTreeMap<EntryId, Correction>,
}

/// Two entries whose peptides share one end.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct OverlapPair {
    pub shorter: EntryId,
    pub longer: EntryId,
    pub score: f32,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Correction {
    /// What takes the place of the entry's own reading.
    pub reading: Reading,
    /// The entries whose reads or peaks carried the change, strongest first.
    pub partners: Vec<EntryId>,
}

impl Stage for Corrections {
    type Inputs<'a> = (Entries<'a>, CorrectionSettings);
    const TASKS: &'static [Registration] = &[register::<Sequencing>()];

    fn inputs(run: &Run) -> Option<Self::Inputs<'_>> {
        let entries = run.entries_at(Goal::Reads)?;
        Some((entries, ByStage::of(run.settings()).correction))
    }

    async fn compute(
        (entries, settings): Self::Inputs<'_>,
        Context { host, .. }: Context<'_, Self, impl Host>,
    ) -> Result<Self, Cancelled> {
        if !settings.overlap {
            return Ok(Self::default());
        }
        let pairs = pairs(entries, &settings.sequencing.sequencer.chemistry, host).await?;
        let corrections = disputes::settle(entries, &pairs, &settings.sequencing, host).await?;
        Ok(Self {
            pairs,
            by_entry: corrections.into_iter().collect(),
        })
    }
}

async fn pairs(
    entries: Entries<'_>,
    chemistry: &Chemistry,
    host: &impl Host,
) -> Result<Vec<OverlapPair>, Cancelled> {
    let index = precursors::index(entries, host).await?;
    let finder = PairFinder::new(&index, chemistry);
    let pairs_from = |place| finder.pairs_from(place);
    let found = gather(Activity::Pairing, index.precursors.len(), host, pairs_from).await?;
    let entry = |place: usize| EntryId::from(index.precursors[place].id);
    let mut pairs = Vec::from_iter(found.iter().map(|pair| OverlapPair {
        shorter: entry(pair.shorter),
        longer: entry(pair.longer),
        score: pair.score,
    }));
    // The peaks of one scan under two precursors would look like a perfect overlap.
    let repeats = entries.store().repeats();
    pairs.retain(|pair| repeats.scan_of(pair.shorter) != repeats.scan_of(pair.longer));
    pairs.sort_by_key(|pair| (pair.shorter, pair.longer));
    Ok(pairs)
}
