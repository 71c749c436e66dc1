//! Threads, progress and cancelling: the pipeline's host outside the page.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::pin::pin;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};
use std::task::{Context, Poll, Waker};

use ionladder_core::pipeline::{self, Cancelled, Crashed, Host, Task};
use ionladder_core::score::Models;
use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::Error;

/// How work is done: on how many threads, who hears of its progress, and when it stops. It never changes the results.
///
/// The closures are called on the calling thread, and often, so they should be quick.
///
/// ```
/// use std::sync::atomic::{AtomicBool, Ordering};
/// use ionladder_engine::{Analysis, Control, MemorySource, Stage};
///
/// # let bytes = include_bytes!("../examples/simulated.mgf").to_vec();
/// let file = MemorySource { name: "simulated.mgf".to_owned(), bytes };
/// let stop = AtomicBool::new(false); // Any thread may set it.
/// let control = Control::new()
///     .threads(2)?
///     .on_progress(|now| eprintln!("{}: {} of {}", now.activity(), now.done(), now.total()))
///     .cancel_if(|| stop.load(Ordering::Relaxed));
/// let mut analysis = Analysis::default();
/// analysis.add_all(&[&file], &control)?;
///
/// stop.store(true, Ordering::Relaxed);
/// assert!(analysis.run(Stage::Correction, &[], &control).unwrap_err().is_cancelled());
/// assert!(!analysis.has_finished(Stage::Correction));
///
/// stop.store(false, Ordering::Relaxed);
/// analysis.run(Stage::Correction, &[], &control)?;
/// assert!(analysis.has_finished(Stage::Correction));
/// # Ok::<(), ionladder_engine::Error>(())
/// ```
#[derive(Default)]
#[must_use]
pub struct Control<'a> {
    /// With one thread there is no pool: the caller does the work between drawing jobs.
    pool: Option<ThreadPool>,
    listener: Option<Box<Listener<'a>>>,
    is_cancelled: Option<Box<dyn Fn() -> bool + 'a>>,
}

type Listener<'a> = dyn Fn(&Progress) + 'a;

impl<'a> Control<'a> {
    /// All work on the calling thread, silently, and to its end.
    pub fn new() -> Self {
        Self::default()
    }

    /// Works on so many threads, which last as long as this value. 0 is one for each core, and 1 the calling thread.
    ///
    /// # Errors
    /// If the threads cannot be started, as in a browser.
    pub fn threads(mut self, count: usize) -> Result<Self, Error> {
        let pool = (count != 1).then(|| ThreadPoolBuilder::new().num_threads(count).build());
        self.pool = (pool.transpose())
            .map_err(|error| Error::new(format!("the threads cannot be started: {error}")))?;
        Ok(self)
    }

    /// Tells `listener` how far the work is.
    pub fn on_progress(mut self, listener: impl Fn(&Progress) + 'a) -> Self {
        self.listener = Some(Box::new(listener));
        self
    }

    /// Asks between pieces of work whether to stop. The pieces under way are waited for, and the method that was at
    /// work returns an error that [`is_cancelled`](Error::is_cancelled).
    pub fn cancel_if(mut self, is_cancelled: impl Fn() -> bool + 'a) -> Self {
        self.is_cancelled = Some(Box::new(is_cancelled));
        self
    }

    fn go_on(&self) -> Result<(), Cancelled> {
        match &self.is_cancelled {
            Some(is_cancelled) if is_cancelled() => Err(Cancelled),
            _ => Ok(()),
        }
    }

    fn map<T: Task>(
        &self,
        task: T,
        models: &Arc<Models>,
        mut jobs: impl Iterator<Item = T::Job>,
        mut done: impl FnMut(Result<T::Output, Crashed>),
    ) -> Result<(), Cancelled> {
        self.go_on()?;
        let prepared = &task.prepare(models);
        let Some(pool) = &self.pool else {
            return jobs.try_for_each(|job| {
                done(work::<T>(prepared, job));
                self.go_on()
            });
        };
        let most_ahead = most_ahead::<T>(pool.current_num_threads());
        let is_stopped = &AtomicBool::new(false);
        let (sender, receiver) = mpsc::channel();
        let mut jobs = jobs.fuse();
        let (mut started, mut passed_on) = (0, 0);
        let mut waiting = BTreeMap::new();
        pool.in_place_scope_fifo(|scope| {
            loop {
                for job in jobs.by_ref().take(most_ahead - (started - passed_on)) {
                    let sender = sender.clone();
                    scope.spawn_fifo(move |_| {
                        if !is_stopped.load(Ordering::Relaxed) {
                            drop(sender.send((started, work::<T>(prepared, job))));
                        }
                    });
                    started += 1;
                }
                if passed_on == started {
                    return Ok(());
                }
                waiting.extend(receiver.recv());
                while let Some(output) = waiting.remove(&passed_on) {
                    done(output);
                    passed_on += 1;
                }
                (self.go_on()).inspect_err(|_| is_stopped.store(true, Ordering::Relaxed))?;
            }
        })
    }
}

