//! The bar at the bottom: progress during a run, and the account after it.

use ionladder_protocol::{Command, Phase};
use leptos::prelude::*;

use super::icon::{self, icon};
use super::inputs::KeepSwitch;
use crate::format::{duration, percent};
use crate::state::{Download, use_linked, use_run};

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
            {content} <span class="grow" /> <KeepSwitch /> <span class="promise">{icon(icon::LOCK)} "Computed on this computer"</span>
        </div>
    }
}

/// In the bar's place, while a link's files are on their way.
#[component]
pub fn Downloading() -> impl IntoView {
    let linked = use_linked();
    let is_shown = Memo::new(move |_| linked.download.read().is_some());
    let progress = |Download { path, bytes, size }| {
        let whole = size.map(|size| format!(" of {:.1}", size / 1e6));
        view! {
            <progress aria-label="Progress" max=size value=size.map(|_| bytes) />
            {format!("Downloading {path}: {:.1}{} MB", bytes / 1e6, whole.unwrap_or_default())}
        }
    };
    view! {
        <Show when=move || is_shown.get()>
            <div class="run-status">
                <button data-testid="cancel" on:click=move |_| linked.cancel()>"Cancel"</button>
                <span class="progress" data-testid="progress">{move || linked.download.get().map(progress)}</span>
            </div>
        </Show>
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
