//! The two ends of the line between a worker and the thread that started it.

use gloo::events::{EventListener, EventListenerOptions};
use wasm_bindgen::prelude::*;
use web_sys::{
    DedicatedWorkerGlobalScope, ErrorEvent, MessageEvent, Worker, WorkerOptions, WorkerType,
};

use crate::Envelope;

/// A worker, which ends when this is dropped.
pub struct WorkerHandle {
    worker: Worker,
    _listeners: [EventListener; 2],
}

impl WorkerHandle {
    /// `fail` is called if the worker cannot be loaded, or meets an error that it does not catch.
    ///
    /// # Errors
    /// If the browser refuses to start a worker.
    pub fn spawn(
        script: &str,
        name: &str,
        receive: impl Fn(Envelope) + 'static,
        fail: impl Fn() + 'static,
    ) -> Result<Self, JsValue> {
        let options = WorkerOptions::new();
        options.set_type(WorkerType::Module);
        options.set_name(name);
        let worker = Worker::new_with_options(script, &options)?;
        let on_message = EventListener::new(&worker, "message", move |event| {
            receive(Envelope::open(event.unchecked_ref::<MessageEvent>().data()).unwrap_throw());
        });
        let options = EventListenerOptions::enable_prevent_default();
        let failed = worker.clone();
        let on_error = EventListener::new_with_options(&worker, "error", options, move |event| {
            // Otherwise the error of a worker of the pool would pass for the coordinator's own.
            event.prevent_default();
            if let Some(error) = event.dyn_ref::<ErrorEvent>() {
                gloo::console::error!(error.message());
            }
            failed.terminate();
            fail();
        });
        Ok(Self {
            worker,
            _listeners: [on_message, on_error],
        })
    }

    pub fn post(&self, envelope: Envelope) {
        let (message, moved) = envelope.seal();
        (self.worker.post_message_with_transfer(&message, &moved)).unwrap_throw();
    }
}

impl Drop for WorkerHandle {
    fn drop(&mut self) {
        self.worker.terminate();
    }
}

/// Sends from within a worker.
pub fn post_to_parent(envelope: Envelope) {
    let (message, moved) = envelope.seal();
    let scope: DedicatedWorkerGlobalScope = js_sys::global().unchecked_into();
    (scope.post_message_with_transfer(&message, &moved)).unwrap_throw();
}
