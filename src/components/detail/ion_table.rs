//! The b and y ions of a peptide, with those that the spectrum has picked out.

use ionladder_core::chem::{IonSeries, fragments};
use ionladder_plots::{Trace, residue_note};
use leptos::prelude::*;

use crate::format::decimal;

/// Each series has a column for 1+, and for each higher charge at which it was found.
pub fn ion_table(trace: &Trace, is_captioned: bool) -> AnyView {
    let peptide = &trace.peptide;
    let highest = trace.plain().map(|ion| ion.charge).max().unwrap_or(1);
    let ions = fragments(peptide, highest);
    let charges = |series: IonSeries| {
        (1..=highest).filter(move |&charge| {
            charge == 1
                || trace
                    .plain()
                    .any(|ion| (ion.series, ion.charge) == (series, charge))
        })
    };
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
            let found =
                ion.and_then(|&ion| trace.ions.iter().find(|found| found.plain() == Some(ion)));
            let error = (found.and_then(|found| trace.error(found)))
                .map(|(_, ppm)| format!("found, {} ppm", decimal(ppm, 1)));
            view! { <td class=found.map(|_| class(series)) title=error>{ion.map(|ion| format!("{:.3}", ion.mz.0))}</td> }
        };
        charges(series).map(cell).collect_view()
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
    let heads = |series: IonSeries, letter: char| {
        let head = |charge: u8| view! { <th scope="col">{format!("{letter}{}", match charge { 1 => "⁺", 2 => "²⁺", _ => "³⁺" })}</th> };
        charges(series).map(head).collect_view()
    };
    view! {
        <table class="ions" data-testid="ion-table">
            {is_captioned.then(|| view! { <caption>{trace.caption.clone()}</caption> })}
            <thead>
                <tr><th scope="col">"#"</th> {heads(IonSeries::B, 'b')} <td /> {heads(IonSeries::Y, 'y')} <th scope="col">"#"</th></tr>
            </thead>
            <tbody>{peptide.letters().iter().enumerate().map(row).collect_view()}</tbody>
        </table>
    }
    .into_any()
}
