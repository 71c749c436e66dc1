//! Annotated spectra: one alone, two mirrored, or several stacked.

use crate::canvas::{Align, Canvas, Ink, Paper};
use crate::panel::{Panel, Spot};
use crate::{ErrorUnit, Rect, Scale, Trace, ion_links, ladder, mass_errors};

const LEFT_MARGIN: f64 = 44.0;
const RIGHT_MARGIN: f64 = 12.0;
const AXIS_HEIGHT: f64 = 24.0;
const ERRORS_HEIGHT: f64 = 54.0;
/// The room for the steps between picked peaks, in place of a ladder.
const STEPS_HEIGHT: f64 = 18.0;
/// Less than this leaves a spectrum's peaks no room beside their labels.
const MIN_PANEL_HEIGHT: f64 = 62.0;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Arrangement {
    /// The second of two spectra hangs below the first.
    #[default]
    Mirrored,
    Stacked,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct SpectrumPlot {
    pub traces: Vec<Trace>,
    pub arrangement: Arrangement,
    /// Whether to plot the mass errors below.
    pub errors: bool,
    /// That of the tolerance, unless given.
    pub error_unit: Option<ErrorUnit>,
    /// Whether peaks are labelled with their m/z. Those of a spectrum without a peptide always are.
    pub mz_labels: bool,
    /// Whether a peak's height goes with the square root of its intensity, which brings out faint ones.
    pub square_root: bool,
    /// Whether to join the ions that stand for the same bond in neighbouring spectra.
    pub links: bool,
    /// Peaks of the first trace that the user picked, each with the text for the step that leads to it.
    pub picked: Vec<(usize, String)>,
}

/// A plot, and where its parts lie.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct DrawnSpectrum {
    pub svg: String,
    pub mz: Scale,
    /// By trace, then by rising m/z.
    pub spots: Vec<Spot>,
    /// The letters of the first trace's ladder.
    pub residues: Vec<Rect>,
}

impl DrawnSpectrum {
    /// The peak that a pointer at this place means.
    pub fn spot_near(&self, x: f64, y: f64) -> Option<Spot> {
        let distance = |spot: &&Spot| {
            let off = y - y.clamp(spot.tip.min(spot.base), spot.tip.max(spot.base));
            (spot.x - x).abs() + off.abs() / 8.0
        };
        let nearest = (self.spots.iter()).min_by(|a, b| distance(a).total_cmp(&distance(b)));
        nearest.filter(|spot| distance(spot) < 14.0).copied()
    }
}

impl SpectrumPlot {
    /// The m/z range that shows every peak.
    pub fn full_range(&self) -> (f64, f64) {
        let ends = (self.traces.iter())
            .flat_map(|trace| [trace.peaks.first(), trace.peaks.last()])
            .flatten()
            .map(|peak| f64::from(peak.mz));
        let low = ends.clone().reduce(f64::min).unwrap_or(100.0);
        let high = ends.reduce(f64::max).unwrap_or(1000.0);
        let margin = (high - low) * 0.03 + 5.0;
        ((low - margin).max(0.0), high + margin)
    }

