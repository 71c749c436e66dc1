//! The table of protein groups, with the control of the false discovery rate.

use ionladder_worker::protocol::Question;
use ionladder_worker::table::{Filter, Table, TablePage, TableQuery};
use ionladder_worker::view::counted;
use leptos::prelude::*;

use super::grid::Grid;
use crate::app::app;

const RATES: [(f32, &str); 5] = [
    (0.001, "0.1%"),
    (0.01, "1%"),
    (0.05, "5%"),
    (0.1, "10%"),
    (1.0, "all"),
];

#[component]
pub fn ProteinPane() -> impl IntoView {
    let app = app();
    let (text, decoys) = (RwSignal::new(String::new()), RwSignal::new(false));
    let accepted: Memo<Option<usize>> = {
        let page: Memo<TablePage> = app.watch(move || {
            let filter = Filter {
                max_q: app.max_q.get(),
                ..Filter::default()
            };
            Some(Question::Rows(TableQuery {
                table: Table::Proteins,
                filter,
                sort: None,
                rows: 1..1,
            }))
        });
        // Until the answer comes, the page is the default one, which starts at row 0.
        Memo::new(move |_| page.with(|page| (page.first == 1).then_some(page.total)))
    };
    // In a tiny run nothing may pass, and the best matches are still worth a look.
    let shows_all = move || accepted.get() == Some(0);
    let filter = Memo::new(move |_| Filter {
        text: text.get(),
        max_q: if shows_all() { 1.0 } else { app.max_q.get() },
        decoys: decoys.get(),
        ..Filter::default()
    });
    let counts = RwSignal::new((0, (0, 0.0)));
    let summary = move || match counts.get().0 {
        count if shows_all() && count > 0 => "None passes; showing all".to_owned(),
        count => counted(count, "group", "groups"),
    };
    let rate = move |(q, name): (f32, &'static str)| {
        view! { <option value=q.to_string() prop:selected=move || app.max_q.get() == q>{name}</option> }
    };
    view! {
        <section class="pane proteins" aria-label="Proteins">
            <div class="pane-bar">
                <h2>"Proteins"</h2>
                <input type="search" class="text-filter" aria-label="Filter proteins" placeholder="Name or peptide" spellcheck="false" bind:value=text />
            </div>
            <Grid table=Table::Proteins filter counts />
            <div class="pane-foot">
                <span class="grow" data-testid="protein-summary">{summary}</span>
                <label class="switch"><input type="checkbox" bind:checked=decoys /> "Decoys"</label>
                <label class="switch" title="The false discovery rate for PSMs, peptides and protein groups">
                    "FDR"
                    <select on:change=move |event| app.max_q.set(event_target_value(&event).parse().unwrap_or(0.01))>
                        {RATES.map(rate).collect_view()}
                    </select>
                </label>
            </div>
        </section>
    }
}