impl fmt::Debug for Control<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let threads = (self.pool.as_ref()).map_or(1, ThreadPool::current_num_threads);
        (f.debug_struct("Control").field("threads", &threads)).finish_non_exhaustive()
    }
}

/// How far one activity is. A stage has several, and each counts in its own unit, such as bytes or spectra.
#[derive(Debug, Clone)]
pub struct Progress(pipeline::Progress);

impl Progress {
    /// A few words to show, like "Searching the database".
    pub fn activity(&self) -> &str {
        self.0.activity.label()
    }

    /// How much of the activity is done.
    pub fn done(&self) -> u64 {
        self.0.done
    }

    /// How much there is to do.
    pub fn total(&self) -> u64 {
        self.0.total
    }
}

/// A job that panics costs its own output, not the run.
fn work<T: Task>(prepared: &T::Prepared, job: T::Job) -> Result<T::Output, Crashed> {
    catch_unwind(AssertUnwindSafe(|| T::work(prepared, job))).map_err(|_| Crashed)
}

/// How many jobs may be under way or waiting for an earlier one: few enough to bound memory, and enough that one slow
/// job does not leave the other threads idle.
fn most_ahead<T: Task>(threads: usize) -> usize {
    if T::HAS_LONG_JOBS {
        2 * threads
    } else {
        4 * threads + 32
    }
}

/// A type of its own, so that [`Host`] stays out of the public interface.
pub(crate) struct BlockingHost<'a>(pub &'a Control<'a>);

impl Host for BlockingHost<'_> {
    async fn map<T: Task>(
        &self,
        task: T,
        jobs: impl Iterator<Item = T::Job>,
        done: impl FnMut(Result<T::Output, Crashed>),
    ) -> Result<(), Cancelled> {
        self.0.map(task, self.models(), jobs, done)
    }

    fn spread<T: Send>(&self, places: Range<usize>, work: &(impl Fn(usize) -> T + Sync)) -> Vec<T> {
        match &self.0.pool {
            Some(pool) => pool.install(|| places.into_par_iter().map(work).collect()),
            None => places.map(work).collect(),
        }
    }

    async fn pause(&self) -> Result<(), Cancelled> {
        self.0.go_on()
    }

    fn progress(&self, progress: pipeline::Progress) {
        if let Some(listener) = &self.0.listener {
            listener(&Progress(progress));
        }
    }
}

/// A [`BlockingHost`] never yields, so its work is done at the first poll.
pub(crate) fn complete(work: impl Future<Output = Result<(), Cancelled>>) -> Result<(), Error> {
    match pin!(work).poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(outcome) => outcome.map_err(Error::cancelled),
        Poll::Pending => unreachable!("the pipeline waits only for its host"),
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use serde::{Deserialize, Serialize};

    use super::*;

    #[derive(Serialize, Deserialize)]
    struct Halve;

    impl Task for Halve {
        const NAME: &'static str = "halve";
        type Prepared = ();
        type Job = u32;
        type Output = u32;

        fn prepare(self, _: &Arc<Models>) {}

        fn work((): &(), job: u32) -> u32 {
            assert_ne!(job, 7, "this job is meant to panic");
            job / 2
        }
    }

    #[test]
    fn outputs_come_in_order_and_a_panic_costs_only_its_own() {
        let expected = Vec::from_iter((0..100).map(|job| (job != 7).then_some(job / 2)));
        for (threads, most_drawn_ahead) in [(1, 1), (3, 44)] {
            let control = Control::new().threads(threads).unwrap();
            let (drawn, mut outputs) = (Cell::new(0), Vec::new());
            let jobs = (0..100).inspect(|_| drawn.update(|count| count + 1));
            let keep = |output: Result<u32, Crashed>| {
                assert!(drawn.get() - outputs.len() <= most_drawn_ahead);
                outputs.push(output.ok());
            };
            control.map(Halve, Models::shipped(), jobs, keep).unwrap();
            assert_eq!(outputs, expected);
        }
    }

    #[test]
    fn no_job_is_drawn_after_cancelling() {
        for (threads, most_drawn) in [(1, 11), (3, 54)] {
            let (drawn, passed_on) = (Cell::new(0), Cell::new(0));
            let control = Control::new().threads(threads).unwrap();
            let control = control.cancel_if(|| passed_on.get() >= 10);
            let jobs = (100..1000).inspect(|_| drawn.update(|count| count + 1));
            let outcome = control.map(Halve, Models::shipped(), jobs, |_| {
                passed_on.update(|count| count + 1)
            });
            assert_eq!(outcome, Err(Cancelled));
            assert!(drawn.get() <= most_drawn, "{drawn:?}");
        }
    }
}
