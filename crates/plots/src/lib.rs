//! The plots of the page. Each is drawn as SVG text, which serves both the screen and the export.

mod canvas;
mod coverage;
mod geometry;
mod histogram;
mod ion_links;
mod ions;
mod ladder;
mod mass_errors;
mod network;
mod panel;
mod peak_labels;
mod peak_table;
mod residue;
mod sheet;
mod shifts;
mod spectrum;
mod spectrum_graph;
mod spectrum_sheet;
mod trace;

pub use canvas::{Ink, Paper};
pub use coverage::Coverage;
pub use geometry::{Rect, Scale};
pub use histogram::{Histogram, Series};
pub use ionladder_core::spectrum::IonKind;
pub use ions::Mark;
pub use mass_errors::ErrorUnit;
pub use network::{Network, Node};
pub use panel::Spot;
pub use peak_table::peak_table;
pub use residue::{Grade, residue_note};
pub use sheet::Sheet;
pub use shifts::ShiftPlot;
pub use spectrum::{Arrangement, DrawnSpectrum, SpectrumPlot};
pub use spectrum_graph::{Arc, SpectrumGraph};
pub use trace::{Source, Trace};
