//! The pool of workers, as the coordinator sees it.

use futures_channel::mpsc::{UnboundedReceiver, UnboundedSender, unbounded};
use futures_util::StreamExt;
use ionladder_core::pipeline::Crashed;
use js_sys::{Function, Uint8Array};
use wasm_bindgen::prelude::*;

use crate::schedule::{Frames, Schedule};

/// So many deaths without one finished batch between them mean that no job can succeed.
const MAX_DEATHS_IN_A_ROW: usize = 64;
/// Sequencing sends one small task again and again, so workers keep those prepared. Large ones are freed at once.
const MAX_KEPT_TASK_BYTES: usize = 16 << 10;

#[wasm_bindgen]
extern "C" {
    /// What `spawn` in `worker.js` returns.
    type Handle;

    #[wasm_bindgen(method)]
    fn start(this: &Handle, name: &str, task: Uint8Array);

    #[wasm_bindgen(method)]
    fn run(this: &Handle, batch: Uint8Array);

    #[wasm_bindgen(method)]
    fn stop(this: &Handle);
}

type Output<'a> = Result<&'a [u8], Crashed>;

pub enum Signal {
    /// A worker's number, and its outputs with the time they took; no outputs if it died.
    Reply(u32, Option<(Frames, f64)>),
    /// The run may have been interrupted.
    Wake,
}

pub enum Halt {
    Interrupted,
    WorkersKeepDying,
}

struct Worker {
    number: u32,
    handle: Handle,
    has_task: bool,
    _listener: Closure<dyn Fn(Option<Vec<u8>>, f64)>,
}

pub struct Pool {
    spawn: Function,
    /// A place is empty until it is needed again after its worker's death.
    workers: Vec<Option<Worker>>,
    spawned: u32,
    /// The last task's name and bytes, if it was small enough for the workers to keep.
    kept_task: Option<(String, Vec<u8>)>,
    sender: UnboundedSender<Signal>,
    signals: UnboundedReceiver<Signal>,
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.handle.stop();
    }
}

impl Pool {
    pub fn new(spawn: Function, size: usize) -> Self {
        let (sender, signals) = unbounded();
        let mut pool = Self {
            spawn,
            workers: Vec::new(),
            spawned: 0,
            kept_task: None,
            sender,
            signals,
        };
        pool.workers = (0..size.max(1)).map(|_| pool.spawn()).collect();
        pool
    }

    pub fn waker(&self) -> UnboundedSender<Signal> {
        self.sender.clone()
    }

    fn spawn(&mut self) -> Option<Worker> {
        self.spawned += 1;
        let (number, sender) = (self.spawned, self.sender.clone());
        let listener = Closure::new(move |outputs: Option<Vec<u8>>, milliseconds: f64| {
            let reply = outputs.map(|outputs| (Frames(outputs), milliseconds));
            sender.unbounded_send(Signal::Reply(number, reply)).ok();
        });
        let handle = self.spawn.call1(&JsValue::NULL, listener.as_ref()).ok()?;
        Some(Worker {
            number,
            handle: handle.unchecked_into(),
            has_task: false,
            _listener: listener,
        })
    }

    /// Runs encoded jobs of an encoded task, and passes on their outputs in order.
    pub async fn map(
        &mut self,
        (name, task): (&str, &[u8]),
        jobs: &mut dyn Iterator<Item = Vec<u8>>,
        done: &mut dyn FnMut(Output),
        is_interrupted: &dyn Fn() -> bool,
    ) -> Result<(), Halt> {
        let places = 0..self.workers.len();
        let mut schedule = Schedule::new(jobs, places.len());
        let kept = (task.len() <= MAX_KEPT_TASK_BYTES).then(|| (name.to_owned(), task.to_vec()));
        if kept.is_none() || kept != self.kept_task {
            (self.workers.iter_mut().flatten()).for_each(|worker| worker.has_task = false);
        }
        self.kept_task = kept;
        let mut deaths = 0;
        let outcome = 'run: loop {
            if is_interrupted() {
                break Err(Halt::Interrupted);
            }
            while let Some((place, batch)) = schedule.assign() {
                if self.workers[place].is_none() {
                    self.workers[place] = self.spawn();
                }
                let Some(worker) = &mut self.workers[place] else {
                    break 'run Err(Halt::WorkersKeepDying);
                };
                if !std::mem::replace(&mut worker.has_task, true) {
                    worker.handle.start(name, task.into());
                }
                worker.handle.run(batch.into());
            }
            if !places.clone().any(|place| schedule.is_busy(place)) {
                break Ok(());
            }
            let Some(Signal::Reply(number, reply)) = self.signals.next().await else {
                continue;
            };
            let is_sender = |worker: &Option<Worker>| {
                worker
                    .as_ref()
                    .is_some_and(|worker| worker.number == number)
            };
            match (self.workers.iter().position(is_sender), reply) {
                (None, _) => {}
                (Some(place), Some((outputs, milliseconds))) => {
                    deaths = 0;
                    schedule.finish(place, outputs, milliseconds);
                }
                (Some(place), None) => {
                    self.workers[place] = None;
                    schedule.bury(place);
                    deaths += 1;
                    if deaths > MAX_DEATHS_IN_A_ROW + places.len() {
                        break Err(Halt::WorkersKeepDying);
                    }
                }
            }
            schedule.deliver(&mut *done);
        };
        for place in places {
            match &self.workers[place] {
                // Stopping a worker is the only way to stop its batch.
                _ if schedule.is_busy(place) => self.workers[place] = None,
                Some(worker) if self.kept_task.is_none() => {
                    worker.handle.start("", [].as_slice().into())
                }
                _ => {}
            }
        }
        outcome
    }
}
