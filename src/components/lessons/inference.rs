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
        <p>"Some instruments cannot tell a 2+ precursor from a 3+ one. The fragments can: the two halves of a peptide add up to its mass, and that mass depends on the charge. Each spectrum is placed by its evidence for either, and two bell curves are fitted to the file, with no labelled example. In a small file like this one, the fit leans towards their usual shape."</p>
        <p class="task">"Take peaks away, and watch the two humps draw together."</p>
        <div class="controls">
            {slider("Bonds that leave no peak", missing, [0.3, 0.7, 0.1], |share| percent(share as f32))}
            <span class="outcome" role="status" data-testid="charge-tally">{tally}</span>
        </div>
        <div class="stage short"><Figure title="The fitted mixture" name="charge-plot" draw /></div>
        <h3>"Peptides vouch for one another"</h3>
        <p>"Right matches gather in the proteins that are really there, while wrong ones scatter. So a peptide's score is mixed with those of the peptides that share its protein. Lambda is the part of its own score that it keeps. The scores below are made up."</p>
        <p class="task">"Lower lambda until the weak peptide of protein A overtakes the lucky one of protein B. This also lifts wrong matches to right proteins, which is why it must not be allowed to fool the count of decoys."</p>
        <div class="controls">{slider("Lambda", lambda, [0.1, 1.0, 0.05], |lambda| format!("{lambda:.2}"))}</div>
        <table class="scores">
            <thead><tr><th>"Protein"</th><th>"Peptide"</th><th>"Its own score"</th><th>"Smoothed"</th></tr></thead>
            <tbody>{move || smoothed.get().into_iter().map(row).collect_view()}</tbody>
        </table>
    }
    .into_any()
}
