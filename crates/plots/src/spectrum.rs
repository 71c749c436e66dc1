//! Annotated spectra: one alone, two mirrored, or several stacked.

use ionladder_engine::spectrum::Annotation;

use crate::canvas::{Align, Canvas, Ink, Paper, Rect, SMALL, Scale, fitted, text_width};
use crate::peak_labels::Placer;
use crate::trace::{Trace, ion_ink, ion_name};
use crate::{ion_links, ladder, mass_errors};

const LEFT_MARGIN: f64 = 44.0;
const RIGHT_MARGIN: f64 = 12.0;
const AXIS_HEIGHT: f64 = 24.0;
const ERRORS_HEIGHT: f64 = 54.0;
/// The room for labels above the tallest peak.
const HEADROOM: f64 = 18.0;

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
    /// Whether to join the ions that stand for the same bond in neighbouring spectra.
    pub links: bool,
    /// Peaks of the first trace that the user picked, each with the text for the step that leads to it.
    pub picked: Vec<(usize, String)>,
}

/// A peak as drawn.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Spot {
    pub trace: usize,
    pub peak: usize,
    pub x: f64,
    pub base: f64,
    pub tip: f64,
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

/// Where one trace is drawn: from its baseline to its far edge.
#[derive(Clone, Copy)]
struct Panel {
    base: f64,
    edge: f64,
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
        let mirrored = self.arrangement == Arrangement::Mirrored && self.traces.len() == 2;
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
            }
            if self.errors && !first.annotations.is_empty() && bottom - top > 3.0 * ERRORS_HEIGHT {
                mass_errors::draw(
                    canvas,
                    first,
                    &mz,
                    (bottom - ERRORS_HEIGHT + 14.0, bottom - 4.0),
                );
                bottom -= ERRORS_HEIGHT;
            }
            if mirrored && self.traces[1].peptide.letters() != first.peptide.letters() {
                bottom -= ladder::HEIGHT;
                ladder::draw(canvas, &self.traces[1], x, bottom, None);
            }
            let panels = self.panels((top, bottom), mirrored);
            for (index, &panel) in panels.iter().enumerate() {
                let lit = lit.filter(|_| self.traces[index].peptide.len() == first.peptide.len());
                spots.extend(self.draw_trace(canvas, index, &mz, panel, lit));
            }
            if self.links {
                for (pair, panels) in self.traces.windows(2).zip(panels.windows(2)) {
                    ion_links::draw(canvas, &pair[0], &pair[1], &mz, panels[0].base);
                }
            }
            self.draw_picked(canvas, &spots, top + 12.0);
        });
        DrawnSpectrum {
            svg,
            mz,
            spots,
            residues,
        }
    }

    fn panels(&self, (top, bottom): (f64, f64), mirrored: bool) -> Vec<Panel> {
        let gap = if self.links { ion_links::HEIGHT } else { 0.0 };
        let step = (bottom - top + gap) / self.traces.len() as f64;
        let panel = |index: usize| {
            let upper = top + step * index as f64;
            let lower = upper + step - gap;
            let (base, edge) = if mirrored && index == 1 {
                (upper, lower)
            } else {
                (lower, upper)
            };
            Panel { base, edge }
        };
        (0..self.traces.len()).map(panel).collect()
    }

    fn draw_trace(
        &self,
        canvas: &Canvas,
        index: usize,
        mz: &Scale,
        Panel { base, edge }: Panel,
        lit: Option<usize>,
    ) -> Vec<Spot> {
        let trace = &self.traces[index];
        let direction = (edge - base).signum();
        let visible =
            || (trace.peaks.iter().enumerate()).filter(|(_, peak)| mz.holds(peak.mz.into()));
        let base_peak = trace
            .peaks
            .iter()
            .map(|peak| peak.intensity)
            .fold(1e-30, f32::max);
        let percent = |peak: usize| f64::from(trace.peaks[peak].intensity / base_peak) * 100.0;
        let tallest = visible()
            .map(|(peak, _)| percent(peak))
            .fold(1e-3, f64::max);
        let height = Scale::new((0.0, tallest), (base, edge - direction * HEADROOM));
        canvas.y_grid(&height, mz.pixels, "%", tallest);
        canvas.line((mz.pixels.0, base), (mz.pixels.1, base), Ink::Peak);
        let spot = |peak: usize| Spot {
            trace: index,
            peak,
            x: mz.pixel(trace.peaks[peak].mz.into()),
            base,
            tip: height.pixel(percent(peak)),
        };
        let spots: Vec<Spot> = visible().map(|(peak, _)| spot(peak)).collect();

        let plain_ink = if trace.peptide.is_empty() {
            Ink::Text
        } else {
            Ink::Peak
        };
        // One stick for each column of pixels keeps the drawing small, however many peaks there are.
        let mut obstacles = Vec::new();
        for column in spots.chunk_by(|a, b| a.x.round() == b.x.round()) {
            let reach = |a: &&Spot, b: &&Spot| percent(a.peak).total_cmp(&percent(b.peak));
            if let Some(&Spot { x, tip, .. }) = column.iter().max_by(reach) {
                canvas.line((x, base), (x, tip), plain_ink);
                obstacles.push(Rect::new((x - 0.5, x + 0.5), (base, tip)));
            }
        }
        let caption = fitted(&trace.caption, (mz.pixels.1 - mz.pixels.0) * 0.6);
        let caption_at = (mz.pixels.1, edge - direction * 7.0);
        canvas.text(&caption, caption_at, SMALL, Ink::Muted, Align::Right);
        let caption_start = mz.pixels.1 - text_width(&caption, SMALL);
        obstacles.push(Rect::new(
            (caption_start, mz.pixels.1),
            (edge, edge - direction * 14.0),
        ));

        let is_lit = |found: &Annotation| {
            lit.is_some_and(|residue| {
                (residue..=residue + 1).contains(&trace.cleavage(&found.fragment))
            })
        };
        let mut readings = match lit {
            Some(_) => trace
                .annotations
                .iter()
                .filter(|found| is_lit(found))
                .collect(),
            None => trace.readings(),
        };
        readings.retain(|found| mz.holds(trace.peaks[found.peak].mz.into()));
        readings.sort_by(|a, b| {
            (b.fragment.is_plain().cmp(&a.fragment.is_plain()))
                .then(percent(b.peak).total_cmp(&percent(a.peak)))
        });
        if let Some(residue) = lit {
            shade_residue(canvas, trace, residue, mz, (base, edge));
        }
        let mut placer = Placer::new(Rect::new(mz.pixels, (base, edge)), direction, obstacles);
        let fragments = readings.iter().map(|Annotation { peak, fragment }| {
            (
                *peak,
                ion_name(fragment),
                ion_ink(fragment),
                fragment.is_plain(),
            )
        });
        let is_free =
            |peak: usize| lit.is_none() && readings.iter().all(|found| found.peak != peak);
        let others = (trace.others.iter())
            .filter(|(peak, _)| is_free(*peak) && mz.holds(trace.peaks[*peak].mz.into()))
            .map(|(peak, name)| (*peak, name.clone(), Ink::Accent, false));
        for (peak, name, ink, is_main) in fragments.chain(others) {
            let Spot { x, tip, .. } = spot(peak);
            let (width, size) = if is_main { (2, SMALL) } else { (1, 9.5) };
            canvas.path(&[(x, base), (x, tip)], ink, width, 1.0);
            // Small side peaks get their names once the user zooms in on them.
            if !is_main && lit.is_none() && (tip - base).abs() < 14.0 {
                continue;
            }
            if let Some(label) = placer.place(x, tip, text_width(&name, size) + 3.0) {
                let middle = (label.top + label.bottom) / 2.0;
                if (middle - tip).abs() > 12.0 {
                    let leader = [(x, tip + direction * 2.0), (x, middle - direction * 7.0)];
                    canvas.path(&leader, ink, 1, 0.2);
                }
                let at = ((label.left + label.right) / 2.0, middle);
                canvas.text(&name, at, size, ink, Align::Center);
            }
        }
        spots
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
            canvas.path(&[(spot.x, spot.base), (spot.x, y)], Ink::Accent, 1, 0.35);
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

/// Shades the step that a residue makes in each ion series.
fn shade_residue(canvas: &Canvas, trace: &Trace, residue: usize, mz: &Scale, y: (f64, f64)) {
    let at = |cleavage: usize| {
        (trace.annotations.iter().map(|found| &found.fragment))
            .filter(move |ion| ion.is_plain() && ion.charge == 1 && trace.cleavage(ion) == cleavage)
    };
    for before in at(residue) {
        for after in at(residue + 1).filter(|after| after.series == before.series) {
            let [from, to] =
                [before, after].map(|ion| mz.pixel(ion.mz.0.clamp(mz.values.0, mz.values.1)));
            canvas.fill(Rect::new((from, to), y), ion_ink(before), 0.1);
        }
    }
}

#[cfg(test)]
mod tests {
    use ionladder_engine::chem::Peptide;
    use ionladder_engine::simulate::Simulation;
    use ionladder_engine::spectrum::{Instrument, Resolution};

    use super::*;

    const PAPER: Paper = Paper {
        width: 900.0,
        height: 400.0,
        dark: false,
    };

    fn plot() -> SpectrumPlot {
        let peptide: Peptide = "LVNELTEFAK".parse().unwrap();
        let peaks = Simulation::default().spectrum(&peptide).peaks;
        let trace = Trace::new(&peaks, Instrument::typical(Resolution::High), peptide, 2);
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
    fn the_pointer_finds_the_peak_under_it_when_zoomed() {
        let plot = plot();
        let drawn = plot.draw(PAPER, Some((590.0, 600.0)), None);
        let spot = drawn.spot_near(drawn.mz.pixel(595.31), 200.0).unwrap();
        assert!((plot.traces[0].peaks[spot.peak].mz - 595.309).abs() < 0.01);
    }
}
