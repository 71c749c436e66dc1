//! A plot that fills its box and can be saved.

use ionladder_plots::{Paper, Sheet};
use leptos::html::Div;
use leptos::prelude::*;
use leptos::task::spawn_local;

use crate::browser::download::{SVG, save, save_as_png};
use crate::browser::size::size_of;
use crate::state::{use_errors, use_lesson, use_run, use_theme};

/// That of a saved plot whose height on screen is left to the style sheet.
const SAVED_HEIGHT: f64 = 360.0;
const MAX_NAMED_FILES: usize = 4;

/// The paper that fits an element, once it has room for a plot.
pub fn paper_of(element: NodeRef<Div>) -> Memo<Option<Paper>> {
    let (size, theme) = (size_of(element), use_theme());
    Memo::new(move |_| {
        let (width, height) = size.get();
        (width >= 100.0 && height >= 50.0).then(|| Paper {
            width,
            height,
            dark: theme.is_dark(),
            print: false,
        })
    })
}

fn listed(files: &[String]) -> String {
    match files.split_at_checked(MAX_NAMED_FILES) {
        Some((named, rest @ [_, ..])) => format!("{} and {} more", named.join(", "), rest.len()),
        _ => files.join(", "),
    }
}

/// `name` is the test id.
#[component]
pub fn Figure(
    #[prop(into)] title: String,
    name: &'static str,
    #[prop(into)] draw: Callback<(Paper,), String>,
    /// In pixels; otherwise the style sheet decides.
    #[prop(optional)]
    height: Option<f64>,
    /// What it is a plot of, where the page says so elsewhere. A saved plot must say it itself.
    #[prop(optional, into)]
    subject: String,
) -> impl IntoView {
    let area = NodeRef::<Div>::new();
    let paper = paper_of(area);
    let (heading, lesson) = (title.clone(), use_lesson());
    let files = use_run().part(|status| {
        let usable = status.files.iter().filter(|file| !file.failed);
        Vec::from_iter(usable.map(|file| file.name.clone()))
    });
    let sheet = Signal::derive(move || {
        let files = lesson.get().map_or(files.get(), |_| Vec::new());
        let first_file = files.first().cloned().unwrap_or_default();
        Sheet {
            title: heading.clone(),
            notes: vec![subject.clone(), listed(&files)],
            name_parts: vec![heading.clone(), subject.clone(), first_file],
            height: height.unwrap_or(SAVED_HEIGHT),
        }
    });
    view! {
        <figure class="figure" data-testid=name>
            <figcaption>
                <span>{title.clone()}</span>
                <SaveButtons sheet draw />
            </figcaption>
            <div class="plot" node_ref=area style:height=height.map(|height| format!("{height}px"))>
                <div role="img" aria-label=title inner_html=move || paper.get().map(|paper| draw.run((paper,))).unwrap_or_default() />
            </div>
        </figure>
    }
}

/// Saves the plot on its sheet, whatever the theme and the size on screen.
#[component]
pub fn SaveButtons(sheet: Signal<Sheet>, draw: Callback<(Paper,), String>) -> impl IntoView {
    let (errors, lesson) = (use_errors(), use_lesson());
    let print = move |ending: &str| {
        let mut sheet = sheet.get();
        if lesson.get().is_some() {
            sheet.notes.push("Simulated data".to_owned());
            sheet.name_parts.push("simulated".to_owned());
        }
        let svg = sheet.print(|paper| draw.run((paper,)));
        (format!("{}.{ending}", sheet.file_name()), svg)
    };
    let as_svg = move |_| {
        let (name, svg) = print("svg");
        save(&name, svg.as_str(), SVG);
    };
    let as_png = move |_| {
        let (name, svg) = print("png");
        spawn_local(async move {
            if save_as_png(&name, &svg).await.is_err() {
                errors.report(format!(
                    "{name}: the browser could not draw it; save it as SVG"
                ));
            }
        });
    };
    view! {
        <button class="quiet small" aria-label="Save as SVG" on:click=as_svg>"SVG"</button>
        <button class="quiet small" aria-label="Save as PNG" on:click=as_png>"PNG"</button>
    }
}
