//! Where a protein's peptides lie in its sequence.

use std::ops::Range;

use crate::canvas::{Ink, Paper};
use crate::geometry::{Rect, Scale};

/// A protein as a bar, with its peptides under it.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Coverage {
    pub length: usize,
    pub peptides: Vec<(Range<usize>, Ink)>,
    /// Residues that get a pin above the bar.
    pub pins: Vec<(usize, Ink)>,
}

impl Coverage {
    pub fn draw(&self, paper: Paper) -> String {
        const LANE: f64 = 6.0;
        let top = if self.pins.is_empty() { 6.0 } else { 14.0 };
        let (bar, first_lane) = ((top, top + 12.0), top + 16.0);
        let x = Scale::new((0.0, self.length as f64), (12.0, paper.width - 12.0));
        let span = |range: &Range<usize>| (x.pixel(range.start as f64), x.pixel(range.end as f64));
        let mut peptides = self.peptides.clone();
        peptides.sort_by_key(|(range, _)| range.start);
        let mut lane_ends = vec![0; ((paper.height - first_lane - 24.0) / LANE).max(1.0) as usize];
        paper.draw(|canvas| {
            canvas.fill(Rect::new(x.pixels, bar), Ink::Grid, 1.0);
            for (range, ink) in &peptides {
                if *ink != Ink::Peak {
                    canvas.fill(Rect::new(span(range), bar), Ink::Accent, 1.0);
                }
                let lane = lane_ends.iter().position(|&end| end <= range.start);
                let lane = lane.unwrap_or(lane_ends.len() - 1);
                lane_ends[lane] = range.end + 1;
                let top = first_lane + lane as f64 * LANE;
                canvas.fill(Rect::new(span(range), (top, top + LANE - 2.0)), *ink, 0.7);
            }
            for &(residue, ink) in &self.pins {
                let at = x.pixel(residue as f64 + 0.5);
                canvas.line((at, 5.0), (at, bar.1), ink);
                canvas.dot((at, 5.0), 3, ink, 1.0);
            }
            canvas.x_axis(&x, paper.height - 22.0, "residue");
        })
    }
}
