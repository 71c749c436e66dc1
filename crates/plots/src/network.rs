//! How peptides bear on proteins: the graph between them, and their places in a sequence.

use std::ops::Range;

use crate::canvas::{Align, Ink, Paper, Rect, SMALL, Scale, fitted};

#[derive(Debug, Clone, PartialEq)]
pub struct Node {
    pub name: String,
    pub ink: Ink,
}

/// Peptides on the left, protein groups on the right.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Network {
    pub peptides: Vec<Node>,
    pub proteins: Vec<Node>,
    /// Peptide, protein, and the protein's share of the peptide.
    pub edges: Vec<(usize, usize, f32)>,
}

impl Network {
    pub fn height(&self) -> f64 {
        self.peptides.len().max(self.proteins.len()).max(3) as f64 * 17.0 + 28.0
    }

    pub fn draw(&self, paper: Paper) -> String {
        let (left, right) = (paper.width * 0.42, paper.width * 0.62);
        let row = |index: usize, nodes: &[Node]| {
            24.0 + (paper.height - 28.0) * (index as f64 + 0.5) / nodes.len() as f64
        };
        paper.draw(|canvas| {
            for &(peptide, protein, weight) in &self.edges {
                let (from, to) = (row(peptide, &self.peptides), row(protein, &self.proteins));
                let opacity = 0.15 + 0.55 * f64::from(weight);
                canvas.path(
                    &[(left, from), (right, to)],
                    self.proteins[protein].ink,
                    1,
                    opacity,
                );
            }
            for (index, node) in self.peptides.iter().enumerate() {
                let y = row(index, &self.peptides);
                canvas.dot((left, y), 3, node.ink, 1.0);
                canvas.text(
                    &fitted(&node.name, left - 24.0),
                    (left - 9.0, y),
                    SMALL - 1.0,
                    Ink::Text,
                    Align::Right,
                );
            }
            for (index, node) in self.proteins.iter().enumerate() {
                let y = row(index, &self.proteins);
                canvas.dot((right, y), 5, node.ink, 1.0);
                let name = fitted(&node.name, paper.width - right - 14.0);
                canvas.text(
                    &name,
                    (right + 10.0, y),
                    SMALL - 1.0,
                    Ink::Text,
                    Align::Left,
                );
            }
        })
    }
}

/// A protein as a bar, with its peptides under it.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Coverage {
    pub length: usize,
    pub peptides: Vec<(Range<usize>, Ink)>,
}

impl Coverage {
    pub fn draw(&self, paper: Paper) -> String {
        const LANE: f64 = 6.0;
        let x = Scale::new((0.0, self.length as f64), (12.0, paper.width - 12.0));
        let span = |range: &Range<usize>| (x.pixel(range.start as f64), x.pixel(range.end as f64));
        let mut peptides = self.peptides.clone();
        peptides.sort_by_key(|(range, _)| range.start);
        let mut lane_ends = vec![0; ((paper.height - 64.0) / LANE).max(1.0) as usize];
        paper.draw(|canvas| {
            canvas.fill(Rect::new(x.pixels, (24.0, 36.0)), Ink::Grid, 1.0);
            for (range, ink) in &peptides {
                if *ink != Ink::Peak {
                    canvas.fill(Rect::new(span(range), (24.0, 36.0)), Ink::Accent, 1.0);
                }
                let lane = lane_ends.iter().position(|&end| end <= range.start);
                let lane = lane.unwrap_or(lane_ends.len() - 1);
                lane_ends[lane] = range.end + 1;
                let top = 40.0 + lane as f64 * LANE;
                canvas.fill(Rect::new(span(range), (top, top + LANE - 2.0)), *ink, 0.7);
            }
            canvas.x_axis(&x, paper.height - 22.0, "residue");
        })
    }
}
