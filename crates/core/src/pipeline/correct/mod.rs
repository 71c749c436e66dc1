//! Finds spectra of overlapping peptides, and corrects reads by them.

mod clusters;
mod disputes;

use std::collections::BTreeMap;

use super::pacing::{gather, gather_in_runs};
use super::remote::{Registration, register};
use super::sequence::Sequencing;
use super::settings::{ByStage, CorrectionSettings};
use super::stage::{Context, Stage};
use super::{Activity, Cancelled, Entries, Goal, Host, Run, precursors};
use crate::denovo::Reading;
use crate::index::EntryId;
use crate::overlap::{LogPeaks, PairFinder};
use crate::settings::Method;
use crate::spectrum::Precursor;

/// The threshold of the thesis, which the classic method takes unless it is given another.
const PAIR_THRESHOLD: f64 = 80.0;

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
        let pairs = pairs(entries, &settings, host).await?;
        let corrections = disputes::settle(entries, &pairs, &settings.sequencing, host).await?;
        Ok(Self {
            pairs,
            by_entry: corrections.into_iter().collect(),
        })
    }
}

async fn pairs(
    entries: Entries<'_>,
    settings: &CorrectionSettings,
    host: &impl Host,
) -> Result<Vec<OverlapPair>, Cancelled> {
    let index = precursors::index(entries, host).await?;
    let sequencer = &settings.sequencing.sequencer;
    let mut finder = PairFinder::new(&index, &sequencer.chemistry);
    let of_method = (sequencer.method == Method::Classic).then_some(PAIR_THRESHOLD);
    if let Some(threshold) = settings.pair_threshold.or(of_method) {
        let log_peaks = |own: &Precursor| {
            let observed = entries.at(own.id.into()).observation();
            observed.map_or_else(LogPeaks::default, |own| {
                LogPeaks::new(&own.peaks, own.precursor_mz, &own.instrument)
            })
        };
        let peaks = gather(Activity::Pairing, index.precursors.len(), host, |place| {
            vec![log_peaks(&index.precursors[place])]
        });
        finder = finder.by_heights(peaks.await?, threshold as f32);
    }
    let runs = (index.precursors.len(), PairFinder::RUN);
    let found = gather_in_runs(Activity::Pairing, runs, host, |run| finder.pairs_from(run)).await?;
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
