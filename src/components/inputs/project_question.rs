//! Asks what to do with a project that comes while a run is open.

use ionladder_protocol::view::counted;
use ionladder_protocol::{Command, ProjectChoice};
use leptos::prelude::*;

use crate::components::dialog::Dialog;
use crate::state::{use_kept, use_run};

#[component]
pub fn ProjectQuestion() -> impl IntoView {
    let (run, kept) = (use_run(), use_kept());
    let undecided = run.part(|status| status.undecided.clone());
    let open = RwSignal::new(false);
    Effect::new(move || open.set(!undecided.read().is_empty()));
    // Closing the dialog in any way is the answer.
    let choice = StoredValue::new(ProjectChoice::Neither);
    Effect::watch(
        move || open.get(),
        move |&is_open, was_open, _| {
            if !is_open && was_open == Some(&true) && !undecided.read_untracked().is_empty() {
                run.command(&Command::Decide(choice.get_value()));
                choice.set_value(ProjectChoice::Neither);
            }
        },
        false,
    );
    let choose = move |chosen| {
        if chosen == ProjectChoice::Open {
            kept.let_go();
        }
        choice.set_value(chosen);
        open.set(false);
    };
    let subject = move || {
        let names = undecided.get();
        let (project, others) = names.split_first()?;
        let others = (!others.is_empty()).then(|| {
            format!(
                ", which came with {},",
                counted(others.len(), "other file", "other files")
            )
        });
        Some(
            view! { <b>{project.clone()}</b> {others} " is a saved project, and a run is open already." },
        )
    };
    view! {
        <Dialog title="Open the project, or add it?" open>
            <div class="question">
                <p>{subject}</p>
                <button on:click=move |_| choose(ProjectChoice::Add)>"Add to this run"</button>
                <p class="muted">"Its spectra join this run, under this run's settings. Its own settings and proteins are left behind."</p>
                <button on:click=move |_| choose(ProjectChoice::Open)>"Open instead"</button>
                <p class="muted">"It opens with its settings and results. What you have not saved of this run will be gone."</p>
            </div>
        </Dialog>
    }
}