    /// `lit` is a residue of the first trace, whose ions are to stand out.
    pub fn draw(
        &self,
        paper: Paper,
        range: Option<(f64, f64)>,
        lit: Option<usize>,
    ) -> DrawnSpectrum {
        let x = (LEFT_MARGIN, paper.width - RIGHT_MARGIN);
        let mz = Scale::new(range.unwrap_or_else(|| self.full_range()), x);
        let (mut spots, mut residues) = (Vec::new(), Vec::new());
        let svg = paper.draw(|canvas| {
            let (mut top, mut bottom) = (4.0, paper.height - AXIS_HEIGHT);
            canvas.x_axis(&mz, bottom, "m/z");
            let Some(first) = self.traces.first() else {
                return;
            };
            if !first.peptide.is_empty() {
                residues = ladder::draw(canvas, first, x, top, lit);
                top += ladder::HEIGHT;
            } else {
                top += STEPS_HEIGHT;
            }
            if self.has_errors() {
                let band = (bottom - ERRORS_HEIGHT + 14.0, bottom - 4.0);
                mass_errors::draw(canvas, first, self.error_unit, &mz, band);
                bottom -= ERRORS_HEIGHT;
            }
            if self.has_lower_ladder() {
                bottom -= ladder::HEIGHT;
                ladder::draw(canvas, &self.traces[1], x, bottom, None);
            }
            let title = if self.square_root {
                "relative intensity, square-root scale"
            } else {
                "relative intensity"
            };
            canvas.y_title(title, (top, bottom));
            let panels = self.panels(mz, (top, bottom), lit);
            spots.extend(panels.iter().flat_map(|panel| panel.draw(canvas)));
            for pair in panels.windows(2).filter(|_| self.links) {
                ion_links::draw(canvas, pair[0].trace, pair[1].trace, &mz, pair[0].base);
            }
            self.draw_picked(canvas, &spots, top - 2.0);
        });
        DrawnSpectrum {
            svg,
            mz,
            spots,
            residues,
        }
    }

    /// The least height at which the plot can be read.
    pub fn min_height(&self) -> f64 {
        let ladders = if self.has_lower_ladder() { 2.0 } else { 1.0 };
        let panels = self.traces.len() as f64 * (MIN_PANEL_HEIGHT + self.gap()) - self.gap();
        let errors = if self.has_errors() {
            ERRORS_HEIGHT
        } else {
            0.0
        };
        ladders * ladder::HEIGHT + panels + errors + AXIS_HEIGHT
    }

    fn has_errors(&self) -> bool {
        self.errors && (self.traces.first()).is_some_and(|first| !first.ions.is_empty())
    }

    fn is_mirrored(&self) -> bool {
        self.arrangement == Arrangement::Mirrored && self.traces.len() == 2
    }

    /// Linked spectra with the same letters differ only in their labels, which the links show.
    fn has_lower_ladder(&self) -> bool {
        self.is_mirrored()
            && !(self.links && self.traces[0].peptide.letters() == self.traces[1].peptide.letters())
    }

    /// The room between two panels.
    fn gap(&self) -> f64 {
        if self.links { ion_links::HEIGHT } else { 0.0 }
    }

