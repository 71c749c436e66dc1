//! The line to the coordinating worker.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::rc::Rc;

use futures_channel::oneshot;
use ionladder_protocol::{Command, Event, Question};
use ionladder_protocol::{decode, encode};
use js_sys::{Array, Object, Reflect, Uint8Array};
use leptos::prelude::{document, window};
use wasm_bindgen::prelude::*;
use web_sys::{Blob, MessageEvent, Worker, WorkerOptions, WorkerType};

/// More workers than this cost memory and gain little, since one coordinator feeds them all.
const MAX_WORKERS: f64 = 16.0;
const FAILURE: &str = "The engine has stopped: it could not be loaded, or it ran out of memory. Choose New run and try fewer files, or use the command line.";

/// An encoded answer, and the file that came with it.
type Answer = (Vec<u8>, JsValue);

struct Line {
    worker: Worker,
    _listeners: [Closure<dyn Fn(MessageEvent)>; 2],
}

thread_local! {
    static LINE: RefCell<Option<Line>> = const { RefCell::new(None) };
    static ASKED: Cell<u32> = const { Cell::new(0) };
    static WAITING: RefCell<BTreeMap<u32, oneshot::Sender<Answer>>> = const { RefCell::new(BTreeMap::new()) };
}

impl Drop for Line {
    fn drop(&mut self) {
        self.worker.set_onmessage(None);
        self.worker.set_onerror(None);
        self.worker.terminate();
    }
}

/// Ends the last coordinator and starts another. `listen` gets its events, or the news of its end.
pub fn start(listen: impl Fn(Result<Event, String>) + 'static) {
    LINE.take();
    WAITING.take();
    let script = document().get_element_by_id("worker-script");
    let address = script
        .and_then(|meta| meta.get_attribute("content"))
        .unwrap_or_default();
    let options = WorkerOptions::new();
    options.set_type(WorkerType::Module);
    options.set_name("coordinator");
    let Ok(worker) = Worker::new_with_options(&address, &options) else {
        return listen(Err(FAILURE.to_owned()));
    };
    let listen = Rc::new(listen);
    let on_error = Closure::new({
        let listen = listen.clone();
        move |_| listen(Err(FAILURE.to_owned()))
    });
    let on_message = Closure::new(move |message: MessageEvent| {
        let parts: Array = message.data().unchecked_into();
        match decode(&Uint8Array::new(&parts.get(0)).to_vec()) {
            Ok(Event::Answer(number, bytes)) => {
                if let Some(asker) = WAITING.with_borrow_mut(|waiting| waiting.remove(&number)) {
                    asker.send((bytes, parts.get(1))).ok();
                }
            }
            event => listen(event.map_err(|error| error.to_string())),
        }
    });
    worker.set_onmessage(Some(on_message.as_ref().unchecked_ref()));
    worker.set_onerror(Some(on_error.as_ref().unchecked_ref()));
    LINE.set(Some(Line {
        worker,
        _listeners: [on_message, on_error],
    }));
    let workers = window()
        .navigator()
        .hardware_concurrency()
        .clamp(1.0, MAX_WORKERS);
    post(&[("workers", workers.into())]);
}

fn post(fields: &[(&str, JsValue)]) {
    let message = Object::new();
    for (name, value) in fields {
        Reflect::set(&message, &(*name).into(), value).unwrap_throw();
    }
    LINE.with_borrow(|line| {
        line.as_ref()
            .map(|line| line.worker.post_message(&message).unwrap_throw())
    });
}

pub fn send(command: &Command, files: &[Blob]) {
    let bytes = Uint8Array::from(
        encode(command)
            .expect("a command can be encoded")
            .as_slice(),
    );
    post(&[
        ("command", bytes.into()),
        ("files", files.iter().collect::<Array>().into()),
    ]);
}

/// `None` if the coordinator is replaced before it answers.
pub async fn ask(question: Question) -> Option<Answer> {
    let number = ASKED.replace(ASKED.get() + 1);
    let (sender, answer) = oneshot::channel();
    WAITING.with_borrow_mut(|waiting| waiting.insert(number, sender));
    send(&Command::Ask(number, question), &[]);
    answer.await.ok()
}
