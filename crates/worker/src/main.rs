//! The WebAssembly module of every worker. `public/app/worker.js` passes it each message.

use ionladder_protocol::Envelope;
use wasm_bindgen::prelude::*;

/// Takes the first message, which gives this worker its role.
#[wasm_bindgen]
pub async fn start(message: JsValue) -> Result<(), JsError> {
    ionladder_worker::runtime::start(Envelope::open(message)?).await
}

/// Takes each later message.
#[wasm_bindgen]
pub fn receive(message: JsValue) -> Result<(), JsError> {
    ionladder_worker::runtime::receive(Envelope::open(message)?)
}

fn main() {
    // Without this a panic shows only as "unreachable".
    console_error_panic_hook::set_once();
}
