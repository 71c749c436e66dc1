//! The learner reads a sequence off a spectrum by picking peaks.

use ionladder_core::chem::{AMINO_ACIDS, IonSeries, Peptide, residue_mass};
use ionladder_core::spectrum::annotate;
use ionladder_plots::{SpectrumPlot, Trace};
use ionladder_protocol::lesson::ladder_spectrum;
use leptos::prelude::*;

use crate::components::spectrum_figure::{SpectrumFigure, residues_weighing};

/// In daltons: enough to tell K from Q.
const TOLERANCE: f64 = 0.015;

fn residue_of(step: f64) -> Option<char> {
    residues_weighing(step, TOLERANCE).next()
}

#[component]
pub fn Ladder() -> impl IntoView {
    let (observation, peptide) = ladder_spectrum();
    let truth = StoredValue::new(peptide.sequence());
    let mut y_ions: Vec<usize> = annotate(&observation.peaks, &peptide, 1, &observation.instrument)
        .iter()
        .filter(|found| found.fragment.is_plain() && found.fragment.series == IonSeries::Y)
        .map(|found| found.peak)
        .collect();
    y_ions.sort_unstable();
    let trace = StoredValue::new(Trace::new(
        &observation.peaks,
        observation.instrument,
        (Peptide::default(), 2),
        &[],
    ));
    let picked = RwSignal::new(Vec::<usize>::new());
    let mz = move |peak: usize| f64::from(trace.read_value().peaks[peak].mz);
    let steps = Memo::new(move |_| -> Vec<f64> {
        picked
            .read()
            .windows(2)
            .map(|pair| mz(pair[1]) - mz(pair[0]))
            .collect()
    });
    let plot = Memo::new(move |_| {
        let name = |step: f64| residue_of(step).map_or("?".to_owned(), String::from);
        let names = [String::new()]
            .into_iter()
            .chain(steps.get().into_iter().map(name));
        SpectrumPlot {
            traces: vec![trace.get_value()],
            picked: picked.get().into_iter().zip(names).collect(),
            ..SpectrumPlot::default()
        }
    });
    // The m/z values of the wrong picks that the last hint took back.
    let taken_back = RwSignal::new(Vec::<String>::new());
    let toggle = move |peak: usize| {
        taken_back.set(Vec::new());
        picked.update(|picked| match picked.binary_search(&peak) {
            Ok(place) => drop(picked.remove(place)),
            Err(place) => picked.insert(place, peak),
        });
    };
    let hint = move |_| {
        let (right, wrong): (Vec<usize>, Vec<usize>) =
            (picked.get().iter()).partition(|peak| y_ions.contains(peak));
        if wrong.is_empty() {
            let next = y_ions.iter().find(|peak| !right.contains(peak));
            next.copied().map(toggle);
        } else {
            let written = |&peak: &usize| format!("{:.2}", mz(peak));
            taken_back.set(wrong.iter().map(written).collect());
            picked.set(right);
        }
    };
    let clear = move |_| {
        taken_back.set(Vec::new());
        picked.set(Vec::new());
    };
    let verdict = move || {
        if !taken_back.read().is_empty() {
            let peaks = taken_back.read().join(", ");
            return format!("Taken back, since no y ion lies there: {peaks}. Try another peak.");
        }
        let steps = steps.read();
        if let Some(step) = steps.iter().find(|&&step| residue_of(step).is_none()) {
            return format!(
                "No residue weighs {step:.2} Da. Click a peak again to let it go, or press Hint."
            );
        }
        let read: String = steps
            .iter()
            .rev()
            .filter_map(|&step| residue_of(step))
            .collect();
        let truth = truth.get_value();
        match read.len() {
            0 if picked.read().is_empty() => "Pick a peak.".to_owned(),
            0 => "Now pick a second peak.".to_owned(),
            length if length + 2 >= truth.len() && truth.contains(&read) => {
                format!(
                    "From right to left: {read}. That is the whole ladder. y1 is the last residue, and what the top peak lacks of the whole peptide's mass is the first: {truth}."
                )
            }
            _ => format!("From right to left: {read}"),
        }
    };
    let weight = |&letter: &u8| {
        format!(
            "{}\u{a0}{:.2}",
            char::from(letter),
            residue_mass(letter).unwrap_or_default().0
        )
    };
    view! {
        <div class="stage short">
            <SpectrumFigure plot name="ladder-plot" on_pick=toggle>
                <button on:click=hint>"Hint"</button>
                <button on:click=clear>"Clear"</button>
            </SpectrumFigure>
        </div>
        <p class="outcome" role="status" data-testid="ladder-read">{verdict}</p>
        <p class="muted">"The residues' masses, in Da: " {AMINO_ACIDS.iter().map(weight).collect::<Vec<_>>().join(" · ")}</p>
    }
}
