//! How results are shown. These choices change no result, and last for the visit.

use std::collections::HashMap;

use ionladder_plots::{ErrorUnit, IonKind};
use ionladder_protocol::table::{Sort, Table};
use leptos::prelude::*;

/// The m/z range that a plot shows, and the whole range that it was chosen from.
#[derive(Clone, Copy)]
pub struct Zoom {
    pub shown: (f64, f64),
    pub full: (f64, f64),
}

#[derive(Clone, Copy)]
pub struct Viewing {
    /// The q-value up to which matches are accepted.
    pub max_q: RwSignal<f32>,
    sorts: [RwSignal<Option<Sort>>; Table::COUNT],
    pub hidden_ions: RwSignal<Vec<IonKind>>,
    pub mz_labels: RwSignal<bool>,
    pub square_root: RwSignal<bool>,
    pub mass_errors: RwSignal<bool>,
    pub error_unit: RwSignal<Option<ErrorUnit>>,
    pub ion_tables: RwSignal<bool>,
    /// Residues under this confidence are written as their mass.
    pub tag_confidence: RwSignal<f32>,
    /// By the plot's name, so that a zoom outlasts the tab that its plot is in.
    pub zooms: RwSignal<HashMap<&'static str, Zoom>>,
}

pub fn use_viewing() -> Viewing {
    expect_context()
}

impl Viewing {
    pub fn sort_of(self, table: Table) -> RwSignal<Option<Sort>> {
        self.sorts[table as usize]
    }
}

impl Default for Viewing {
    fn default() -> Self {
        Self {
            max_q: RwSignal::new(0.01),
            sorts: Default::default(),
            hidden_ions: RwSignal::new(IonKind::HIDDEN_BY_DEFAULT.to_vec()),
            mz_labels: RwSignal::new(false),
            square_root: RwSignal::new(false),
            mass_errors: RwSignal::new(true),
            error_unit: RwSignal::new(None),
            ion_tables: RwSignal::new(false),
            tag_confidence: RwSignal::new(0.0),
            zooms: RwSignal::default(),
        }
    }
}
