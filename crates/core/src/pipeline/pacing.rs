//! Long work that is not a task, in pieces between which the host can attend to other things.

use super::{Activity, Cancelled, Host, Progress};

/// How many spectra are gone through between two pauses.
pub const BETWEEN_PAUSES: usize = 512;

/// Calls `find` for each of `count` places, reporting progress, and gathers what it finds.
pub async fn gather<T: Send>(
    activity: Activity,
    count: usize,
    host: &impl Host,
    find: impl Fn(usize) -> Vec<T> + Sync,
) -> Result<Vec<T>, Cancelled> {
    let mut found = Vec::new();
    for start in (0..count).step_by(BETWEEN_PAUSES) {
        host.progress(Progress {
            activity,
            done: start as u64,
            total: count as u64,
        });
        host.pause().await?;
        let places = start..count.min(start + BETWEEN_PAUSES);
        found.extend(host.spread(places, &find).into_iter().flatten());
    }
    Ok(found)
}
