//! The m/z range on screen.

use std::collections::HashMap;

use leptos::prelude::*;

use crate::state::{Zoom, use_viewing};

/// The narrowest range.
const MIN_SPAN: f64 = 0.2;

#[derive(Clone, Copy)]
pub struct Viewport {
    pub full: Memo<(f64, f64)>,
    pub zoomed: Memo<Option<(f64, f64)>>,
    name: &'static str,
    zooms: RwSignal<HashMap<&'static str, Zoom>>,
}

impl Viewport {
    /// That of the plot with this name. Its zoom holds while `full` stays the same.
    pub fn new(name: &'static str, full: Memo<(f64, f64)>) -> Self {
        let zooms = use_viewing().zooms;
        let zoomed = Memo::new(move |_| {
            let zoom = *zooms.read().get(name)?;
            (zoom.full == full.get()).then_some(zoom.shown)
        });
        Self {
            full,
            zoomed,
            name,
            zooms,
        }
    }

    pub fn reset(self) {
        self.zooms.write().remove(self.name);
    }

    fn range(self) -> (f64, f64) {
        self.zoomed.get().unwrap_or_else(|| self.full.get())
    }

    pub fn show(self, low: f64, high: f64) {
        let full @ (first, last) = self.full.get();
        let span = (high - low).max(MIN_SPAN);
        let low = low.min(last - span).max(first);
        if span < last - first {
            let shown = (low, low + span);
            self.zooms.write().insert(self.name, Zoom { shown, full });
        } else {
            self.reset();
        }
    }

    /// Scales the range about an m/z, or about its middle.
    pub fn zoom(self, factor: f64, about: Option<f64>) {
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
    pub fn pan(self, share: f64) {
        let (low, high) = self.range();
        self.show(low + (high - low) * share, high + (high - low) * share);
    }
}
