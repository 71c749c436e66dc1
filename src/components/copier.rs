//! What a button needs in order to copy text, and to show that it has.

use gloo::timers::callback::Timeout;
use leptos::prelude::*;
use leptos::task::spawn_local;

use crate::browser::clipboard;
use crate::state::use_errors;

/// A signal that is true for a moment after each copy, and the function that copies.
pub fn copier() -> (ReadSignal<bool>, impl Fn(String) + Copy) {
    let (errors, (has_copied, set_copied)) = (use_errors(), signal(false));
    let copy = move |text: String| {
        spawn_local(async move {
            if !clipboard::copy(text).await {
                return errors.report("The browser does not let the page copy.".to_owned());
            }
            set_copied.try_set(true);
            let reset = move || {
                set_copied.try_set(false);
            };
            Timeout::new(2000, reset).forget();
        });
    };
    (has_copied, copy)
}
