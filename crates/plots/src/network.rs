//! The graph between peptides and the protein groups that hold them.

use crate::canvas::{Align, Ink, Paper, SMALL, fitted};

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
            if canvas.print {
                let (before, after) = ((left - 9.0, 10.0), (right + 10.0, 10.0));
                canvas.text("peptides", before, SMALL, Ink::Muted, Align::Right);
                canvas.text("protein groups", after, SMALL, Ink::Muted, Align::Left);
            }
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
