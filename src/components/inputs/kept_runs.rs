//! The switch that has the browser keep a run, and the list of those that it keeps.

use ionladder_protocol::Phase;
use leptos::prelude::*;
use wasm_bindgen::JsValue;

use crate::browser::shelf::Label;
use crate::state::{use_kept, use_run};

#[component]
pub fn KeepSwitch() -> impl IntoView {
    let (run, kept) = (use_run(), use_kept());
    let has_entries = run.part(|status| status.entries > 0);
    let state = move || match run.phase.get() {
        _ if !kept.is_on() => "",
        _ if kept.is_up_to_date() => "Kept",
        Phase::Running => "Once it ends",
        _ => "Not kept yet",
    };
    view! {
        <span class="keep" hidden=move || !has_entries.get()>
            <span class="muted" role="status" data-testid="keep-state">{state}</span>
            <label class="switch" title="This browser stores the spectra and results, and restores them after a reload or a crash. Untick to forget them">
                <input type="checkbox" prop:checked=move || kept.is_on() on:change=move |event| kept.turn(event_target_checked(&event)) />
                "Keep this run on this computer"
            </label>
        </span>
    }
}

#[component]
pub fn KeptRuns() -> impl IntoView {
    let (run, kept) = (use_run(), use_kept());
    let row = move |Label {
                        key,
                        description,
                        time,
                    }| {
        let time = js_sys::Date::new(&(time as f64).into());
        let time = String::from(time.to_locale_string("default", &JsValue::UNDEFINED));
        let key = StoredValue::new(key);
        view! {
            <li class="row" data-testid="kept-run">
                <span class="grow">{description} " " <small>{time}</small></span>
                <button on:click=move |_| kept.restore(key.get_value())>"Restore"</button>
                <button class="quiet" on:click=move |_| kept.forget(key.get_value())>"Forget"</button>
            </li>
        }
    };
    view! {
        <Show when=move || !kept.labels.read().is_empty() && !run.has_input.get()>
            <section class="kept-runs">
                <h2>"Kept on this computer"</h2>
                <ul>{move || kept.labels.get().into_iter().map(row).collect_view()}</ul>
            </section>
        </Show>
    }
}
