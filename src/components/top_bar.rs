//! The bar at the top: the name, the two places, the exports.

use ionladder_protocol::Phase;
use leptos::prelude::*;

use super::export_bar::ExportBar;
use super::icon::{self, icon, icon_button};
use crate::state::{use_lesson, use_run, use_theme};

#[component]
pub fn TopBar(sidebar_open: RwSignal<bool>) -> impl IntoView {
    let (run, lesson, theme) = (use_run(), use_lesson(), use_theme());
    let in_lesson = move || lesson.get().is_some();
    let last_lesson = StoredValue::new(0);
    Effect::new(move |_| lesson.get().map(|open| last_lesson.set_value(open)));
    let has_entries = run.part(|status| status.entries > 0);
    let new_run = move |_| {
        let may_lose = run.phase.get() == Phase::Running || has_entries.get();
        let question = "Start a new run? Results that you have not exported or saved will be gone.";
        if !may_lose || gloo::dialogs::confirm(question) {
            run.new_run();
        }
    };
    view! {
        <header class="top-bar">
            <h1>{icon(icon::LOGO)} "ionladder"</h1>
            <nav aria-label="Places">
                <button class="quiet" aria-current=move || (!in_lesson()).then_some("page") on:click=move |_| lesson.set(None)>
                    "Workbench"
                </button>
                <button class="quiet" aria-current=move || in_lesson().then_some("page") on:click=move |_| lesson.set(Some(last_lesson.get_value()))>
                    "Lessons"
                </button>
            </nav>
            <div class="actions" hidden=in_lesson>
                <Show when=move || run.has_input.get()>
                    <ExportBar />
                    <button on:click=new_run>"New run"</button>
                </Show>
            </div>
            <button
                class="quiet"
                hidden=in_lesson
                aria-controls="sidebar"
                aria-expanded=move || sidebar_open.get().to_string()
                on:click=move |_| sidebar_open.update(|open| *open = !*open)
            >
                {icon(icon::SIDEBAR)}
                "Files and settings"
            </button>
            {icon_button(icon::THEME, "Switch between light and dark", move || theme.toggle())}
        </header>
    }
}
