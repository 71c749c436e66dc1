//! One spectrum with its candidates.

use ionladder_core::chem::Peptide;
use ionladder_core::denovo::Candidate;
use ionladder_plots::{SpectrumPlot, Trace};
use ionladder_protocol::Question;
use ionladder_protocol::view::{SpectrumView, counted};
use leptos::prelude::*;

use super::annotated::{Annotated, trace_of};
use super::candidates::{Candidates, Choices};
use super::picks::Picks;
use super::vacancy;
use crate::components::read::Legend;
use crate::format::percent;
use crate::state::{use_run, use_selection};

/// A longer peptide than any spectrum could bear out would only stall the plot.
const MAX_TYPED_LENGTH: usize = 100;

fn parse_typed(text: &str) -> Result<Option<Peptide>, String> {
    if text.trim().is_empty() {
        return Ok(None);
    }
    match text.trim().parse::<Peptide>() {
        Ok(peptide) if peptide.len() > MAX_TYPED_LENGTH => {
            Err(format!("the limit is {MAX_TYPED_LENGTH} residues"))
        }
        parsed => parsed.map(Some).map_err(|error| error.to_string()),
    }
}

/// The trace, captioned with how much of peptide and spectrum its ions account for.
fn with_evidence(trace: Trace) -> Trace {
    let Some(bonds) = trace.peptide.len().checked_sub(1) else {
        return trace;
    };
    let (seen, share) = (trace.bonds_seen(), percent(trace.explained_share()));
    Trace {
        caption: format!("{seen} of {bonds} bonds, {share} of the intensity"),
        ..trace
    }
}

/// Where two traces are placements of one peptide, each marks the ions that speak for it.
fn with_deciding_ions(mut traces: Vec<Trace>) -> Vec<Trace> {
    let peptides = Vec::from_iter(traces.iter().rev().map(|trace| trace.peptide.clone()));
    for (trace, rival) in traces.iter_mut().zip(&peptides) {
        if trace.set_against(rival) {
            trace.caption = match trace.deciding.len() {
                0 => "no ion speaks for this site".to_owned(),
                count => format!("{} for this site, shaded", counted(count, "ion", "ions")),
            };
        }
    }
    traces
}

#[component]
pub fn SpectrumDetail(spectrum: Memo<Option<SpectrumView>>, picks: Picks) -> impl IntoView {
    let (run, selection) = (use_run(), use_selection());
    let text = picks.text;
    let typed = Memo::new(move |_| parse_typed(&text.read()));
    let assessed: Memo<Option<Candidate>> =
        run.watch(move || Some(Question::Assess(selection.entry.get()?, typed.get().ok()??)));
    let choices = Choices {
        spectrum,
        typed: assessed,
        wanted: picks.wanted,
        mirrored: picks.mirrored,
    };
    let plot = Memo::new(move |_| {
        let shown = choices.shown().and_then(|choice| choices.get(choice));
        let mirrored = choices.below().and_then(|choice| choices.get(choice));
        let traces: Vec<Trace> = spectrum.read().as_ref().map_or(Vec::new(), |view| {
            let below = mirrored.map(|candidate| trace_of(view, Some(&candidate)));
            let both = [trace_of(view, shown.as_ref())].into_iter().chain(below);
            with_deciding_ions(both.map(with_evidence).collect())
        });
        SpectrumPlot {
            traces,
            ..SpectrumPlot::default()
        }
    });
    let is = move |test: fn(&SpectrumView) -> bool| spectrum.read().as_ref().is_some_and(test);
    let has_peaks = move || !is(|view| view.peaks.as_deref().is_none_or(<[_]>::is_empty));
    // What is typed before the spectrum has come would be cleared when it does.
    let cannot_score = move || !has_peaks() || !is(|view| view.skip.is_none());
    view! {
        <div class="split">
            <div class="side">
                <Candidates choices />
                <div class="stack" hidden=cannot_score>
                    <input
                        aria-label="Score your own peptide, in ProForma"
                        placeholder="Score your own: PEPT[Phospho]IDEK"
                        spellcheck="false"
                        autocomplete="off"
                        aria-invalid=move || typed.read().is_err().to_string()
                        bind:value=text
                        on:input=move |_| picks.show_typed()
                    />
                </div>
                <p class="field-error" role="alert">{move || typed.get().err()}</p>
                <Legend />
            </div>
            <Show when=has_peaks fallback=|| vacancy("There are no peaks to show. Another tool’s result gets them once its file of spectra is added too.")>
                <Annotated plot name="spectrum-plot" />
            </Show>
        </div>
    }
}
