//! Events of the window.

use gloo::events::{EventListener, EventListenerOptions};
use leptos::prelude::window;
use wasm_bindgen::JsCast;

/// Listens until the result is dropped. Unlike gloo's default, `handle` may prevent what the browser would do.
pub fn on_window<E: JsCast>(name: &'static str, handle: impl Fn(&E) + 'static) -> EventListener {
    let options = EventListenerOptions::enable_prevent_default();
    EventListener::new_with_options(&window(), name, options, move |event| {
        handle(event.unchecked_ref());
    })
}
