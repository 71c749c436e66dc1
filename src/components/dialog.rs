//! A modal dialog.

use leptos::html;
use leptos::prelude::*;

use super::icon::{self, icon_button};

#[component]
pub fn Dialog(title: &'static str, open: RwSignal<bool>, children: Children) -> impl IntoView {
    let dialog = NodeRef::<html::Dialog>::new();
    Effect::new(move || match (dialog.get(), open.get()) {
        (Some(dialog), true) if !dialog.open() => drop(dialog.show_modal()),
        (Some(dialog), false) => dialog.close(),
        _ => {}
    });
    view! {
        <dialog node_ref=dialog aria-label=title on:close=move |_: web_sys::Event| open.set(false)>
            <h2>{title}</h2>
            {children()}
            <div class="close">{icon_button(icon::CLOSE, "Close", move || open.set(false))}</div>
        </dialog>
    }
}
