//! Spectra annotated as the user has chosen, with their ion tables.

use ionladder_core::denovo::Candidate;
use ionladder_plots::{Source, SpectrumPlot, Trace};
use ionladder_protocol::view::{SpectrumView, short_title};
use leptos::prelude::*;

use super::ion_menu::IonMenu;
use super::ion_table::ion_table;
use crate::components::spectrum_figure::SpectrumFigure;
use crate::state::use_viewing;

/// The spectrum, annotated as a candidate.
pub fn trace_of(view: &SpectrumView, candidate: Option<&Candidate>) -> Trace {
    let candidate = candidate.cloned().unwrap_or_default();
    let confidence = candidate.stated_residue_confidence().to_vec();
    // Another tool may give no charge, and then the spectrum's own stands.
    let charge = (Some(candidate.charge).filter(|&charge| charge > 0)).or(view.charge);
    let source = Source {
        title: short_title(&view.title).to_owned(),
        file: view.file.clone(),
        precursor_mz: view.precursor_mz,
        charge,
    };
    let trace = Trace::new(
        view.peaks.as_deref().unwrap_or_default(),
        view.instrument,
        (candidate.peptide, charge.unwrap_or(0)),
        &view.reporters,
    );
    Trace {
        source,
        confidence,
        ..trace.without(&use_viewing().hidden_ions.read())
    }
}

/// `children` go into the toolbar.
#[component]
pub fn Annotated(
    plot: Memo<SpectrumPlot>,
    name: &'static str,
    #[prop(optional)] children: Option<Children>,
) -> impl IntoView {
    let viewing = use_viewing();
    let is_single = Memo::new(move |_| plot.read().traces.len() == 1);
    let plot = Memo::new(move |_| SpectrumPlot {
        mz_labels: viewing.mz_labels.get(),
        square_root: viewing.square_root.get(),
        errors: viewing.mass_errors.get() && is_single.get(),
        error_unit: viewing.error_unit.get(),
        ..plot.get()
    });
    let tables = move || {
        let traces = &plot.read().traces;
        (traces.iter().filter(|trace| !trace.peptide.is_empty()))
            .map(|trace| ion_table(trace, traces.len() > 1))
            .collect_view()
    };
    view! {
        <SpectrumFigure plot name>
            <IonMenu has_errors=is_single />
            <label class="switch"><input type="checkbox" bind:checked=viewing.ion_tables /> "Ion table"</label>
            {children.map(|children| children())}
        </SpectrumFigure>
        <Show when=move || viewing.ion_tables.get()>
            <div class="ion-tables" tabindex="0" role="group" aria-label="Ions">{tables}</div>
        </Show>
    }
}
