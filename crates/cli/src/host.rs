//! Runs the pipeline's jobs on rayon, and shows its progress.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc;

use indicatif::{ProgressBar, ProgressStyle};
use ionladder_core::pipeline::{Activity, Cancelled, Crashed, Host, Progress, Task};
use rayon::{ThreadPool, ThreadPoolBuildError, ThreadPoolBuilder};

pub struct ThreadHost {
    /// With one thread there is no pool: the caller does the work between drawing jobs.
    pool: Option<ThreadPool>,
    bar: ProgressBar,
    activity: Cell<Option<Activity>>,
}

impl ThreadHost {
    /// Without a number of threads, it takes one for each core. The bar shows only on a terminal.
    pub fn new(threads: Option<usize>, quiet: bool) -> Result<Self, ThreadPoolBuildError> {
        let pool = ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0));
        let bar = if quiet {
            ProgressBar::hidden()
        } else {
            ProgressBar::no_length()
        };
        let style = ProgressStyle::with_template("{msg:24} {wide_bar} {percent:>3}%  {eta} left");
        Ok(Self {
            pool: (threads != Some(1)).then(|| pool.build()).transpose()?,
            bar: bar.with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar())),
            activity: Cell::new(None),
        })
    }

    /// Makes way for messages.
    pub fn clear_progress(&self) {
        self.bar.finish_and_clear();
        self.activity.set(None);
    }
}

/// A job that panics costs its own output, not the run.
fn work<T: Task>(prepared: &T::Prepared, job: T::Job) -> Result<T::Output, Crashed> {
    catch_unwind(AssertUnwindSafe(|| T::work(prepared, job))).map_err(|_| Crashed)
}

/// How many jobs may be under way or waiting for an earlier one: few enough to bound memory, and enough that one slow
/// job does not leave the other threads idle.
fn most_ahead(threads: usize) -> usize {
    4 * threads + 32
}

impl Host for ThreadHost {
    async fn map<T: Task>(
        &self,
        task: T,
        jobs: impl Iterator<Item = T::Job>,
        mut done: impl FnMut(Result<T::Output, Crashed>),
    ) -> Result<(), Cancelled> {
        let prepared = &task.prepare();
        let Some(pool) = &self.pool else {
            jobs.for_each(|job| done(work::<T>(prepared, job)));
            return Ok(());
        };
        let most_ahead = most_ahead(pool.current_num_threads());
        let (sender, receiver) = mpsc::channel();
        let mut jobs = jobs.fuse();
        let (mut started, mut passed_on) = (0, 0);
        let mut waiting = BTreeMap::new();
        pool.in_place_scope_fifo(|scope| {
            loop {
                for job in jobs.by_ref().take(most_ahead - (started - passed_on)) {
                    let sender = sender.clone();
                    scope.spawn_fifo(move |_| {
                        drop(sender.send((started, work::<T>(prepared, job))))
                    });
                    started += 1;
                }
                if passed_on == started {
                    break;
                }
                waiting.extend(receiver.recv());
                while let Some(output) = waiting.remove(&passed_on) {
                    done(output);
                    passed_on += 1;
                }
            }
        });
        Ok(())
    }

    fn progress(&self, progress: Progress) {
        if self.activity.replace(Some(progress.activity)) != Some(progress.activity) {
            self.bar.reset();
            self.bar.set_message(progress.activity.label());
        }
        self.bar.set_length(progress.total);
        self.bar.set_position(progress.done);
    }
}

#[cfg(test)]
mod tests {
    use serde::{Deserialize, Serialize};

    use super::*;

    #[derive(Serialize, Deserialize)]
    struct Halve;

    impl Task for Halve {
        const NAME: &'static str = "halve";
        type Prepared = ();
        type Job = u32;
        type Output = u32;

        fn prepare(self) {}

        fn work((): &(), job: u32) -> u32 {
            assert_ne!(job, 7, "this job is meant to panic");
            job / 2
        }
    }

    #[test]
    fn outputs_come_in_order_and_a_panic_costs_only_its_own() {
        let expected = Vec::from_iter((0..100).map(|job| (job != 7).then_some(job / 2)));
        for (threads, most_drawn_ahead) in [(1, 1), (3, 44)] {
            let host = ThreadHost::new(Some(threads), true).unwrap();
            let (drawn, mut outputs) = (Cell::new(0), Vec::new());
            let jobs = (0..100).inspect(|_| drawn.update(|count| count + 1));
            let keep = |output: Result<u32, Crashed>| {
                assert!(drawn.get() - outputs.len() <= most_drawn_ahead);
                outputs.push(output.ok());
            };
            pollster::block_on(host.map(Halve, jobs, keep)).unwrap();
            assert_eq!(outputs, expected);
        }
    }
}
