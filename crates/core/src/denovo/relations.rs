//! What the likely nodes of a mass graph say of the others: which continue a ladder, and which only repeat a peak that
//! has a better explanation, as a neutral loss, as the mirror ion, or as an internal ion.

use std::rc::Rc;

use super::mass_graph::NodeId;
use super::nodes::GraphNode;
use crate::chem::PROTON;
use crate::score::ions::{COMMON_IONS, MAIN_IONS};
use crate::score::nodes::Relations;
use crate::score::processed::IonMatches;
use crate::spectrum::cleaning::PeakIndex;
use crate::tensor::{LANES, Link, Matrix, sigmoid};

/// A node that is less likely than this has no say, and one below the second bounds no internal ion.
const LEAST_LIKELY: f32 = 0.05;
const LIKELY: f32 = 0.3;
const HEAVIEST_INTERNAL_ION: f32 = 1000.0;

/// The columns of a node's rivalries. The first two hold one for each of y, b, y2+ and b2+.
const MAIN_RIVALS: usize = 0;
const MINOR_RIVALS: usize = 4;
const INTERNAL_RIVALS: usize = 8;
const NEIGHBOURS: usize = 10;
const OWN: usize = 12;

/// The likeliest nodes that claim a peak.
#[derive(Clone, Copy, Default)]
struct Claims {
    /// The two likeliest that read it as a main ion, each with its row.
    main: [(f32, usize); 2],
    minor: f32,
    internal: f32,
}

/// The nodes of a graph before they are scored. The lists have an entry for each row of the network.
pub struct Unscored<'a> {
    pub index: &'a PeakIndex,
    pub nodes: &'a [GraphNode],
    pub matches: &'a [IonMatches<COMMON_IONS>],
    pub residue_masses: &'a [f32],
    pub total: f32,
}

impl Unscored<'_> {
    pub fn relate(&self, glances: &Matrix, zone_of: impl Fn(f32) -> NodeId) -> Relations {
        let seen = NodeId::FIRST_SEEN.index()..self.nodes.len();
        let mut rivalries = Matrix::zeros(self.nodes.len(), LANES);
        // Each with its row, its suffix mass and its probability.
        let mut likely = Vec::new();
        for row in seen.clone() {
            let probability = sigmoid(glances.row(row)[0]);
            rivalries.row_mut(row)[OWN] = 2.0 * probability;
            if probability > LEAST_LIKELY {
                likely.push((row, self.nodes[row].suffix, probability));
            }
        }
        let total = 1.0 + likely.iter().map(|node| node.2).sum::<f32>();
        let link = |into, from, scale| Link {
            scale,
            ..Link::new(into, from)
        };
        let pool = Vec::from_iter(
            likely
                .iter()
                .map(|&(row, _, probability)| link(0, row, probability / total)),
        );
        let mut neighbours = [Vec::new(), Vec::new()];
        for &(row, suffix, probability) in &likely {
            neighbours[0].push(link(zone_of(suffix).index(), row, probability / 3.0));
        }
        likely.extend([
            (NodeId::C_TERMINUS.index(), 0.0, 1.0),
            (NodeId::N_TERMINUS.index(), self.total, 1.0),
        ]);

        let mut by_mass = Vec::from_iter(seen.clone().map(|row| (self.nodes[row].suffix, row)));
        by_mass.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let widest = self
            .nodes
            .iter()
            .map(|node| node.window)
            .fold(0.0, f32::max);
        for &(from, suffix, probability) in &likely {
            for (side, sign) in [1.0, -1.0].into_iter().enumerate() {
                for mass in self
                    .residue_masses
                    .iter()
                    .map(|residue| suffix + sign * residue)
                {
                    let near = &by_mass[by_mass.partition_point(|node| node.0 < mass - widest)..];
                    for &(suffix, row) in near.iter().take_while(|node| node.0 <= mass + widest) {
                        let error = (suffix - mass) / self.nodes[row].window;
                        let weight = probability * (1.0 - error * error);
                        if weight > 0.0 {
                            neighbours[side].push(link(row, from, weight));
                            let most = &mut rivalries.row_mut(row)[NEIGHBOURS + side];
                            *most = most.max(2.0 * weight);
                        }
                    }
                }
            }
        }

        let claims = self.claims(&likely[..likely.len() - 2]);
        for row in seen {
            let inputs = rivalries.row_mut(row);
            for (ion, matched) in self.matches[row][..MINOR_RIVALS].iter().enumerate() {
                let Some(matched) = matched else { continue };
                let Claims {
                    main,
                    minor,
                    internal,
                } = claims[matched.peak.index()];
                inputs[MAIN_RIVALS + ion] = 2.0 * main[usize::from(main[0].1 == row)].0;
                inputs[MINOR_RIVALS + ion] = 2.0 * minor;
                if ion < 2 {
                    inputs[INTERNAL_RIVALS + ion] = 2.0 * internal;
                }
            }
        }
        Relations {
            neighbours: neighbours.map(Rc::new),
            pool: Rc::new(pool),
            rivalries,
        }
    }

    /// For each peak.
    fn claims(&self, likely: &[(usize, f32, f32)]) -> Vec<Claims> {
        let mut claims = vec![Claims::default(); self.index.peaks.len()];
        for &(row, _, probability) in likely {
            for (ion, matched) in self.matches[row].iter().enumerate() {
                let Some(matched) = matched else { continue };
                let Claims { main, minor, .. } = &mut claims[matched.peak.index()];
                if ion >= MAIN_IONS {
                    *minor = minor.max(probability);
                } else if probability > main[0].0 {
                    *main = [(probability, row), main[0]];
                } else if probability > main[1].0 {
                    main[1] = (probability, row);
                }
            }
        }
        let bounds = Vec::from_iter(likely.iter().filter(|node| node.2 > LIKELY));
        for (one, other) in bounds
            .iter()
            .flat_map(|one| bounds.iter().map(move |other| (one, other)))
        {
            let residues = one.1 - other.1;
            if (100.0..HEAVIEST_INTERNAL_ION).contains(&residues)
                && let Some(matched) = self.index.find(residues + PROTON.0 as f32, 0.0)
            {
                let internal = &mut claims[matched.peak.index()].internal;
                *internal = internal.max(one.2 * other.2);
            }
        }
        claims
    }
}
