//! The spectrum plot, with zooming, panning and details on hover.

use ionladder_plots::{Paper, Rect, SpectrumPlot, Spot, ion_name};
use leptos::ev::{KeyboardEvent, MouseEvent, PointerEvent, WheelEvent};
use leptos::html::Div;
use leptos::prelude::*;

use super::figure::{SaveButtons, paper_of};
use super::icon::{self, icon_button};
use crate::format::{decimal, percent};

const HELP: &str = "Drag or scroll to zoom, then drag to pan; double-click for the whole. Keys: + and − zoom, ← and → pan, 0 resets, N and P step through the peaks.";
/// The narrowest m/z range.
const MIN_SPAN: f64 = 0.2;
/// A pointer that moves less than this many pixels has clicked.
const CLICK_SLOP: f64 = 4.0;

/// The m/z range on screen.
#[derive(Clone, Copy)]
struct Viewport {
    full: Memo<(f64, f64)>,
    zoomed: RwSignal<Option<(f64, f64)>>,
}

impl Viewport {
    fn range(self) -> (f64, f64) {
        self.zoomed.get().unwrap_or_else(|| self.full.get())
    }

    fn show(self, low: f64, high: f64) {
        let (first, last) = self.full.get();
        let span = (high - low).max(MIN_SPAN);
        let low = low.min(last - span).max(first);
        self.zoomed
            .set((span < last - first).then_some((low, low + span)));
    }

    /// Scales the range about an m/z, or about its middle.
    fn zoom(self, factor: f64, about: Option<f64>) {
        let (low, high) = self.range();
        let (factor, about) = (
            factor.max(MIN_SPAN / (high - low)),
            about.unwrap_or((low + high) / 2.0),
        );
        self.show(
            about + (low - about) * factor,
            about + (high - about) * factor,
        );
    }

    /// Moves by a share of the range.
    fn pan(self, share: f64) {
        let (low, high) = self.range();
        self.show(low + (high - low) * share, high + (high - low) * share);
    }
}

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
    /// The test id, and the file name of an export.
    name: &'static str,
    /// Called with a peak of the first trace that the user clicks, or reaches by keyboard and enters.
    #[prop(optional, into)]
    on_pick: Option<Callback<(usize,)>>,
    /// More for the toolbar.
    #[prop(optional)]
    children: Option<Children>,
) -> impl IntoView {
    let area = NodeRef::<Div>::new();
    let paper = paper_of(area);
    let viewport = Viewport {
        full: Memo::new(move |_| plot.read().full_range()),
        zoomed: RwSignal::new(None),
    };
    let (lit, hovered, drag) = (
        RwSignal::new(None),
        RwSignal::new(None::<Spot>),
        RwSignal::new(None::<Drag>),
    );
    Effect::new(move || {
        viewport.full.get();
        viewport.zoomed.set(None);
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
    let pick = move || {
        if let Some((on_pick, spot)) = on_pick.zip(hovered.get()) {
            on_pick.run((spot.peak,));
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
            "0" | "Escape" => viewport.zoomed.set(None),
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
        let lines = plot.with(|plot| describe_peak(plot, spot))?;
        let top = spot
            .tip
            .min(paper.height - 30.0 - 18.0 * lines.len() as f64);
        Some(view! {
            <div class="spot" style:left=pixels(spot.x) style:top=pixels(spot.tip) />
            <div
                class="tooltip"
                class:leftwards={spot.x > paper.width - 220.0}
                style:left=pixels(spot.x)
                style:top=pixels(top)
            >
                {lines.into_iter().map(|line| view! { <div>{line}</div> }).collect_view()}
            </div>
        })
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
                {icon_button(icon::FIT, "Show the whole spectrum", move || viewport.zoomed.set(None))}
                <SaveButtons name paper draw=Callback::new(move |(paper,)| draw(paper).svg) />
            </div>
            <div
                class="plot interactive"
                class:zoomed=move || viewport.zoomed.get().is_some()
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
                on:dblclick=move |_| viewport.zoomed.set(None)
                on:wheel=scroll
                on:keydown=key
            >
                <div role="img" aria-label=description inner_html=move || drawn.read().svg.clone() />
                {move || boxes.get().into_iter().enumerate().map(residue).collect_view()}
                {band}
                <div role="status">{tooltip}</div>
            </div>
        </div>
    }
}

fn pixels(value: f64) -> String {
    format!("{value:.1}px")
}

fn describe_residue(plot: &SpectrumPlot, index: usize) -> Option<String> {
    let trace = plot.traces.first()?;
    let letter = char::from(*trace.peptide.letters().get(index)?);
    let sure = trace
        .confidence
        .get(index)
        .map(|&chance| format!(", {} sure", percent(chance)));
    Some(format!(
        "Residue {}: {letter}{}",
        index + 1,
        sure.unwrap_or_default()
    ))
}

fn describe_peak(plot: &SpectrumPlot, spot: Spot) -> Option<Vec<String>> {
    let trace = plot.traces.get(spot.trace)?;
    let peak = trace.peaks.get(spot.peak)?;
    let tallest = trace
        .peaks
        .iter()
        .map(|peak| peak.intensity)
        .fold(0.0, f32::max);
    let mut lines = vec![
        format!("m/z {:.4}", peak.mz),
        format!(
            "intensity {:.3e} ({:.1}%)",
            peak.intensity,
            peak.intensity / tallest * 100.0
        ),
    ];
    for found in trace
        .annotations
        .iter()
        .filter(|found| found.peak == spot.peak)
        .take(3)
    {
        let (da, ppm) = trace.error(found);
        lines.push(format!(
            "{}: {} ppm, {} Da",
            ion_name(&found.fragment),
            decimal(ppm, 1),
            decimal(da, 4)
        ));
    }
    let others = trace.others.iter().filter(|(peak, _)| *peak == spot.peak);
    lines.extend(others.map(|(_, name)| name.clone()));
    Some(lines)
}
