//! The WebAssembly module of every worker. `public/app/worker.js` calls these functions.

use ionladder_worker::runtime::{coordinator, jobs, report_panics};
use js_sys::{Array, Function, Uint8Array};
use wasm_bindgen::prelude::*;

/// Makes this worker the coordinator of a pool of `workers`, which it starts by calling `spawn`.
#[wasm_bindgen]
pub fn start_coordinator(spawn: Function, workers: usize) {
    coordinator::start(spawn, workers);
}

/// Passes a message from the page to the coordinator.
#[wasm_bindgen]
pub fn receive_command(bytes: &[u8], files: &Array) -> Result<(), JsError> {
    Ok(coordinator::receive(bytes, files)?)
}

/// Prepares this worker of the pool for a task's jobs. An empty name frees the last task.
#[wasm_bindgen]
pub fn start_task(name: &str, task: &[u8]) -> Result<(), JsError> {
    Ok(jobs::start(name, task)?)
}

#[wasm_bindgen]
pub fn run_batch(batch: &[u8]) -> Result<Uint8Array, JsError> {
    Ok(jobs::run(batch)?.as_slice().into())
}

#[wasm_bindgen]
pub fn warm_up(round: usize) -> bool {
    jobs::warm_up(round)
}

#[wasm_bindgen]
pub fn compiled_module() -> JsValue {
    wasm_bindgen::module()
}

fn main() {
    report_panics();
}
