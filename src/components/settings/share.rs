//! Makes a link that carries the settings and names data files.

use leptos::prelude::*;

use crate::browser::link;
use crate::components::copier::copier;
use crate::components::dialog::Dialog;
use crate::state::use_settings;

#[component]
pub fn ShareLink() -> impl IntoView {
    let settings = use_settings().current;
    let open = RwSignal::new(false);
    let data = RwSignal::new(link::request().data.join("\n"));
    let address = Memo::new(move |_| {
        let data = data.read();
        let paths: Vec<&str> = data
            .lines()
            .map(str::trim)
            .filter(|path| !path.is_empty())
            .collect();
        paths
            .iter()
            .try_for_each(|path| link::resolve(path).map(drop))?;
        Ok::<_, String>(link::compose(&settings.read(), &paths))
    });
    let text = move || address.get().unwrap_or_default();
    let (has_copied, copy) = copier();
    view! {
        <button class="share" aria-haspopup="dialog" on:click=move |_| open.set(true)>"Share as a link"</button>
        <Dialog title="Share as a link" open>
            <div class="stack">
                <p class="muted">"The link opens this page with your settings. It can also load files that are hosted on this site; it never holds your own data."</p>
                <label class="stack">
                    "Data files, one path a line (optional)"
                    <textarea rows="3" spellcheck="false" placeholder="course/day1.mgf" bind:value=data />
                </label>
                <p class="field-error" role="alert">{move || address.get().err()}</p>
                <label class="stack">"Link" <textarea rows="5" readonly prop:value=text /></label>
                <button class="primary" disabled=move || address.read().is_err() on:click=move |_| copy(text())>
                    {move || if has_copied.get() { "Copied" } else { "Copy" }}
                </button>
            </div>
        </Dialog>
    }
}
