//! The worker that holds the run and talks to the page.

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;

use futures_channel::mpsc::{UnboundedReceiver, UnboundedSender, unbounded};
use futures_util::{FutureExt, StreamExt};
use ionladder_core::pipeline::{Cancelled, Goal, Run};
use ionladder_core::store::{Source, Sources};
use ionladder_protocol::{
    Command, Envelope, Error, Event, Pace, Phase, decode, encode, post_to_parent,
};
use js_sys::{Array, Date};
use wasm_bindgen::prelude::*;

use super::blob::BlobSource;
use super::host::BrowserHost;
use super::memory;
use super::pool::{Pool, Signal};
use super::session::{Input, Session};

/// The least time between two reports to the page during a run, in milliseconds.
const REPORT_INTERVAL: f64 = 400.0;
/// A new activity is reported sooner, but not at once: many are over before their name could be read.
const NEWS_INTERVAL: f64 = 150.0;
/// A report and the page's questions about it go through all the spectra. So that they leave the workers fed, the next
/// waits so many times as long as they took, but no longer than this.
const WORK_FOR_SHOWING: f64 = 10.0;
const LONGEST_INTERVAL: f64 = 20_000.0;

thread_local! {
    static COORDINATOR: OnceCell<Rc<Coordinator>> = const { OnceCell::new() };
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Interruption {
    /// There are new files or settings.
    Restart,
    Cancel,
}

pub struct Coordinator {
    session: RefCell<Session>,
    interruption: Cell<Option<Interruption>>,
    /// Reading goes on through a restart, which would only have to read the file again.
    is_reading: Cell<bool>,
    last_report: Cell<f64>,
    /// The time spent on the last report, and on questions since.
    showing: Cell<f64>,
    has_news: Cell<bool>,
    starter: UnboundedSender<()>,
    pool_waker: UnboundedSender<Signal>,
}

/// Starts the pool, and waits for commands.
pub fn start(workers: usize) {
    memory::keep_peaks_outside();
    let pool = Pool::new(workers);
    let (starter, starts) = unbounded();
    let coordinator = Rc::new(Coordinator {
        session: RefCell::default(),
        interruption: Cell::new(None),
        is_reading: Cell::new(false),
        last_report: Cell::new(0.0),
        showing: Cell::new(0.0),
        has_news: Cell::new(false),
        starter,
        pool_waker: pool.waker(),
    });
    COORDINATOR.with(|cell| cell.set(coordinator.clone()).ok());
    wasm_bindgen_futures::spawn_local(async move { coordinator.drive(pool, starts).await });
}

/// # Errors
/// If the bytes are not a command.
pub fn receive(bytes: &[u8], files: &Array) -> Result<(), Error> {
    let command = decode(bytes)?;
    COORDINATOR.with(|cell| {
        cell.get()
            .map_or(Ok(()), |coordinator| coordinator.obey(command, files))
    })
}

fn post(event: &Event, attachment: &JsValue) {
    let bytes = encode(event).expect("an event can be encoded");
    post_to_parent(Envelope::Event {
        bytes: bytes.as_slice().into(),
        file: attachment.clone(),
    });
}

fn sources(inputs: &[Input]) -> Vec<&dyn Source> {
    inputs.iter().map(|input| &**input).collect()
}

impl Coordinator {
    fn obey(&self, command: Command, files: &Array) -> Result<(), Error> {
        let mut interruption = Interruption::Restart;
        let mut session = self.session.borrow_mut();
        match command {
            Command::Ask(number, question) => {
                let start = Date::now();
                let (answer, attachment) = session.answer(question)?;
                self.showing.update(|sum| sum + Date::now() - start);
                post(&Event::Answer(number, answer), &attachment);
                return Ok(());
            }
            Command::AddFiles { names, imposed } => {
                session.imposed = imposed;
                for (name, file) in names.into_iter().zip(files.iter()) {
                    let blob = file.unchecked_into();
                    session.arrivals.push(Rc::new(BlobSource { name, blob }));
                }
            }
            Command::AddExample(example) => session.wanted_example = Some(example),
            Command::SetEnzyme(file, enzyme) => session.samples.enzymes.push((file, enzyme)),
            Command::Remove(file) => session.removals.push(file),
            Command::SetSettings(settings) => session.settings = settings,
            Command::SetSample {
                file,
                sample,
                fraction,
            } => session.samples.edits.push((file, sample, fraction)),
            Command::Decide(choice) => session.choice = Some(choice),
            Command::Revert => post(&session.revert(), &JsValue::UNDEFINED),
            Command::Cancel => interruption = Interruption::Cancel,
            Command::Resume => {}
        }
        session.commands += 1;
        self.interruption.set(Some(interruption));
        if interruption == Interruption::Restart {
            session.phase = Phase::Running;
            self.starter.unbounded_send(()).ok();
        } else if session.phase != Phase::Running {
            drop(session);
            self.report();
        }
        self.pool_waker.unbounded_send(Signal::Wake).ok();
        Ok(())
    }

    async fn drive(&self, pool: Pool, mut starts: UnboundedReceiver<()>) {
        let host = BrowserHost::new(self, pool);
        while starts.next().await.is_some() {
            if self.interruption.get() != Some(Interruption::Restart) {
                // An earlier turn served this start, or it was cancelled before it began.
                if self.session.borrow().phase == Phase::Running {
                    self.rest(Phase::Stopped);
                }
                continue;
            }
            self.interruption.set(None);
            host.reset_pace();
            for event in self.session.borrow_mut().prepare() {
                post(&event, &JsValue::UNDEFINED);
            }
            self.report();
            let mut run = self.session.borrow().run.clone();
            let outcome = self.advance(&mut run, &host).await;
            let phase = match outcome {
                _ if self.interruption.get() == Some(Interruption::Restart) => Phase::Running,
                Err(Cancelled) => Phase::Stopped,
                Ok(()) if run.files().is_empty() => Phase::Waiting,
                Ok(()) => Phase::Done,
            };
            self.session.borrow_mut().run = run;
            self.rest(phase);
        }
    }

    async fn advance(&self, run: &mut Run, host: &BrowserHost<'_>) -> Result<(), Cancelled> {
        if self.session.borrow().is_frozen() {
            self.session.borrow_mut().samples.apply(run, true);
            return Ok(());
        }
        let unread = std::mem::take(&mut self.session.borrow_mut().unread);
        let held = run.files().len();
        self.is_reading.set(true);
        let outcome = run.read(&sources(&unread), host).boxed_local().await;
        self.is_reading.set(false);
        let (read, unread) = unread.split_at(run.files().len() - held);
        self.session.borrow_mut().unread = unread.to_vec();
        self.session.borrow_mut().inputs.extend_from_slice(read);
        self.session.borrow_mut().samples.apply(run, false);
        outcome?;
        if run.entries().is_empty() {
            return Ok(());
        }
        let databases = self.session.borrow().databases.clone();
        let inputs = self.session.borrow().inputs.clone();
        let databases = sources(&databases);
        let sources = Sources {
            databases: &databases,
            templates: &databases,
            inputs: &sources(&inputs),
        };
        run.advance(Goal::LAST, sources, host).await
    }

    fn rest(&self, phase: Phase) {
        let mut session = self.session.borrow_mut();
        (session.phase, session.pace) = (phase, None);
        if phase == Phase::Stopped {
            session.stop();
        }
        session.revision += 1;
        drop(session);
        self.report();
    }

    fn report(&self) {
        let start = Date::now();
        let status = Box::new(self.session.borrow().status());
        post(&Event::Status(status), &JsValue::UNDEFINED);
        self.last_report.set(Date::now());
        self.showing.set(Date::now() - start);
        self.has_news.set(false);
    }

    fn report_if_due(&self) {
        let interval = if self.has_news.get() {
            NEWS_INTERVAL
        } else {
            REPORT_INTERVAL
        };
        let interval = (WORK_FOR_SHOWING * self.showing.get()).clamp(interval, LONGEST_INTERVAL);
        if Date::now() - self.last_report.get() > interval {
            self.report();
        }
    }

    /// Whether the user has interrupted the run, or memory is running out.
    pub(super) fn must_stop(&self) -> bool {
        let is_interrupted = match self.interruption.get() {
            Some(Interruption::Restart) => !self.is_reading.get(),
            other => other.is_some(),
        };
        if is_interrupted || memory::has_room() {
            return is_interrupted;
        }
        let kept = match self.is_reading.get() {
            true => "A file that was not read to its end is left out.",
            false => "The results so far can be viewed and saved.",
        };
        self.fail(&format!(
            "The run has stopped, because this tab's memory is nearly full. {kept} Give it fewer spectra at a time, or use the command line."
        ));
        self.interruption.set(Some(Interruption::Cancel));
        true
    }

    pub(super) fn fail(&self, message: &str) {
        self.session.borrow_mut().errors.push(message.to_owned());
    }

    pub(super) fn show_pace(&self, pace: Pace) {
        let last = self.session.borrow_mut().pace.replace(pace);
        if last.is_none_or(|last| last.activity != pace.activity) {
            self.has_news.set(true);
        }
        self.report_if_due();
    }

    pub(super) fn show(&self, run: &Run) {
        self.session.borrow_mut().show(run);
        self.report_if_due();
    }
}
