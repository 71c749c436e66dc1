//! A sortable table of any length, which holds only the rows in view.

use ionladder_protocol::Question;
use ionladder_protocol::table::{Filter, Heading, Row, Sort, Table, TablePage, TableQuery, Tally};
use ionladder_protocol::view::Link;
use leptos::ev::KeyboardEvent;
use leptos::html::Div;
use leptos::prelude::*;
use leptos::task::spawn_local;

use super::cell::cell;
use crate::browser::size::size_of;
use crate::questions::ask;
use crate::state::{use_run, use_selection, use_viewing};

/// As in the style sheet. The header is one row high too.
const ROW_HEIGHT: f64 = 26.0;
/// Rows are fetched in steps of this many, and as many beyond each edge.
const STEP: usize = 12;
/// In pixels. Browsers cut off what is taller than 8.4 to 33 million, by their kind and the screen's density, so a
/// longer table scrolls by more than a pixel for each.
const TALLEST: f64 = 8e6;

#[component]
pub fn Grid(
    table: Table,
    #[prop(into)] filter: Signal<Filter>,
    /// Gets the count of what passes the filter.
    tally: RwSignal<Tally>,
) -> impl IntoView {
    let (run, selection) = (use_run(), use_selection());
    let (label, row_id) = match table {
        Table::Spectra => ("Spectra", "spectrum-row"),
        Table::Psms => ("PSMs", "psm-row"),
        Table::Peptides => ("Peptides", "peptide-row"),
        Table::Unmatched => ("Peptides in no protein", "unmatched-row"),
        Table::Tags => ("Tag matches", "tag-row"),
        Table::Proteins => ("Protein groups", "protein-row"),
        Table::Shortlist => ("Shortlisted proteins", "shortlisted-row"),
        Table::Sites => ("Sites of modification", "site-row"),
        Table::Shifts => ("Undeclared mass shifts", "shift-row"),
        Table::Variants => ("Substitutions", "variant-row"),
        Table::Relatives => ("Proteins present as relatives", "relative-row"),
        Table::PeptideQuant => ("Peptide quantities", "peptide-quant-row"),
        Table::ProteinQuant => ("Proteins by sample", "protein-quant-row"),
    };
    let scroller = NodeRef::<Div>::new();
    let size = size_of(scroller);
    let (sort, scrolled) = (use_viewing().sort_of(table), RwSignal::new(0.0));
    let full_height = move || tally.read().rows as f64 * ROW_HEIGHT;
    // The pixels of rows that pass for each pixel scrolled.
    let pace = Memo::new(move |_| {
        let shown = size.get().1 - ROW_HEIGHT;
        ((full_height() - shown) / (TALLEST - shown)).max(1.0)
    });
    let top_row = Memo::new(move |_| (scrolled.get() * pace.get() / ROW_HEIGHT) as usize);
    let rows_in_view = move || {
        ((size.get().1 / ROW_HEIGHT) as usize)
            .saturating_sub(1)
            .max(1)
    };
    let window = Memo::new(move |_| {
        let top = top_row.get() / STEP * STEP;
        top.saturating_sub(STEP)..top + rows_in_view() + 2 * STEP
    });
    let query = move |rows| TableQuery {
        table,
        filter: filter.get(),
        sort: sort.get(),
        rows,
    };
    let page: Memo<TablePage> = run.watch(move || Some(Question::Rows(query(window.get()))));
    let headings = Memo::new(move |_| page.read().headings.clone());
    Effect::new(move || tally.set(page.read().tally));
    Effect::new(move || {
        filter.track();
        sort.track();
        scroller
            .get_untracked()
            .inspect(|scroller| scroller.set_scroll_top(0));
    });

    let chosen = Memo::new(move |_| match table {
        Table::PeptideQuant => (selection.entry.get().zip(selection.quantified_file.get()))
            .map(|(entry, file)| Link::Quantity(entry, file)),
        Table::Proteins | Table::ProteinQuant => (selection.protein.get().map(Link::Protein))
            .filter(|_| selection.shortlisted.get().is_none()),
        Table::Psms | Table::Peptides | Table::Sites => selection.entry.get().map(Link::Match),
        Table::Shifts | Table::Variants => selection.entry.get().map(Link::Shifted),
        Table::Spectra | Table::Unmatched | Table::Tags => selection.entry.get().map(Link::Entry),
        Table::Shortlist | Table::Relatives => selection.shortlisted.get().map(Link::Shortlisted),
    });
    let place_of_chosen = move || {
        let page = page.read();
        Some(
            page.first
                + page
                    .rows
                    .iter()
                    .position(|row| Some(row.link) == chosen.get())?,
        )
    };
    let reveal = move |place: usize| {
        let scroller = scroller.try_get_untracked()??;
        let (top, height) = (
            place as f64 * ROW_HEIGHT,
            f64::from(scroller.client_height()),
        );
        let pace = pace.try_get_untracked()?;
        let wanted = f64::from(scroller.scroll_top())
            .max(((top + 2.0 * ROW_HEIGHT - height) / pace).ceil())
            .min(top / pace);
        scroller.set_scroll_top(wanted as i32);
        Some(())
    };
    // A row that was chosen elsewhere is brought into view.
    Effect::new(move |_| {
        let link = chosen.get()?;
        let question = Question::Locate(untrack(|| query(0..0)), link);
        spawn_local(async move {
            let place = ask::<Option<usize>>(question).await.flatten();
            place
                .filter(|_| chosen.try_get_untracked() == Some(Some(link)))
                .map(reveal);
        });
        Some(())
    });
    let key = move |event: KeyboardEvent| {
        let last = page.read().tally.rows.saturating_sub(1);
        let step = |by: isize| {
            place_of_chosen().map_or(top_row.get(), |place| place.saturating_add_signed(by))
        };
        let place = last.min(match event.key().as_str() {
            "ArrowDown" => step(1),
            "ArrowUp" => step(-1),
            "PageDown" => step(rows_in_view() as isize),
            "PageUp" => step(-(rows_in_view() as isize)),
            "Home" => 0,
            "End" => last,
            _ => return,
        });
        event.prevent_default();
        reveal(place);
        match page.with(|page| Some(page.rows.get(place.checked_sub(page.first)?)?.link)) {
            Some(link) => selection.step_to(link),
            None => {
                let question = Question::Rows(query(place..place + 1));
                spawn_local(async move {
                    let page: TablePage = ask(question).await.unwrap_or_default();
                    page.rows.first().inspect(|row| selection.step_to(row.link));
                });
            }
        }
    };

    let header = move |heading: Heading| {
        let Heading {
            column,
            title,
            hint,
            numeric,
            ..
        } = heading;
        // A search engine names its own score.
        let is_long = numeric && title.len() > "Probability".len();
        let descending = move || {
            sort.get()
                .filter(|sort| sort.column == column)
                .map(|sort| sort.descending)
        };
        // Each press goes on: the usual direction, the other one, the table's own order.
        let press = move |_| {
            let next = match descending() {
                None => Some(numeric),
                Some(now) => (now == numeric).then_some(!now),
            };
            sort.set(next.map(|descending| Sort { column, descending }));
        };
        view! {
            <div role="columnheader" class:number=numeric aria-sort=move || descending().map(|down| if down { "descending" } else { "ascending" })>
                <button title=hint on:click=press><span class:title=is_long><bdi>{title}</bdi></span></button>
            </div>
        }
    };
    let row = move |(place, row): (usize, &Row)| {
        let link = row.link;
        view! {
            <div
                role="row"
                id=format!("{row_id}-{place}")
                data-testid=row_id
                aria-rowindex=place + 2
                aria-selected=move || (chosen.get() == Some(link)).to_string()
                on:click=move |_| selection.follow(link)
            >
                {row.cells.iter().map(cell).collect_view()}
            </div>
        }
    };
    // During a run the counts change far more often than the rows in view.
    let rows = Memo::new(move |_| page.with(|page| (page.first, page.rows.clone())));
    let widths = move || {
        let headings = headings.read();
        let widths: Vec<&str> = headings.iter().map(|heading| &*heading.width).collect();
        widths.join(" ")
    };
    let height = move || {
        format!(
            "{}px",
            (page.read().tally.rows as f64 * ROW_HEIGHT).min(TALLEST)
        )
    };
    let above = move || {
        let first = page.with(|page| page.first.min(page.tally.rows));
        let skipped = scrolled.get() * (pace.get() - 1.0);
        format!("{}px", (first as f64 * ROW_HEIGHT - skipped).round())
    };
    view! {
        <div
            class="grid"
            role="grid"
            tabindex="0"
            node_ref=scroller
            aria-label=label
            aria-rowcount=move || page.read().tally.rows + 1
            aria-activedescendant=move || place_of_chosen().map(|place| format!("{row_id}-{place}"))
            style=("--columns", widths)
            on:scroll=move |event| scrolled.set(event_target::<web_sys::Element>(&event).scroll_top().into())
            on:keydown=key
        >
            <div role="row" class="head" aria-rowindex="1">
                {move || headings.get().into_iter().map(header).collect_view()}
            </div>
            <div role="rowgroup" style:height=height style=("--above", above)>
                {move || rows.with(|(first, rows)| (*first..).zip(rows).map(row).collect_view())}
            </div>
        </div>
    }
}
