//! Every message between two threads.

use js_sys::{Array, Uint8Array};
use serde::{Deserialize, Serialize};
use serde_wasm_bindgen::preserve;
use wasm_bindgen::{JsValue, UnwrapThrowExt};

/// In JavaScript, an object whose one key is the variant's name. A `#[serde(tag)]` would make serde buffer the
/// fields, which the browser's own objects do not survive.
#[derive(Debug, Serialize, Deserialize)]
pub enum Envelope {
    /// Every worker's first message. `public/app/worker.js` reads its `module`.
    Start {
        /// The compiled WebAssembly, or `undefined` for the worker to fetch it.
        #[serde(with = "preserve")]
        module: JsValue,
        role: Role,
    },
    /// From the page to the coordinator: an encoded [`crate::Command`], and the files that it names.
    Command {
        #[serde(with = "preserve")]
        bytes: Uint8Array,
        #[serde(with = "preserve")]
        files: Array,
    },
    /// From the coordinator to the page: an encoded [`crate::Event`], and an export's file or `undefined`.
    Event {
        #[serde(with = "preserve")]
        bytes: Uint8Array,
        #[serde(with = "preserve")]
        file: JsValue,
    },
    /// To a worker of the pool: the task that the next batches belong to.
    Task {
        name: String,
        #[serde(with = "preserve")]
        bytes: Uint8Array,
    },
    /// To a worker of the pool: no more batches of its task will come.
    EndTask,
    /// To a worker of the pool: encoded jobs.
    Batch {
        #[serde(with = "preserve")]
        bytes: Uint8Array,
    },
    /// From a worker of the pool: a batch's encoded outputs, and the time that they took.
    Outputs {
        #[serde(with = "preserve")]
        bytes: Uint8Array,
        milliseconds: f64,
    },
    /// From a worker of the pool: it holds the lock of its name for as long as it lives.
    Locked,
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub enum Role {
    Coordinator { workers: usize },
    Pool { is_first: bool },
}

impl Envelope {
    /// # Errors
    /// If the message is not an envelope.
    pub fn open(message: JsValue) -> Result<Self, serde_wasm_bindgen::Error> {
        serde_wasm_bindgen::from_value(message)
    }

    /// The message, and the buffers that move with it in place of being copied.
    pub(crate) fn seal(self) -> (JsValue, Array) {
        let moved = match &self {
            Self::Command { bytes, .. }
            | Self::Event { bytes, .. }
            | Self::Task { bytes, .. }
            | Self::Batch { bytes }
            | Self::Outputs { bytes, .. } => Array::of1(&bytes.buffer()),
            Self::Start { .. } | Self::EndTask | Self::Locked => Array::new(),
        };
        (serde_wasm_bindgen::to_value(&self).unwrap_throw(), moved)
    }
}
