//! Errors, warnings and suggestions.

use ionladder_core::chem::Labelling;
use ionladder_core::shifts::Advice;
use ionladder_protocol::{Command, Held};
use leptos::prelude::*;

use super::icon::{self, icon_button};
use crate::state::{Proposal, use_errors, use_run, use_settings};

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
        <WaitingChanges />
        <ShiftAdvice />
        <Proposals />
        <Show when=move || settings.are_the_examples()>
            <p class="notice hint" data-testid="example-settings">"The example runs under its own settings. Yours come back with your own files."</p>
        </Show>
        {move || suggested.get().filter(is_unlabelled).map(suggestion)}
    }
}

/// It cannot be dismissed, since the results on show are not those of the files and settings on show.
#[component]
fn WaitingChanges() -> impl IntoView {
    let run = use_run();
    let awaited = run.part(|status| status.awaited.clone());
    let names = move || {
        let names: Vec<_> = awaited.get().into_iter().map(|file| file.name).collect();
        names.join(" and ")
    };
    let go_on = move |_| {
        let remove = |file: Held| run.command(&Command::Remove(file));
        awaited.get().into_iter().for_each(remove);
    };
    view! {
        <Show when=move || !awaited.read().is_empty()>
            <div class="notice warning" role="status" data-testid="waiting-changes">
                <p class="grow">
                    "Your changes wait for " <b>{names}</b>
                    ", which the project does not hold. Add it again to apply them. Until then the tables and exports are the project's."
                </p>
                <button title="Apply the changes, and lose the proteins that came from it" on:click=go_on>"Go on without it"</button>
                <button on:click=move |_| run.command(&Command::Revert)>"Undo the changes"</button>
            </div>
        </Show>
    }
}

/// Modifications that the sample has and the settings lack.
#[component]
fn ShiftAdvice() -> impl IntoView {
    let (settings, errors) = (use_settings(), use_errors());
    let (advice, dismissed) = (
        use_run().part(|status| status.advice.clone()),
        RwSignal::new(Vec::new()),
    );
    // Advice is for the settings of the results, which are not those on show while changes wait.
    let is_current = use_run().part(|status| status.awaited.is_empty());
    let notice = move |Advice {
                           finding,
                           action,
                           chemistry,
                           ..
                       }: Advice| {
        let apply = move |_| {
            let applied = settings.change(|settings| {
                settings.chemistry.clone_from(&chemistry);
                Ok(())
            });
            applied.unwrap_or_else(|error| errors.report(error));
        };
        let own = finding.clone();
        view! {
            <div class="notice warning advice" role="status" data-testid="shift-advice">
                <p>"The settings lack " <b>{finding}</b> ". Such spectra get a wrong peptide, or none."</p>
                <button on:click=apply>{action} " and run again"</button>
                {icon_button(icon::CLOSE, "Dismiss", move || dismissed.write().push(own.clone()))}
            </div>
        }
    };
    let is_shown = move |own: &Advice| is_current.get() && !dismissed.read().contains(&own.finding);
    move || (advice.get().into_iter().filter(is_shown).map(notice)).collect_view()
}

#[component]
fn Proposals() -> impl IntoView {
    let (settings, errors) = (use_settings(), use_errors());
    let notice = move |(place, proposal): (usize, Proposal)| {
        let accept = move |_| {
            let applied = settings.change(|settings| {
                settings.clone_from(&proposal.settings);
                Ok(())
            });
            applied.unwrap_or_else(|error| errors.report(error));
        };
        view! {
            <div class="notice hint" role="status" data-testid="settings-notice">
                <p>{proposal.text}</p>
                <button on:click=accept>{proposal.action}</button>
                <span class="grow" />
                {icon_button(icon::CLOSE, "Dismiss", move || drop(settings.proposals.write().remove(place)))}
            </div>
        }
    };
    move || (settings.proposals.get().into_iter().enumerate().map(notice)).collect_view()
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
