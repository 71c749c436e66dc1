//! Errors, warnings and suggestions.

use ionladder_core::chem::Labelling;
use leptos::prelude::*;

use super::icon::{self, icon_button};
use crate::state::{use_errors, use_run, use_settings};

/// Enough to see what is wrong with a folder of bad files.
const MAX_LINES: usize = 100;

#[component]
pub fn Notices() -> impl IntoView {
    let (run, settings, errors) = (use_run(), use_settings(), use_errors());
    let run_errors = run.part(|status| status.errors.clone());
    let all_errors = Memo::new(move |_| [errors.lines(), run_errors.get()].concat());
    let suggested = run.part(|status| status.suggested_labels.clone());
    let suggestion = move |labels: Labelling| {
        let name = labels.to_string();
        let apply = move |_| {
            let applied = settings.change(|settings| {
                settings.chemistry.labels = labels.clone();
                Ok(())
            });
            applied.unwrap_or_else(|error| errors.report(error));
        };
        view! {
            <div class="notice hint" data-testid="label-suggestion">
                <p>"Many precursors come in pairs that fit the labels " <b>{name.clone()}</b> "."</p>
                <button on:click=apply>"Sequence with " {name}</button>
            </div>
        }
    };
    let is_unlabelled =
        move |_: &Labelling| !settings.current.read().chemistry.labels.is_labelled();
    view! {
        <Notice kind="error" role="alert" lines=all_errors />
        <Notice kind="warning" role="status" lines=run.part(|status| status.warnings.clone()) />
        {move || suggested.get().filter(is_unlabelled).map(suggestion)}
    }
}

/// Once dismissed, it stays away until its lines change.
#[component]
fn Notice(kind: &'static str, role: &'static str, lines: Memo<Vec<String>>) -> impl IntoView {
    let dismissed = RwSignal::new(false);
    Effect::watch(
        move || lines.track(),
        move |_, _, _| dismissed.set(false),
        false,
    );
    let items = move || {
        let mut lines = lines.get();
        if lines.len() > MAX_LINES {
            let rest = lines.split_off(MAX_LINES).len();
            lines.push(format!("and {rest} more"));
        }
        lines
            .into_iter()
            .map(|line| view! { <li>{line}</li> })
            .collect_view()
    };
    view! {
        <Show when=move || !lines.read().is_empty() && !dismissed.get()>
            <div class=format!("notice {kind}") role=role data-testid=kind>
                <ul tabindex="0">{items}</ul>
                {icon_button(icon::CLOSE, "Dismiss", move || dismissed.set(true))}
            </div>
        </Show>
    }
}
