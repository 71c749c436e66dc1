//! Tells when a worker has died. It can end without an error, but then the browser frees its locks.

use js_sys::{Array, Promise};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;

#[wasm_bindgen]
extern "C" {
    /// Holds the lock until the callback's promise settles. Locks exist only on https and localhost, and a privacy
    /// setting can refuse them.
    #[wasm_bindgen(catch, js_namespace = ["navigator", "locks"])]
    fn request(name: &str, callback: JsValue) -> Result<Promise, JsValue>;
}

/// Takes a lock for the rest of this worker's life, and says whether the browser gave it.
pub async fn hold(name: &str) -> bool {
    let mut refusal = Err(JsValue::UNDEFINED);
    let grant = Promise::new(&mut |granted, _| {
        let keep = Closure::once_into_js(move || {
            granted.call0(&JsValue::UNDEFINED).ok();
            Promise::new(&mut |_, _| {})
        });
        refusal = request(name, keep);
    });
    let Ok(refusal) = refusal else { return false };
    let first = Promise::race(&Array::of2(&grant, &refusal));
    JsFuture::from(first).await.is_ok()
}

/// Calls `then` once the lock's holder has ended.
pub fn when_free(name: &str, then: impl FnOnce() + 'static) {
    request(name, Closure::once_into_js(then)).ok();
}
