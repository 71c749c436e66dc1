//! A read is kept when all that it came from is as it was. So adding a file, or gathering the projects of several,
//! costs only the units that changed, and gives what one run over all the files would give.

use super::units::Unit;
use crate::denovo::Reading;
use crate::pipeline::remote::encode;
use crate::pipeline::{Entry, Run, portable_hash};

/// The uncorrected readings of an earlier sequencing, by entry, each with its fingerprint.
pub struct Earlier(Vec<Option<(u64, Reading)>>);

impl Earlier {
    /// Leaves those entries without their fingerprints.
    pub fn take(entries: &mut [Entry]) -> Self {
        let take = |entry: &mut Entry| {
            let fingerprint = entry.sequenced_from.take()?;
            let uncorrected = entry.correction.take().map(|change| change.before);
            Some((
                fingerprint,
                uncorrected.unwrap_or_else(|| std::mem::take(&mut entry.reading)),
            ))
        };
        Self(entries.iter_mut().map(take).collect())
    }

    /// Gives the unit its earlier readings, if they all still hold.
    pub fn restore(&mut self, run: &mut Run, unit: &Unit) -> bool {
        let earlier = unit.entries.iter().map(|&entry| self.0[entry].take());
        let Some((fingerprints, readings)) = earlier.collect::<Option<(Vec<u64>, Vec<Reading>)>>()
        else {
            return false;
        };
        let holds = fingerprints.into_iter().eq(fingerprints_of(run, unit));
        if holds {
            store(run, unit, readings);
        }
        holds
    }
}

/// Gives each of the unit's entries its reading.
pub fn store(run: &mut Run, unit: &Unit, readings: Vec<Reading>) {
    let fingerprints = fingerprints_of(run, unit);
    for ((&entry, reading), fingerprint) in unit.entries.iter().zip(readings).zip(fingerprints) {
        run.entries[entry].reading = reading;
        run.entries[entry].sequenced_from = Some(fingerprint);
    }
}

/// One for each member.
fn fingerprints_of(run: &Run, unit: &Unit) -> impl Iterator<Item = u64> + use<> {
    let settings = &run.settings;
    let choices = (
        &settings.chemistry,
        settings.method,
        settings.top,
        settings.alpha,
    );
    let origin = encode(&(env!("CARGO_PKG_VERSION"), choices, unit.query(run))).unwrap_or_default();
    let hash = portable_hash(&origin);
    (0..unit.entries.len() as u64).map(move |member| hash.wrapping_add(member))
}
