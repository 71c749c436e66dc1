//! The plots of the page. Each is drawn as SVG text, which serves both the screen and the export.

mod canvas;
mod histogram;
mod ion_links;
mod ladder;
mod mass_errors;
mod network;
mod peak_labels;
mod spectrum;
mod spectrum_graph;
mod trace;

pub use canvas::{Ink, Paper, Rect, Scale};
pub use histogram::{Histogram, Series};
pub use network::{Coverage, Network, Node};
pub use spectrum::{Arrangement, DrawnSpectrum, SpectrumPlot, Spot};
pub use spectrum_graph::{Arc, SpectrumGraph};
pub use trace::{Trace, ion_name, residue_note};
