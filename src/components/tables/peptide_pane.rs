//! The tables whose rows lead to a spectrum, with their filters.

use ionladder_protocol::table::{Filter, Table, Tally};
use ionladder_protocol::view::{counted, thousands};
use leptos::prelude::*;

use super::grid::Grid;
use crate::components::tabs::{Tab, tabs};
use crate::format::{parse_decimal, percent};
use crate::state::{use_run, use_viewing};

/// `800-1200`, `800-`, `-1200`, or one mass, give or take half a dalton.
fn mass_range(text: &str) -> Option<(f64, f64)> {
    let Some((low, high)) = text.split_once(['-', '–']) else {
        return parse_decimal(text).map(|mass| (mass - 0.5, mass + 0.5));
    };
    let bound = |text: &str, open: f64| {
        if text.trim().is_empty() {
            Some(open)
        } else {
            parse_decimal(text)
        }
    };
    (bound(low, 0.0).zip(bound(high, f64::MAX))).map(|(a, b)| (a.min(b), a.max(b)))
}

#[component]
pub fn PeptidePane() -> impl IntoView {
    let (run, max_q) = (use_run(), use_viewing().max_q);
    let identified = run.part(|status| status.identified);
    let table = RwSignal::new(Table::Spectra);
    let [text, mass] = [(); 2].map(|()| RwSignal::new(String::new()));
    let (min_confidence, decoys) = (RwSignal::new(0.0_f32), RwSignal::new(false));
    let has_q = Memo::new(move |_| matches!(table.get(), Table::Psms | Table::Peptides));
    let filter = Memo::new(move |_| Filter {
        text: text.get(),
        mass: mass_range(&mass.read()),
        min_confidence: min_confidence.get(),
        max_q: if has_q.get() { max_q.get() } else { 1.0 },
        decoys: decoys.get(),
    });
    let tally = RwSignal::new(Tally::default());
    let summary = move || {
        let Tally {
            rows,
            reads,
            wrong,
            none_passes,
        } = tally.get();
        let (one, many) = match table.get() {
            Table::Spectra => ("spectrum", "spectra"),
            _ if !identified.get() => {
                return "Add a FASTA file to match the spectra to proteins.".to_owned();
            }
            Table::Psms => ("PSM", "PSMs"),
            _ => ("peptide", "peptides"),
        };
        let rows = counted(rows, one, many);
        if none_passes {
            format!("None has q ≤ {}; showing all {rows}", max_q.get())
        } else if has_q.get() {
            format!("{rows} at q ≤ {}", max_q.get())
        } else if reads > 0 {
            let share = percent((wrong / reads as f64) as f32);
            format!(
                "{rows}; expect about {} of {} ({share}) to be wrong",
                thousands(wrong.round() as usize),
                counted(reads, "read", "reads")
            )
        } else {
            rows
        }
    };
    let tab = |value, name| Tab {
        value,
        name,
        has_content: Signal::derive(move || value == Table::Spectra || identified.get()),
    };
    let all = vec![
        tab(Table::Spectra, "Spectra"),
        tab(Table::Psms, "PSMs"),
        tab(Table::Peptides, "Peptides"),
        tab(Table::Unmatched, "Unmatched"),
    ];
    view! {
        <section class="pane peptides" aria-label="Spectra and peptides">
            <div class="pane-bar">
                {tabs("Tables", all, table)}
                <input type="search" class="text-filter" aria-label="Filter by text" placeholder="Title or peptide" spellcheck="false" bind:value=text />
                <input
                    class="mass-filter"
                    aria-label="Filter by mass"
                    title="The neutral mass in Da: a range such as 800-1200, or one value"
                    placeholder="Mass: 800-1200"
                    aria-invalid=move || (!mass.read().trim().is_empty() && filter.read().mass.is_none()).to_string()
                    bind:value=mass
                />
            </div>
            // Keyed, so that a new table does not take over the last one's elements and scroll position.
            <For each=move || [table.get()] key=|&table| table as u8 let:table>
                <Grid table filter tally />
            </For>
            <div class="pane-foot">
                <span class="grow" data-testid="table-summary">{summary}</span>
                <label class="switch" hidden=move || !has_q.get()>
                    <input type="checkbox" bind:checked=decoys /> "Decoys"
                </label>
                <label class="slider" hidden=has_q>
                    "Confidence ≥"
                    <input
                        type="range"
                        min="0"
                        max="99"
                        value="0"
                        on:input=move |event| min_confidence.set(event_target_value(&event).parse().unwrap_or(0.0) / 100.0)
                    />
                    <span class="value">{move || percent(min_confidence.get())}</span>
                </label>
            </div>
        </section>
    }
}
