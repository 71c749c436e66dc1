//! The whole page.

use ionladder_protocol::Phase;
use leptos::ev::Event;
use leptos::prelude::*;
use leptos::task::spawn_local;

use super::inputs::{DropTarget, FilePanel, Pickers, Welcome};
use super::lessons::{LAST_LESSON, Lessons};
use super::notices::Notices;
use super::run_status::RunStatus;
use super::settings::SettingsPanel;
use super::top_bar::TopBar;
use super::workbench::Workbench;
use crate::browser::events::on_window;
use crate::browser::{link, storage};
use crate::state::{self, use_errors, use_lesson, use_run};

#[component]
pub fn Page() -> impl IntoView {
    let request = link::request();
    let linked = request.settings.clone().ok().flatten();
    state::provide(linked.or_else(storage::recall_settings).unwrap_or_default());
    let (run, lesson) = (use_run(), use_lesson());
    let pickers = Pickers::provide();
    follow_link(request);

    on_window("beforeunload", move |event: &Event| {
        if run.phase.get_untracked() == Phase::Running {
            event.prevent_default();
        }
    })
    .forget();

    let is_wide = window()
        .match_media("(min-width: 1100px)")
        .ok()
        .flatten()
        .is_none_or(|query| query.matches());
    let sidebar_open = RwSignal::new(is_wide);
    let in_lesson = Memo::new(move |_| lesson.get().is_some());
    let has_input = Memo::new(move |_| run.has_input.get());
    let has_entries = run.part(|status| status.entries > 0);
    view! {
        <TopBar sidebar_open />
        <div class="shell" hidden=in_lesson>
            <aside id="sidebar" aria-label="Files and settings" hidden=move || !sidebar_open.get()>
                <FilePanel />
                <SettingsPanel />
            </aside>
            <main>
                <Notices />
                <Show when=move || has_entries.get() fallback=Welcome>
                    <Workbench />
                </Show>
                <Show when=move || has_input.get()>
                    <RunStatus />
                </Show>
            </main>
        </div>
        <Show when=move || in_lesson.get()>
            <Lessons />
        </Show>
        {pickers.view()}
        <DropTarget />
    }
}

fn follow_link(request: link::Request) {
    let (run, lesson, errors) = (use_run(), use_lesson(), use_errors());
    let mut failures: Vec<String> = request.settings.err().into_iter().collect();
    if let Some(number) = request.lesson {
        match number.parse::<usize>() {
            Ok(number @ ..=LAST_LESSON) => lesson.set(Some(number)),
            _ => failures.push(format!(
                "The link asks for lesson {number}, but they are numbered 1 to {LAST_LESSON}."
            )),
        }
    }
    run.has_input.set(!request.data.is_empty());
    spawn_local(async move {
        let mut files = Vec::new();
        for path in &request.data {
            match link::fetch(path).await {
                Ok(file) => files.push(file),
                Err(failure) => failures.push(failure),
            }
        }
        if !request.data.is_empty() {
            let open = lesson.get_untracked();
            run.has_input.set(!files.is_empty());
            run.add_files(files);
            lesson.set(open);
        }
        failures
            .into_iter()
            .for_each(|failure| errors.report(failure));
    });
}
