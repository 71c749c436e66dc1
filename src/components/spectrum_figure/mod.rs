//! The spectrum plot, with zooming, panning and details on hover.

mod describe;
mod residues;
mod viewport;

use ionladder_plots::{Paper, Rect, SpectrumPlot, Spot, peak_table};
use leptos::ev::{KeyboardEvent, MouseEvent, PointerEvent, WheelEvent};
use leptos::html::Div;
use leptos::prelude::*;

use super::figure::{SaveButtons, paper_of};
use super::icon::{self, icon_button};
use crate::browser::download::save;
use crate::state::use_settings;
use describe::{describe_peak, describe_residue};
use residues::known_residues;
pub use residues::residues_weighing;
use viewport::Viewport;

const HELP: &str = "Drag or scroll to zoom, then drag to pan; double-click for the whole. Keys: + and − zoom, ← and → pan, 0 resets, N and P step through the peaks, Enter picks one.";
/// A pointer that moves less than this many pixels has clicked.
const CLICK_SLOP: f64 = 4.0;

/// A drag in progress, in pixels.
#[derive(Clone, Copy)]
struct Drag {
    from: f64,
    to: f64,
    pans: bool,
}

#[component]
pub fn SpectrumFigure(
    plot: Memo<SpectrumPlot>,
    /// The test id, and what its zoom is remembered by.
    name: &'static str,
    /// Called with a peak of the first trace that the user clicks, or reaches by keyboard and enters.
    /// Without it, such a peak becomes the one that others are measured from.
    #[prop(optional, into)]
    on_pick: Option<Callback<(usize,)>>,
    /// More for the toolbar.
    #[prop(optional)]
    children: Option<Children>,
) -> impl IntoView {
    let area = NodeRef::<Div>::new();
    let paper = paper_of(area);
    let viewport = Viewport::new(name, Memo::new(move |_| plot.read().full_range()));
    let sheet = Signal::derive(move || plot.read().sheet());
    let settings = use_settings().current;
    let residues = Memo::new(move |_| known_residues(&settings.read().chemistry, &plot.read()));
    let (lit, hovered, drag) = (
        RwSignal::new(None),
        RwSignal::new(None::<Spot>),
        RwSignal::new(None::<Drag>),
    );
    // A trace, and a peak of it.
    let anchor = RwSignal::new(None::<(usize, usize)>);
    Effect::new(move || {
        viewport.full.get();
        anchor.set(None);
        lit.set(None);
    });
    let draw = move |paper: Paper| plot.read().draw(paper, viewport.zoomed.get(), lit.get());
    let drawn = Memo::new(move |_| paper.get().map(draw).unwrap_or_default());
    Effect::new(move || {
        drawn.track();
        hovered.set(None);
    });

    let place = move |event: &MouseEvent| {
        let corner = area.get().map(|area| area.get_bounding_client_rect());
        let (left, top) = corner.map_or((0.0, 0.0), |corner| (corner.left(), corner.top()));
        (
            f64::from(event.client_x()) - left,
            f64::from(event.client_y()) - top,
        )
    };
    let pick = move || match (on_pick, hovered.get()) {
        (Some(on_pick), Some(spot)) => on_pick.run((spot.peak,)),
        (_, spot) => {
            let picked = spot.map(|spot| (spot.trace, spot.peak));
            // A finger cannot hover, so a second peak is measured to, and only the first lets go.
            anchor.update(|anchor| match *anchor {
                None => *anchor = picked,
                held if picked.is_none() || picked == held => *anchor = None,
                _ => {}
            });
        }
    };
    let press = move |event: PointerEvent| {
        if event.button() != 0 || event_target::<web_sys::Element>(&event).class_name() == "residue"
        {
            return;
        }
        let x = place(&event).0;
        let pans = viewport.zoomed.get().is_some() && !event.shift_key();
        drag.set(Some(Drag {
            from: x,
            to: x,
            pans,
        }));
        area.get()
            .map(|area| area.set_pointer_capture(event.pointer_id()));
    };
    let travel = move |event: PointerEvent| {
        let (x, y) = place(&event);
        let Some(last) = drag.get() else {
            return hovered.set(drawn.read().spot_near(x, y).filter(|_| lit.get().is_none()));
        };
        drag.set(Some(Drag { to: x, ..last }));
        if last.pans {
            let (left, right) = drawn.read().mz.pixels;
            viewport.pan((last.to - x) / (right - left));
        }
    };
    let release = move |event: PointerEvent| {
        let Some(Drag { from, to, pans }) = drag.write().take() else {
            return;
        };
        if (to - from).abs() < CLICK_SLOP {
            hovered.set(drawn.read().spot_near(to, place(&event).1));
            pick();
        } else if !pans {
            let mz = drawn.read().mz;
            viewport.show(mz.value(from.min(to)), mz.value(from.max(to)));
        }
    };
    let scroll = move |event: WheelEvent| {
        // With nothing to zoom out of, the wheel scrolls the page around the plot.
        if viewport.zoomed.get().is_none() && event.delta_y() > 0.0 {
            return;
        }
        event.prevent_default();
        if event.delta_x().abs() > event.delta_y().abs() {
            return viewport.pan(event.delta_x() / 800.0);
        }
        let about = drawn.read().mz.value(place(&event).0);
        viewport.zoom(
            (event.delta_y().clamp(-120.0, 120.0) / 400.0).exp(),
            Some(about),
        );
    };
    let step = move |forward: bool| {
        let spots = &drawn.read().spots;
        let at = spots.iter().position(|&spot| Some(spot) == hovered.get());
        let next = match (at, forward) {
            (Some(at), true) => spots.get(at + 1),
            (Some(at), false) => spots[..at].last(),
            (None, true) => spots.first(),
            (None, false) => spots.last(),
        };
        hovered.set(next.copied());
    };
    let key = move |event: KeyboardEvent| {
        match event.key().as_str() {
            _ if event.ctrl_key() || event.meta_key() || event.alt_key() => return,
            "+" | "=" => viewport.zoom(0.6, None),
            "-" => viewport.zoom(1.0 / 0.6, None),
            "0" => viewport.reset(),
            "Escape" => anchor.set(None),
            "ArrowLeft" => viewport.pan(-0.2),
            "ArrowRight" => viewport.pan(0.2),
            "n" | "N" => step(true),
            "p" | "P" => step(false),
            "Enter" => pick(),
            _ => return,
        }
        event.prevent_default();
    };

    let boxes = Memo::new(move |_| drawn.read().residues.clone());
    let residue = move |(index, rect): (usize, Rect)| {
        let label = plot
            .with(|plot| describe_residue(plot, index))
            .unwrap_or_default();
        view! {
            <button
                class="residue"
                aria-label=label.clone()
                title=label
                style:left=pixels(rect.left)
                style:top=pixels(rect.top)
                style:width=pixels(rect.right - rect.left)
                style:height=pixels(rect.bottom - rect.top)
                on:pointerenter=move |_| lit.set(Some(index))
                on:pointerleave=move |_| lit.set(None)
                on:focus=move |_| lit.set(Some(index))
                on:blur=move |_| { lit.try_set(None); }
            />
        }
    };
    let band = move || {
        let Drag { from, to, .. } = drag.get().filter(|drag| !drag.pans)?;
        Some(
            view! { <div class="band" style:left=pixels(from.min(to)) style:width=pixels((to - from).abs()) /> },
        )
    };
    let tooltip = move || {
        let (spot, paper) = hovered.get().zip(paper.get())?;
        let lines = plot.with(|plot| describe_peak(plot, spot, anchor.get(), &residues.read()))?;
        let top = spot
            .tip
            .min(paper.height - 30.0 - 18.0 * lines.len() as f64);
        Some(view! {
            <div class="spot" style:left=pixels(spot.x) style:top=pixels(spot.tip) />
            <div
                class="tooltip"
                class:leftwards={spot.x > paper.width - 280.0}
                style:left=pixels(spot.x)
                style:top=pixels(top)
            >
                {lines.into_iter().map(|line| view! { <div>{line}</div> }).collect_view()}
            </div>
        })
    };
    let anchored = move || {
        let (anchor, drawn) = (anchor.get()?, drawn.read());
        let spot = (drawn.spots.iter()).find(|spot| (spot.trace, spot.peak) == anchor)?;
        Some(
            view! { <div class="spot anchor" style:left=pixels(spot.x) style:top=pixels(spot.tip) /> },
        )
    };
    let save_peaks = move |_| {
        let table = peak_table(&plot.read().traces);
        save(
            &format!("{}.tsv", sheet.read().file_name()),
            table.as_str(),
            "text/tab-separated-values",
        );
    };
    let description = move || match plot.read().traces.first() {
        Some(trace) if !trace.peptide.is_empty() => {
            format!("Spectrum annotated as {}", trace.peptide)
        }
        _ => "Spectrum".to_owned(),
    };
    view! {
        <div class="figure spectrum-figure">
            <div class="toolbar">
                <div class="grow">{children.map(|children| children())}</div>
                {icon_button(icon::PLUS, "Zoom in", move || viewport.zoom(0.5, None))}
                {icon_button(icon::MINUS, "Zoom out", move || viewport.zoom(2.0, None))}
                {icon_button(icon::FIT, "Show the whole spectrum", move || viewport.reset())}
                <SaveButtons sheet draw=Callback::new(move |(paper,)| plot.read().draw(paper, viewport.zoomed.get(), None).svg) />
                <button class="quiet small" aria-label="Save the peaks as TSV" title="The peaks with their ions, as a table" on:click=save_peaks>"TSV"</button>
            </div>
            <div
                class="plot interactive"
                class:zoomed=move || viewport.zoomed.get().is_some()
                style:min-height=move || pixels(plot.read().min_height())
                node_ref=area
                data-testid=name
                tabindex="0"
                role="group"
                aria-label=HELP
                on:pointerdown=press
                on:pointermove=travel
                on:pointerup=release
                on:pointercancel=move |_| drag.set(None)
                on:mouseleave=move |_| hovered.set(None)
                on:dblclick=move |_| { viewport.reset(); anchor.set(None); }
                on:wheel=scroll
                on:keydown=key
            >
                <div role="img" aria-label=description inner_html=move || drawn.read().svg.clone() />
                {move || boxes.get().into_iter().enumerate().map(residue).collect_view()}
                {band}
                {anchored}
                <div role="status">{tooltip}</div>
            </div>
        </div>
    }
}

fn pixels(value: f64) -> String {
    format!("{value:.1}px")
}
