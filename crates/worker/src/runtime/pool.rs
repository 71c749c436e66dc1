//! The pool of workers, as the coordinator sees it.

use futures_channel::mpsc::{UnboundedReceiver, UnboundedSender, unbounded};
use futures_util::StreamExt;
use ionladder_core::pipeline::Crashed;
use ionladder_protocol::{Envelope, Role, WorkerHandle};

use super::{locks, scope};
use crate::schedule::{Frames, Schedule};

/// So many deaths without one finished batch between them mean that no job can succeed.
const MAX_DEATHS_IN_A_ROW: usize = 64;
/// Sequencing sends one small task again and again, so workers keep those prepared. Large ones are freed at once.
const MAX_KEPT_TASK_BYTES: usize = 16 << 10;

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
    handle: WorkerHandle,
    has_task: bool,
}

pub struct Pool {
    /// A place is empty until it is needed again after its worker's death.
    workers: Vec<Option<Worker>>,
    spawned: u32,
    /// The last task's name and bytes, if it was small enough for the workers to keep.
    kept_task: Option<(String, Vec<u8>)>,
    sender: UnboundedSender<Signal>,
    signals: UnboundedReceiver<Signal>,
}

impl Pool {
    pub fn new(size: usize) -> Self {
        let (sender, signals) = unbounded();
        let mut pool = Self {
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
        let reply = move |outputs| {
            sender.unbounded_send(Signal::Reply(number, outputs)).ok();
        };
        // The name is also that of its lock, and all of a site's tabs share their locks.
        let name = format!("pool-{}", js_sys::Math::random());
        let receive = {
            let (reply, lock) = (reply.clone(), name.clone());
            move |envelope| match envelope {
                Envelope::Outputs {
                    bytes,
                    milliseconds,
                } => reply(Some((Frames(bytes.to_vec()), milliseconds))),
                Envelope::Locked => {
                    let reply = reply.clone();
                    locks::when_free(&lock, move || reply(None));
                }
                other => unreachable!("a worker of the pool sent {other:?}"),
            }
        };
        let script = scope().location().href();
        let handle = WorkerHandle::spawn(&script, &name, receive, move || reply(None)).ok()?;
        handle.post(Envelope::Start {
            module: wasm_bindgen::module(),
            role: Role::Pool {
                is_first: number == 1,
            },
        });
        Some(Worker {
            number,
            handle,
            has_task: false,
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
                    worker.handle.post(Envelope::Task {
                        name: name.to_owned(),
                        bytes: task.into(),
                    });
                }
                worker.handle.post(Envelope::Batch {
                    bytes: batch.into(),
                });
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
                Some(worker) if self.kept_task.is_none() => worker.handle.post(Envelope::EndTask),
                _ => {}
            }
        }
        outcome
    }
}
