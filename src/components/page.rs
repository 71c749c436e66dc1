//! The whole page.

use leptos::ev::Event;
use leptos::prelude::*;

use super::inputs::{DropTarget, Pickers, ProjectQuestion, Welcome};
use super::lessons::{LAST_LESSON, Lessons};
use super::notices::Notices;
use super::run_status::{Downloading, RunStatus};
use super::sidebar::{Sidebar, sidebar_state};
use super::top_bar::TopBar;
use super::workbench::Workbench;
use crate::browser::events::on_window;
use crate::browser::{link, storage};
use crate::state::{self, use_errors, use_kept, use_lesson, use_linked, use_run};

#[component]
pub fn Page() -> impl IntoView {
    let request = link::request();
    let linked = request.settings.clone().ok().flatten();
    state::provide(linked.or_else(storage::recall_settings).unwrap_or_default());
    let (run, lesson, kept) = (use_run(), use_lesson(), use_kept());
    let pickers = Pickers::provide();
    follow_link(request);

    on_window("beforeunload", move |event: &Event| {
        if run.is_unsaved() && !untrack(|| kept.is_up_to_date()) {
            event.prevent_default();
        }
    })
    .forget();

    let sidebar_open = sidebar_state();
    let in_lesson = Memo::new(move |_| lesson.get().is_some());
    let has_input = Memo::new(move |_| run.has_input.get());
    let has_entries = run.part(|status| status.entries > 0);
    view! {
        <TopBar sidebar_open />
        <div class="shell" hidden=in_lesson>
            <Sidebar open=sidebar_open />
            <main>
                <Notices />
                <Show when=move || has_entries.get() fallback=Welcome>
                    <Workbench />
                </Show>
                <Show when=move || has_input.get() fallback=Downloading>
                    <RunStatus />
                </Show>
            </main>
        </div>
        <Show when=move || in_lesson.get()>
            <Lessons />
        </Show>
        {pickers.view()}
        <ProjectQuestion />
        <DropTarget />
    }
}

fn follow_link(request: link::Request) {
    let (lesson, errors) = (use_lesson(), use_errors());
    let has_settings = matches!(request.settings, Ok(Some(_)));
    if let Err(failure) = request.settings {
        errors.report(failure);
    }
    if let Some(number) = request.lesson {
        match number.parse::<usize>() {
            Ok(number @ ..=LAST_LESSON) => lesson.set(Some(number)),
            _ => errors.report(format!(
                "The link asks for lesson {number}, but they are numbered 1 to {LAST_LESSON}."
            )),
        }
    }
    if !use_kept().resume() {
        use_linked().fetch(request.data, has_settings);
    }
}
