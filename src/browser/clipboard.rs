//! Puts text on the clipboard.

use js_sys::Promise;
use leptos::prelude::*;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{ClipboardEvent, HtmlDocument};

use super::events::on_window;

#[wasm_bindgen]
extern "C" {
    /// Throws where there is no `navigator.clipboard`.
    #[wasm_bindgen(catch, js_namespace = ["navigator", "clipboard"], js_name = writeText)]
    fn write_text(text: &str) -> Result<Promise, JsValue>;
}

/// Whether the browser allowed it.
pub async fn copy(text: String) -> bool {
    if let Ok(written) = write_text(&text) {
        return JsFuture::from(written).await.is_ok();
    }
    // A page on a lab's plain http server has only the older way.
    let _listener = on_window("copy", move |event: &ClipboardEvent| {
        if let Some(data) = event.clipboard_data() {
            data.set_data("text/plain", &text).ok();
            event.prevent_default();
        }
    });
    let outcome = document()
        .unchecked_into::<HtmlDocument>()
        .exec_command("copy");
    outcome == Ok(true)
}
