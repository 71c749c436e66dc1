//! A run's spectra by precursor mass, from which groups and overlaps are found.

use super::pacing::BETWEEN_PAUSES;
use super::{Cancelled, Entries, Entry, Host};
use crate::spectrum::{Precursor, PrecursorIndex};

/// At the entry's likeliest charge, if it can be sequenced.
pub fn precursor(entry: &Entry) -> Option<Precursor> {
    let spectrum = entry.spectrum().filter(|_| entry.skip.is_none())?;
    Precursor::new(
        entry.id.into(),
        spectrum,
        entry.charge()?,
        &entry.instrument,
    )
}

pub async fn index(entries: Entries<'_>, host: &impl Host) -> Result<PrecursorIndex, Cancelled> {
    let mut precursors = Vec::new();
    for (number, entry) in entries.iter().enumerate() {
        precursors.extend(precursor(&entry));
        if number % BETWEEN_PAUSES == 0 {
            host.pause().await?;
        }
    }
    Ok(PrecursorIndex::new(precursors))
}
