//! A run's spectra by precursor mass, from which groups and overlaps are found.

use super::pacing::BETWEEN_PAUSES;
use super::{Cancelled, Entries, Entry, Host};
use crate::spectrum::{Precursor, PrecursorIndex};

/// At the entry's likeliest charge, if it can be sequenced.
pub fn precursor(entry: &Entry) -> Option<Precursor> {
    deferred(entry)?()
}

/// What makes an entry's precursor, on any thread.
fn deferred<'a>(entry: &Entry<'a>) -> Option<impl Fn() -> Option<Precursor> + Sync + use<'a>> {
    let spectrum = entry.spectrum().filter(|_| entry.skip.is_none())?;
    let (id, charge, instrument) = (entry.id.into(), entry.charge()?, entry.instrument);
    Some(move || Precursor::new(id, spectrum, charge, &instrument))
}

pub async fn index(entries: Entries<'_>, host: &impl Host) -> Result<PrecursorIndex, Cancelled> {
    let mut waiting = entries.iter().filter_map(|entry| deferred(&entry));
    let mut precursors = Vec::new();
    loop {
        host.pause().await?;
        let piece = Vec::from_iter(waiting.by_ref().take(BETWEEN_PAUSES));
        if piece.is_empty() {
            return Ok(PrecursorIndex::new(precursors));
        }
        let made = host.spread(0..piece.len(), &|place| piece[place]());
        precursors.extend(made.into_iter().flatten());
    }
}
