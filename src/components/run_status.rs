//! The bar at the bottom: progress during a run, and the account after it.

use ionladder_protocol::{Command, Phase};
use leptos::prelude::*;

use super::icon::{self, icon};
use crate::format::{duration, percent};
use crate::state::use_run;

#[component]
pub fn RunStatus() -> impl IntoView {
    let run = use_run();
    let account = run.part(|status| status.account.clone());
    let has_files = run.part(|status| !status.files.is_empty());
    let has_entries = run.part(|status| status.entries > 0);
    let content = move || {
        match run.phase.get() {
        Phase::Waiting if has_files.get() => view! { <span>"Add spectra to begin."</span> }.into_any(),
        Phase::Waiting => view! { <span>"Waiting for files…"</span> }.into_any(),
        Phase::Running => view! { <Progress /> }.into_any(),
        Phase::Stopped => view! {
            <span role="status" data-testid="run-stopped">"Stopped: " {account}</span>
            <button on:click=move |_| run.command(&Command::Resume)>"Resume"</button>
        }
        .into_any(),
        Phase::Done => view! {
            <span class="done" role="status" data-testid="run-done">{move || has_entries.get().then(|| icon(icon::CHECK))} {account}</span>
        }
        .into_any(),
    }
    };
    view! {
        <div class="run-status">
            {content} <span class="promise">{icon(icon::LOCK)} "Computed on this computer"</span>
        </div>
    }
}

#[component]
fn Progress() -> impl IntoView {
    let run = use_run();
    let pace = run.part(|status| status.progress);
    let text = move || match pace.get() {
        None => "Starting…".to_owned(),
        Some(pace) => {
            let left = pace
                .seconds_left
                .map(|seconds| format!(", about {} left", duration(seconds)));
            format!(
                "{} {}{}",
                pace.activity.label(),
                percent(pace.done as f32),
                left.unwrap_or_default()
            )
        }
    };
    view! {
        <button data-testid="cancel" on:click=move |_| run.command(&Command::Cancel)>"Cancel"</button>
        <span class="progress" data-testid="progress">
            <progress aria-label="Progress" max="1" value=move || pace.get().map_or(0.0, |pace| pace.done) />
            {text}
        </span>
    }
}
