//! A plot that fills its box and can be saved.

use ionladder_plots::Paper;
use leptos::html::Div;
use leptos::prelude::*;
use leptos::task::spawn_local;

use crate::browser::download::{SVG, save, save_as_png};
use crate::browser::size::size_of;
use crate::state::{use_errors, use_theme};

/// The paper that fits an element, once it has room for a plot.
pub fn paper_of(element: NodeRef<Div>) -> Memo<Option<Paper>> {
    let (size, theme) = (size_of(element), use_theme());
    Memo::new(move |_| {
        let (width, height) = size.get();
        (width >= 100.0 && height >= 50.0).then(|| Paper {
            width,
            height,
            dark: theme.is_dark(),
        })
    })
}

/// `name` is the file name of an export, less its ending.
#[component]
pub fn Figure(
    #[prop(into)] title: String,
    name: &'static str,
    #[prop(into)] draw: Callback<(Paper,), String>,
    /// In pixels; otherwise the style sheet decides.
    #[prop(optional)]
    height: Option<f64>,
) -> impl IntoView {
    let area = NodeRef::<Div>::new();
    let paper = paper_of(area);
    view! {
        <figure class="figure" data-testid=name>
            <figcaption>
                <span>{title.clone()}</span>
                <SaveButtons name paper draw />
            </figcaption>
            <div class="plot" node_ref=area style:height=height.map(|height| format!("{height}px"))>
                <div role="img" aria-label=title inner_html=move || paper.get().map(|paper| draw.run((paper,))).unwrap_or_default() />
            </div>
        </figure>
    }
}

/// Saves the plot on white, whatever the theme.
#[component]
pub fn SaveButtons(
    name: &'static str,
    paper: Memo<Option<Paper>>,
    draw: Callback<(Paper,), String>,
) -> impl IntoView {
    let errors = use_errors();
    let svg = move || {
        paper.get().map(|paper| {
            draw.run((Paper {
                dark: false,
                ..paper
            },))
        })
    };
    let as_svg = move |_| {
        if let Some(svg) = svg() {
            save(&format!("{name}.svg"), svg.as_str(), SVG);
        }
    };
    let as_png = move |_| {
        let Some(svg) = svg() else { return };
        spawn_local(async move {
            if save_as_png(&format!("{name}.png"), &svg).await.is_err() {
                errors.report(format!(
                    "{name}.png: the browser could not draw it; save it as SVG"
                ));
            }
        });
    };
    view! {
        <button class="quiet small" aria-label="Save as SVG" on:click=as_svg>"SVG"</button>
        <button class="quiet small" aria-label="Save as PNG" on:click=as_png>"PNG"</button>
    }
}
