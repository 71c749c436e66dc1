//! The line to the coordinating worker.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::rc::Rc;

use futures_channel::oneshot;
use ionladder_protocol::{Command, Envelope, Event, Question, Role, WorkerHandle, decode, encode};
use leptos::prelude::{document, window};
use wasm_bindgen::JsValue;
use web_sys::Blob;

/// More workers than this cost memory and gain little, since one coordinator feeds them all.
const MAX_WORKERS: f64 = 16.0;
const FAILURE: &str = "The engine has stopped: it could not be loaded, or it ran out of memory. Choose New run and try fewer files, or use the command line.";

/// An encoded answer, and the file that came with it.
type Answer = (Vec<u8>, JsValue);

thread_local! {
    static LINE: RefCell<Option<WorkerHandle>> = const { RefCell::new(None) };
    static ASKED: Cell<u32> = const { Cell::new(0) };
    static WAITING: RefCell<BTreeMap<u32, oneshot::Sender<Answer>>> = const { RefCell::new(BTreeMap::new()) };
}

/// Ends the last coordinator and starts another. `listen` gets its events, or the news of its end.
pub fn start(listen: impl Fn(Result<Event, String>) + 'static) {
    LINE.take();
    WAITING.take();
    let script = document().get_element_by_id("worker-script");
    let address = script
        .and_then(|meta| meta.get_attribute("content"))
        .unwrap_or_default();
    let listen = Rc::new(listen);
    let fail = {
        let listen = listen.clone();
        move || listen(Err(FAILURE.to_owned()))
    };
    let receive = move |envelope| {
        let Envelope::Event { bytes, file } = envelope else {
            unreachable!("the coordinator sends only events");
        };
        match decode(&bytes.to_vec()) {
            Ok(Event::Answer(number, bytes)) => {
                if let Some(asker) = WAITING.with_borrow_mut(|waiting| waiting.remove(&number)) {
                    asker.send((bytes, file)).ok();
                }
            }
            event => listen(event.map_err(|error| error.to_string())),
        }
    };
    let Ok(worker) = WorkerHandle::spawn(&address, "coordinator", receive, fail.clone()) else {
        return fail();
    };
    let cores = window().navigator().hardware_concurrency();
    worker.post(Envelope::Start {
        module: JsValue::UNDEFINED,
        role: Role::Coordinator {
            workers: cores.clamp(1.0, MAX_WORKERS) as usize,
        },
    });
    LINE.set(Some(worker));
}

pub fn send(command: &Command, files: &[Blob]) {
    let bytes = encode(command).expect("a command can be encoded");
    LINE.with_borrow(|line| {
        if let Some(worker) = line {
            worker.post(Envelope::Command {
                bytes: bytes.as_slice().into(),
                files: files.iter().collect(),
            });
        }
    });
}

/// `None` if the coordinator is replaced before it answers.
pub async fn ask(question: Question) -> Option<Answer> {
    let number = ASKED.replace(ASKED.get() + 1);
    let (sender, answer) = oneshot::channel();
    WAITING.with_borrow_mut(|waiting| waiting.insert(number, sender));
    send(&Command::Ask(number, question), &[]);
    answer.await.ok()
}
