//! The files and settings: a column on a wide screen, and a drawer over the results on a narrow one.

use leptos::ev::{Event, KeyboardEvent};
use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::Element;

use super::inputs::FilePanel;
use super::settings::SettingsPanel;
use crate::browser::events::on_window;

/// As in the style sheet.
fn has_room() -> bool {
    let query = window().match_media("(min-width: 1100px)").ok().flatten();
    query.is_none_or(|query| query.matches())
}

fn is_within(event: &Event, selector: &str) -> bool {
    let target = event.target().and_then(|it| it.dyn_into::<Element>().ok());
    target.is_some_and(|target| matches!(target.closest(selector), Ok(Some(_))))
}

/// Whether the sidebar is open. A drawer starts closed, and closes on Escape or a tap outside.
pub fn sidebar_state() -> RwSignal<bool> {
    let (open, is_column) = (RwSignal::new(has_room()), StoredValue::new(has_room()));
    on_window("resize", move |_: &Event| {
        if is_column.get_value() != has_room() {
            is_column.set_value(has_room());
            open.set(has_room());
        }
    })
    .forget();
    on_window("pointerdown", move |event: &Event| {
        if !has_room() && !is_within(event, "#sidebar, [aria-controls=sidebar]") {
            open.set(false);
        }
    })
    .forget();
    on_window("keydown", move |event: &Event| {
        let is_escape = (event.dyn_ref::<KeyboardEvent>()).is_some_and(|it| it.key() == "Escape");
        let has_dialog = || matches!(document().query_selector("dialog[open]"), Ok(Some(_)));
        if is_escape && !has_room() && !has_dialog() {
            open.set(false);
        }
    })
    .forget();
    open
}

#[component]
pub fn Sidebar(open: RwSignal<bool>) -> impl IntoView {
    view! {
        <aside id="sidebar" aria-label="Files and settings" hidden=move || !open.get()>
            <FilePanel />
            <SettingsPanel />
        </aside>
    }
}
