//! One spectrum with its candidates.

use ionladder_engine::chem::Peptide;
use ionladder_engine::denovo::Candidate;
use ionladder_plots::{SpectrumPlot, Trace};
use ionladder_worker::protocol::Question;
use ionladder_worker::view::SpectrumView;
use leptos::prelude::*;

use super::candidates::{Candidates, Choice, Choices};
use super::ion_table::ion_table;
use super::trace_of;
use crate::app::app;
use crate::components::read::Legend;
use crate::components::spectrum_figure::SpectrumFigure;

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

#[component]
pub fn SpectrumDetail(spectrum: Memo<Option<SpectrumView>>) -> impl IntoView {
    let app = app();
    let text = RwSignal::new(String::new());
    let typed = Memo::new(move |_| parse_typed(&text.read()));
    let assessed: Memo<Option<Candidate>> =
        app.watch(move || Some(Question::Assess(app.entry.get()?, typed.get().ok()??)));
    let choices = Choices {
        spectrum,
        typed: assessed,
        shown: RwSignal::new(Choice::Rank(0)),
        mirrored: RwSignal::new(None),
    };
    let index = Memo::new(move |_| spectrum.read().as_ref().map(|view| view.index));
    Effect::new(move || {
        index.get();
        choices.shown.set(Choice::Rank(0));
        choices.mirrored.set(None);
        text.set(String::new());
    });
    let (errors, ions) = (RwSignal::new(true), RwSignal::new(false));
    let plot = Memo::new(move |_| {
        let shown = [choices.shown.get(), Choice::Rank(0), Choice::Matched]
            .into_iter()
            .find_map(|choice| choices.get(choice));
        let mirrored = choices
            .mirrored
            .get()
            .and_then(|choice| choices.get(choice));
        let traces = spectrum.read().as_ref().map_or(Vec::new(), |view| {
            let below = mirrored.map(|candidate| Trace {
                caption: candidate.peptide.to_string(),
                ..trace_of(view, Some(&candidate))
            });
            [trace_of(view, shown.as_ref())]
                .into_iter()
                .chain(below)
                .collect()
        });
        SpectrumPlot {
            errors: errors.get() && traces.len() == 1,
            traces,
            ..SpectrumPlot::default()
        }
    });
    let lacks_peaks = move || {
        spectrum
            .read()
            .as_ref()
            .is_some_and(|view| view.entry.spectrum.peaks.is_empty())
    };
    view! {
        <div class="split">
            <div class="side">
                <Candidates choices />
                <div class="stack" hidden=lacks_peaks>
                    <input
                        aria-label="Score your own peptide, in ProForma"
                        placeholder="Score your own: PEPT[Phospho]IDEK"
                        spellcheck="false"
                        autocomplete="off"
                        aria-invalid=move || typed.read().is_err().to_string()
                        bind:value=text
                        on:input=move |_| choices.shown.set(Choice::Typed)
                    />
                </div>
                <p class="field-error" role="alert">{move || typed.get().err()}</p>
                <Legend />
            </div>
            <SpectrumFigure plot name="spectrum-plot">
                <label class="switch"><input type="checkbox" bind:checked=errors /> "Mass errors"</label>
                <label class="switch"><input type="checkbox" bind:checked=ions /> "Ion table"</label>
                <span class="muted" hidden=move || !lacks_peaks()>"This entry has no peaks."</span>
            </SpectrumFigure>
            <Show when=move || ions.get()>
                <div class="ion-tables" tabindex="0" role="group" aria-label="Ions">
                    {move || plot.read().traces.iter().map(ion_table).collect_view()}
                </div>
            </Show>
        </div>
    }
}
