//! Long work that is not a task, in pieces between which the host can attend to other things.

use std::ops::Range;

use super::{Activity, Cancelled, Host, Progress};
use crate::io::{Monitor, Problem, Scan, ScanReader};
use crate::store::{self, Source};

/// How many spectra are gone through between two pauses.
pub const BETWEEN_PAUSES: usize = 512;

/// Calls `find` for each of `count` places, reporting progress, and gathers what it finds.
pub async fn gather<T: Send>(
    activity: Activity,
    count: usize,
    host: &impl Host,
    find: impl Fn(usize) -> Vec<T> + Sync,
) -> Result<Vec<T>, Cancelled> {
    gather_in_runs(activity, (count, 1), host, |places| find(places.start)).await
}

/// The same, for runs of `length` places, which must divide [`BETWEEN_PAUSES`].
pub async fn gather_in_runs<T: Send>(
    activity: Activity,
    (count, length): (usize, usize),
    host: &impl Host,
    find: impl Fn(Range<usize>) -> Vec<T> + Sync,
) -> Result<Vec<T>, Cancelled> {
    let find = |run: usize| find(run * length..count.min((run + 1) * length));
    let mut found = Vec::new();
    for start in (0..count).step_by(BETWEEN_PAUSES) {
        host.progress(Progress {
            activity,
            done: start as u64,
            total: count as u64,
        });
        host.pause().await?;
        let runs = start / length..count.min(start + BETWEEN_PAUSES).div_ceil(length);
        found.extend(host.spread(runs, &find).into_iter().flatten());
    }
    Ok(found)
}

/// The scans of a file that is streamed again, with progress and pauses.
pub struct ScanStream<'a, H> {
    /// The problem, once one has ended the stream.
    reader: Result<(ScanReader<'a>, Monitor), Problem>,
    progress: Progress,
    host: &'a H,
}

impl<'a, H: Host> ScanStream<'a, H> {
    const BYTES_BETWEEN_PAUSES: u64 = 1 << 21;

    pub fn new(source: &'a dyn Source, levels: &[u8], activity: Activity, host: &'a H) -> Self {
        Self {
            reader: store::scans(source, levels),
            progress: Progress {
                activity,
                done: 0,
                total: source.size(),
            },
            host,
        }
    }

    pub async fn next(&mut self) -> Result<Option<Scan>, Cancelled> {
        let Ok((reader, monitor)) = &mut self.reader else {
            return Ok(None);
        };
        let done = monitor.bytes_read().min(self.progress.total);
        if done > self.progress.done + Self::BYTES_BETWEEN_PAUSES {
            self.progress.done = done;
            self.host.progress(self.progress);
            self.host.pause().await?;
        }
        Ok(reader.next().transpose().unwrap_or_else(|problem| {
            self.reader = Err(problem);
            None
        }))
    }

    /// What ended it early.
    pub fn problem(self) -> Option<Problem> {
        self.reader.err()
    }
}
