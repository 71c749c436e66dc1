//! What the pipeline needs from whoever runs it: bytes, workers, and an ear for progress.

use std::io::Read;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::Run;

/// An input file, which can be streamed from its start any number of times.
pub trait Source {
    /// The name to show and to write in tables.
    fn name(&self) -> &str;

    /// The size in bytes, as stored.
    fn size(&self) -> u64;

    /// Starts a stream of its bytes.
    ///
    /// # Errors
    /// If the file cannot be opened.
    fn open(&self) -> std::io::Result<Box<dyn Read + '_>>;
}

/// A file that is already in memory.
#[derive(Debug, Clone)]
pub struct MemorySource {
    /// The name to show and to write in tables.
    pub name: String,
    /// The file's content.
    pub bytes: Vec<u8>,
}

impl Source for MemorySource {
    fn name(&self) -> &str {
        &self.name
    }

    fn size(&self) -> u64 {
        self.bytes.len() as u64
    }

    fn open(&self) -> std::io::Result<Box<dyn Read + '_>> {
        Ok(Box::new(self.bytes.as_slice()))
    }
}

/// Work that splits into independent jobs. The value itself is what all jobs share; it reaches each worker once.
pub trait Task: Serialize + DeserializeOwned + 'static {
    /// Tells a worker which task its bytes hold; see [`super::remote`].
    const NAME: &'static str;
    /// What a worker builds from the task before its first job: an index, say.
    type Prepared: Sync + 'static;
    type Job: Serialize + DeserializeOwned + Send;
    type Output: Serialize + DeserializeOwned + Send;

    fn prepare(self) -> Self::Prepared;

    fn work(prepared: &Self::Prepared, job: Self::Job) -> Self::Output;
}

/// The user stopped the run.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("the run was cancelled")]
pub struct Cancelled;

/// A job killed its worker, and killed the next one too when tried alone.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Crashed;

/// What the pipeline is busy with, in order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Activity {
    Reading,
    Calibrating,
    Grouping,
    Sequencing,
    Pairing,
    Correcting,
    TagSearch,
    DatabaseSearch,
    Inference,
}

impl Activity {
    pub fn label(self) -> &'static str {
        match self {
            Activity::Reading => "Reading",
            Activity::Calibrating => "Estimating accuracy",
            Activity::Grouping => "Grouping spectra",
            Activity::Sequencing => "Sequencing",
            Activity::Pairing => "Finding overlaps",
            Activity::Correcting => "Correcting reads",
            Activity::TagSearch => "Searching tags",
            Activity::DatabaseSearch => "Searching the database",
            Activity::Inference => "Inferring proteins",
        }
    }
}

/// `done` and `total` are in the activity's own unit: bytes of a file, or spectra.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Progress {
    pub activity: Activity,
    pub done: u64,
    pub total: u64,
}

#[allow(
    async_fn_in_trait,
    reason = "a run stays on one thread, so its futures need not be Send"
)]
pub trait Host {
    /// Runs every job, drawing only a bounded number ahead, and passes the outputs to `done` in the order of the jobs.
    async fn map<T: Task>(
        &self,
        task: T,
        jobs: impl Iterator<Item = T::Job>,
        done: impl FnMut(Result<T::Output, Crashed>),
    ) -> Result<(), Cancelled>;

    /// Called between pieces of long work that is not a [`Task`], so that the host can attend to other things.
    async fn pause(&self) -> Result<(), Cancelled> {
        Ok(())
    }

    /// Called often; the host thins the calls.
    fn progress(&self, _progress: Progress) {}

    /// These entries are new, or have new results. `run` is consistent and can be shown.
    fn changed(&self, _run: &Run, _entries: &[usize]) {}
}

/// Runs every job on the calling thread.
#[derive(Debug, Clone, Copy, Default)]
pub struct SerialHost;

impl Host for SerialHost {
    async fn map<T: Task>(
        &self,
        task: T,
        jobs: impl Iterator<Item = T::Job>,
        mut done: impl FnMut(Result<T::Output, Crashed>),
    ) -> Result<(), Cancelled> {
        let prepared = task.prepare();
        jobs.for_each(|job| done(Ok(T::work(&prepared, job))));
        Ok(())
    }
}