    fn panels(&self, mz: Scale, (top, bottom): (f64, f64), lit: Option<usize>) -> Vec<Panel<'_>> {
        let step = (bottom - top + self.gap()) / self.traces.len() as f64;
        let panel = |index: usize| {
            let (trace, upper) = (&self.traces[index], top + step * index as f64);
            let lower = upper + step - self.gap();
            let (base, edge) = if self.is_mirrored() && index == 1 {
                (upper, lower)
            } else {
                (lower, upper)
            };
            Panel {
                index,
                trace,
                mz,
                base,
                edge,
                lit: lit.filter(|_| trace.peptide.len() == self.traces[0].peptide.len()),
                mz_labels: self.mz_labels || trace.peptide.is_empty(),
                square_root: self.square_root,
            }
        };
        (0..self.traces.len()).map(panel).collect()
    }

    fn draw_picked(&self, canvas: &Canvas, spots: &[Spot], y: f64) {
        let mut last = None;
        for (peak, step) in &self.picked {
            let Some(spot) = spots
                .iter()
                .find(|spot| (spot.trace, spot.peak) == (0, *peak))
            else {
                continue;
            };
            let above_label = spot.tip - 16.0;
            canvas.path(&[(spot.x, above_label), (spot.x, y)], Ink::Accent, 1, 0.35);
            canvas.path(
                &[(spot.x, spot.base), (spot.x, spot.tip)],
                Ink::Accent,
                2,
                1.0,
            );
            if let Some(from) = last.replace(spot.x) {
                canvas.line((from, y), (spot.x, y), Ink::Accent);
                canvas.text(
                    step,
                    ((from + spot.x) / 2.0, y - 8.0),
                    14.0,
                    Ink::Accent,
                    Align::Center,
                );
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use ionladder_core::chem::Peptide;
    use ionladder_core::simulate::Simulation;
    use ionladder_core::spectrum::{Instrument, Peak, Resolution};

    use super::*;

    const PAPER: Paper = Paper {
        width: 900.0,
        height: 400.0,
        dark: false,
        print: false,
    };

    fn plot() -> SpectrumPlot {
        let peptide: Peptide = "LVNELTEFAK".parse().unwrap();
        let peaks = Simulation::default().spectrum(&peptide).peaks.load();
        let instrument = Instrument::typical(Resolution::High);
        let trace = Trace::new(&peaks, instrument, (peptide, 2), &[]);
        SpectrumPlot {
            traces: vec![trace],
            ..SpectrumPlot::default()
        }
    }

    /// The ladder names an ion once; a second mention is its peak's label.
    fn is_labelled(drawn: &DrawnSpectrum, ion: &str) -> bool {
        drawn.svg.lines().filter(|line| *line == ion).count() == 2
    }

    #[test]
    fn ions_are_labelled_and_a_lit_residue_keeps_only_its_own() {
        let whole = plot().draw(PAPER, None, None);
        assert!(
            ["y1", "y5", "y8", "b2"]
                .iter()
                .all(|ion| is_labelled(&whole, ion))
        );
        assert_eq!(whole.residues.len(), 10);
        let lit = plot().draw(PAPER, None, Some(4));
        assert!(is_labelled(&lit, "y5") && is_labelled(&lit, "y6") && !is_labelled(&lit, "y8"));
    }

    #[test]
    fn the_base_peak_keeps_its_label_beside_a_long_caption() {
        let mut plot = plot();
        let trace = &mut plot.traces[0];
        trace.caption = "heavy, 2+, ".repeat(8);
        let y8 = trace.ions.iter().find(|ion| ion.name == "y8").unwrap().peak;
        trace.peaks[y8].intensity = 1e9;
        let drawn = plot.draw(PAPER, None, None);
        assert!(is_labelled(&drawn, "y8"));
        assert!(drawn.svg.contains("heavy, 2+, heavy"));
    }

    #[test]
    fn in_print_the_strongest_peaks_are_labelled_however_crowded_and_unexplained() {
        let mut plot = plot();
        let crowd = (0..10_u8).map(|n| Peak {
            mz: 1300.5 + f32::from(n),
            intensity: 1e9 - f32::from(n) * 1e6,
        });
        plot.traces[0].peaks.extend(crowd);
        let svg = (plot.sheet()).print(|paper| plot.draw(paper, None, None).svg);
        for n in 0..10 {
            let label = format!("130{n}.50");
            assert!(svg.lines().any(|line| line == label), "{label}");
        }
    }

    #[test]
    fn the_square_root_lifts_a_faint_peak_and_the_axis_follows() {
        let mut plot = plot();
        plot.square_root = true;
        let peaks = &mut plot.traces[0].peaks;
        (peaks[0].intensity, peaks[1].intensity) = (1e9, 1e7);
        let drawn = plot.draw(PAPER, None, None);
        let height = |peak: usize| drawn.spots[peak].base - drawn.spots[peak].tip;
        assert!((height(1) / height(0) - 0.1).abs() < 1e-6);
        assert!(
            ["100%", "10%"].map(|tick| drawn.svg.lines().any(|line| line == tick)) == [true; 2]
        );
    }

    #[test]
    fn the_lowest_plot_still_has_its_mass_errors() {
        let mut plot = plot();
        plot.errors = true;
        let height = plot.min_height();
        let drawn = plot.draw(Paper { height, ..PAPER }, None, None);
        assert!(drawn.svg.lines().any(|line| line == "ppm"));
    }

    #[test]
    fn the_pointer_finds_the_peak_under_it_when_zoomed() {
        let plot = plot();
        let drawn = plot.draw(PAPER, Some((590.0, 600.0)), None);
        let spot = drawn.spot_near(drawn.mz.pixel(595.31), 200.0).unwrap();
        assert!((plot.traces[0].peaks[spot.peak].mz - 595.309).abs() < 0.01);
    }
}
