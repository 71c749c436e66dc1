//! The b and y ions of a peptide, with those that the spectrum has picked out.

use ionladder_engine::chem::{IonSeries, fragments};
use ionladder_plots::{Trace, residue_note};
use leptos::prelude::*;

use crate::format::decimal;

pub fn ion_table(trace: &Trace) -> AnyView {
    let peptide = &trace.peptide;
    let has_doubles = (trace.annotations.iter())
        .any(|found| found.fragment.is_plain() && found.fragment.charge == 2);
    let charges = 1..=if has_doubles { 2 } else { 1 };
    let ions = fragments(peptide, *charges.end());
    let class = |series| {
        if series == IonSeries::B {
            "prefix"
        } else {
            "suffix"
        }
    };
    let cells = |series: IonSeries, length: usize| {
        let cell = |charge: u8| {
            let ion = ions.iter().find(|ion| {
                ion.is_plain() && (ion.series, ion.length, ion.charge) == (series, length, charge)
            });
            let found = trace
                .annotations
                .iter()
                .find(|found| Some(&found.fragment) == ion);
            let error =
                found.map(|found| format!("found, {} ppm", decimal(trace.error(found).1, 1)));
            view! { <td class=found.map(|_| class(series)) title=error>{ion.map(|ion| format!("{:.3}", ion.mz.0))}</td> }
        };
        charges.clone().map(cell).collect_view()
    };
    let row = |(index, &letter): (usize, &u8)| {
        view! {
            <tr>
                <td>{index + 1}</td>
                {cells(IonSeries::B, index + 1)}
                <th scope="row">{char::from(letter)} <sup>{residue_note(peptide, index)}</sup></th>
                {cells(IonSeries::Y, peptide.len() - index)}
                <td>{peptide.len() - index}</td>
            </tr>
        }
    };
    let heads = |series: &str| {
        let head = |charge: u8| view! { <th scope="col">{format!("{series}{}", if charge == 2 { "²⁺" } else { "⁺" })}</th> };
        charges.clone().map(head).collect_view()
    };
    view! {
        <table class="ions" data-testid="ion-table">
            <caption>{trace.caption.clone()}</caption>
            <thead>
                <tr><th scope="col">"#"</th> {heads("b")} <td /> {heads("y")} <th scope="col">"#"</th></tr>
            </thead>
            <tbody>{peptide.letters().iter().enumerate().map(row).collect_view()}</tbody>
        </table>
    }
    .into_any()
}
