//! Lesson 5: charges without labels, and peptides that vouch for one another.

use ionladder_plots::Paper;
use ionladder_protocol::lesson::{ChargeLesson, Experiment, Smoothed};
use leptos::prelude::*;

use super::controls::{experiment, slider};
use crate::components::detail::summary::mixture_histogram;
use crate::components::figure::Figure;
use crate::format::percent;

pub fn lesson() -> AnyView {
    let (missing, lambda) = (RwSignal::new(0.4), RwSignal::new(1.0));
    let charges: Memo<ChargeLesson> = experiment(move || {
        Some(Experiment::Charges {
            missing: missing.get(),
        })
    });
    let smoothed: Memo<Vec<Smoothed>> = experiment(move || {
        Some(Experiment::Smoothing {
            lambda: lambda.get() as f32,
        })
    });
    let draw = move |paper: Paper| mixture_histogram(&charges.read().mixture).draw(paper);
    let tally = move || match *charges.read() {
        ChargeLesson { spectra: 0, .. } => "Fitting…".to_owned(),
        ChargeLesson { spectra, right, .. } => {
            format!("{right} of {spectra} spectra get the right charge.")
        }
    };
    let score = |class: &'static str, score: f32| {
        view! { <td class=class><span class="bar" style:width=format!("{}rem", score * 8.0) /> {format!("{score:.2}")}</td> }
    };
    let row = move |Smoothed {
                        peptide,
                        protein,
                        scores,
                    }: Smoothed| {
        view! {
            <tr data-testid="smoothed-row">
                <td>{protein}</td>
                <td class="read">{peptide}</td>
                {score("before", scores[0])}
                {score("after", scores[1])}
            </tr>
        }
    };
    view! {
        <h3>"Which charge?"</h3>
        <p>
            "The precursor, the peptide before it is broken, is measured as mass over charge. At m/z 501 it may weigh 1000 Da with two charges (2+) or 1500 Da with three (3+), and some instruments cannot tell which. "
            "The fragments can: the two pieces of a broken peptide add up to its mass."
        </p>
        <p>
            "Each spectrum gets a number for how much its fragments favour one charge over the other, and the bars count the spectra at each number. Two bell curves, a " <dfn>"mixture"</dfn>
            ", are fitted to the bars, and a spectrum takes the charge of the curve that is higher at its place. No answer has to be known beforehand. In a small file like this one, the fit leans towards the curves' usual shape."
        </p>
        <p class="task">"Take peaks away, and watch the two humps draw together."</p>
        <div class="controls">
            {slider("Bonds that leave no peak", missing, [0.3, 0.7, 0.1], |share| percent(share as f32))}
            <span class="outcome" role="status" data-testid="charge-tally">{tally}</span>
        </div>
        <div class="stage short"><Figure title="The fitted mixture" name="charge-plot" draw /></div>
        <h3>"Peptides vouch for one another"</h3>
        <p>
            "A search " <dfn>"matches"</dfn> " each spectrum with a peptide of the database, and scores the fit. Right matches gather in the proteins that are really there, while wrong ones scatter. So a peptide's score is "
            <dfn>"smoothed"</dfn> ": mixed with those of the other peptides of its protein. " <dfn>"Lambda"</dfn> " is the part of its own score that it keeps. The scores below are made up."
        </p>
        <p class="task">"Lower lambda until the weak peptide of protein A (0.35) overtakes the lucky one of protein B (0.55)."</p>
        <div class="controls">{slider("Lambda", lambda, [0.1, 1.0, 0.05], |lambda| format!("{lambda:.2}"))}</div>
        <table class="scores">
            <thead><tr><th>"Protein"</th><th>"Peptide"</th><th>"Its own score"</th><th>"Smoothed"</th></tr></thead>
            <tbody>{move || smoothed.get().into_iter().map(row).collect_view()}</tbody>
        </table>
        <p>
            "There is a catch. Errors are counted with " <dfn>"decoys"</dfn>
            ", made-up proteins whose matches are all wrong. Smoothing also lifts a wrong match that falls in a right protein, while a decoy has no good neighbours to lift it. Unless that is allowed for, the count of errors comes out too low."
        </p>
    }
    .into_any()
}
