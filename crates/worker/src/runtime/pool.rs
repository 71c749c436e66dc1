//! The pool of workers, as the coordinator sees it.

use futures_channel::mpsc::{UnboundedReceiver, UnboundedSender, unbounded};
use futures_util::StreamExt;
use ionladder_engine::pipeline::Crashed;
use js_sys::{Function, Uint8Array};
use wasm_bindgen::prelude::*;

use crate::schedule::{Frames, Schedule};

/// So many deaths without one finished batch between them mean that no job can succeed.
const MAX_DEATHS_IN_A_ROW: usize = 64;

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
    _listener: Closure<dyn Fn(Option<Vec<u8>>, f64)>,
}

pub struct Pool {
    spawn: Function,
    /// A place is empty until it is needed again after its worker's death.
    workers: Vec<Option<Worker>>,
    spawned: u32,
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
            _listener: listener,
        })
    }

    /// Runs encoded jobs of an encoded task, and passes on their outputs in order.
    pub async fn map(
        &mut self,
        (name, task): (&str, &[u8]),
        jobs: &mut dyn Iterator<Item = Vec<u8>>,
        done: &mut dyn FnMut(Result<&[u8], Crashed>),
        is_interrupted: &dyn Fn() -> bool,
    ) -> Result<(), Halt> {
        let places = 0..self.workers.len();
        let mut schedule = Schedule::new(jobs, places.len());
        // For each place, the number of the worker that has been sent the task.
        let mut prepared = vec![0; places.len()];
        let mut deaths = 0;
        let outcome = 'run: loop {
            if is_interrupted() {
                break Err(Halt::Interrupted);
            }
            while let Some((place, batch)) = schedule.assign() {
                if self.workers[place].is_none() {
                    self.workers[place] = self.spawn();
                }
                let Some(Worker { number, handle, .. }) = &self.workers[place] else {
                    break 'run Err(Halt::WorkersKeepDying);
                };
                if std::mem::replace(&mut prepared[place], *number) != *number {
                    handle.start(name, task.into());
                }
                handle.run(batch.into());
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
                Some(worker) if !schedule.is_busy(place) => {
                    worker.handle.start("", [].as_slice().into())
                }
                _ => self.workers[place] = None,
            }
        }
        outcome
    }
}
