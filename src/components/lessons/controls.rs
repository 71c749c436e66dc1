//! What the lessons share.

use ionladder_core::chem::Peptide;
use ionladder_protocol::Question;
use ionladder_protocol::lesson::{Experiment, Trial};
use leptos::prelude::*;
use serde::de::DeserializeOwned;

use crate::questions::watch;

pub fn experiment<T>(experiment: impl Fn() -> Option<Experiment> + 'static) -> Memo<T>
where
    T: DeserializeOwned + Default + PartialEq + Send + Sync + 'static,
{
    watch(move || experiment().map(Question::Lesson))
}

/// `steps` are the least value, the greatest, and the step.
pub fn slider(
    label: &'static str,
    value: RwSignal<f64>,
    steps: [f64; 3],
    text: fn(f64) -> String,
) -> AnyView {
    view! {
        <label class="slider">
            {label}
            <input
                type="range"
                min=steps[0]
                max=steps[1]
                step=steps[2]
                prop:value=move || value.get()
                on:input=move |event| value.set(event_target_value(&event).parse().unwrap_or(steps[0]))
            />
            <b class="value">{move || text(value.get())}</b>
        </label>
    }
    .into_any()
}

/// One case of a trial at a time: its view, and the controls that step through the cases and give the tally.
pub fn cases<View>(
    trial: Memo<Option<Trial<View>>>,
    helped: &'static str,
) -> (Memo<Option<View>>, AnyView)
where
    View: Clone + PartialEq + Send + Sync + 'static,
{
    let turn = RwSignal::new(0_usize);
    let case: Memo<Option<(Peptide, View)>> = Memo::new(move |_| {
        let trial = trial.read();
        let cases = &trial.as_ref()?.cases;
        cases.get(turn.get().checked_rem(cases.len())?).cloned()
    });
    let tally = move || match &*trial.read() {
        None => "Sequencing…".to_owned(),
        Some(trial) if trial.cases.is_empty() => {
            format!("None of the {} pairs was found.", trial.simulated)
        }
        Some(Trial {
            simulated,
            cases,
            right: [alone, together],
        }) => format!(
            "{} of {simulated} pairs were found. Of these, {alone} are wholly right alone and {together} {helped}.",
            cases.len()
        ),
    };
    let controls = view! {
        <p class="outcome" role="status">{tally}</p>
        <div class="controls" hidden=move || case.read().is_none()>
            <button on:click=move |_| turn.update(|turn| *turn += 1)>"Next pair"</button>
            <span>"The true peptide: " <b class="read" data-testid="truth">{move || case.get().map(|case| case.0.to_string())}</b></span>
        </div>
        <p class="muted" hidden=move || case.read().is_none()>
            "In a read, green residues are sure, yellow ones likely and grey ones doubtful. No peak settles the order within brackets, and a raised number is extra mass. In the plot, a2 is b2 less 28 Da."
        </p>
    };
    (
        Memo::new(move |_| case.get().map(|case| case.1)),
        controls.into_any(),
    )
}
