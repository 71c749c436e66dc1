//! The pipeline's host in the browser.

use std::cell::{Cell, RefCell};

use futures_channel::oneshot;
use gloo::events::EventListener;
use ionladder_core::pipeline::{Cancelled, Crashed, Host, Progress, Run, Task, remote};
use ionladder_protocol::Pace;
use js_sys::Date;
use wasm_bindgen::UnwrapThrowExt;
use web_sys::MessageChannel;

use super::coordinator::Coordinator;
use super::pool::{Halt, Pool};

/// How long the page may be kept waiting for an answer, in milliseconds.
const PATIENCE: f64 = 30.0;

pub struct BrowserHost<'a> {
    coordinator: &'a Coordinator,
    /// Taken out while it works, so that no borrow is held across an await.
    pool: RefCell<Option<Pool>>,
    channel: MessageChannel,
    last_pause: Cell<f64>,
    /// When the current piece of work was first reported, and that report.
    started: Cell<Option<(f64, Progress)>>,
}

impl<'a> BrowserHost<'a> {
    pub fn new(coordinator: &'a Coordinator, pool: Pool) -> Self {
        Self {
            coordinator,
            pool: RefCell::new(Some(pool)),
            channel: MessageChannel::new().unwrap_throw(),
            last_pause: Cell::new(0.0),
            started: Cell::new(None),
        }
    }

    pub fn reset_pace(&self) {
        self.started.set(None);
    }
}

impl Host for BrowserHost<'_> {
    async fn map<T: Task>(
        &self,
        task: T,
        jobs: impl Iterator<Item = T::Job>,
        mut done: impl FnMut(Result<T::Output, Crashed>),
    ) -> Result<(), Cancelled> {
        let encoded = remote::encode(&task).expect("a task can be encoded");
        drop(task);
        let mut jobs = jobs.map(|job| remote::encode(&job).expect("a job can be encoded"));
        let mut decode = |output: Result<&[u8], Crashed>| {
            done(output.and_then(|bytes| remote::decode(bytes).map_err(|_| Crashed)));
        };
        let mut pool = self.pool.take().expect("tasks run one at a time");
        let is_interrupted = || self.coordinator.must_stop();
        let outcome =
            (pool.map((T::NAME, &encoded), &mut jobs, &mut decode, &is_interrupted)).await;
        self.pool.replace(Some(pool));
        if matches!(outcome, Err(Halt::WorkersKeepDying)) {
            self.coordinator.fail(
                "The workers keep stopping, most likely for lack of memory. Close other tabs and resume, or use the command line.",
            );
        }
        outcome.map_err(|_| Cancelled)
    }

    async fn pause(&self) -> Result<(), Cancelled> {
        if Date::now() - self.last_pause.get() > PATIENCE {
            // A message to ourselves queues behind those of the page, and unlike a timer is never throttled.
            let ((sender, turn), port) = (oneshot::channel(), self.channel.port1());
            let _listener = EventListener::once(&port, "message", move |_| {
                sender.send(()).ok();
            });
            port.start();
            self.channel.port2().post_message(&0.into()).unwrap_throw();
            turn.await.ok();
            self.last_pause.set(Date::now());
        }
        if self.coordinator.must_stop() {
            return Err(Cancelled);
        }
        Ok(())
    }

    fn progress(&self, progress: Progress) {
        let now = Date::now();
        let continues = |(_, first): &(f64, Progress)| {
            (first.activity, first.total) == (progress.activity, progress.total)
                && first.done <= progress.done
        };
        let (since, first) = self
            .started
            .get()
            .filter(continues)
            .unwrap_or((now, progress));
        self.started.set(Some((since, first)));
        let (seconds, advanced) = ((now - since) / 1e3, (progress.done - first.done) as f64);
        let left = progress.total.saturating_sub(progress.done) as f64;
        self.coordinator.show_pace(Pace {
            activity: progress.activity,
            done: (progress.done as f64 / progress.total.max(1) as f64).min(1.0),
            seconds_left: (seconds > 0.5 && advanced > 0.0).then(|| seconds * left / advanced),
        });
    }

    fn changed(&self, run: &Run) {
        self.coordinator.show(run);
    }
}
