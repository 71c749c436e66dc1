//! Places labels at the tips of peaks so that none covers another, or a peak.

use crate::canvas::Rect;

const HEIGHT: f64 = 12.0;
/// How many label heights a label may move away from its peak.
const MAX_STEPS: usize = 6;

pub struct Placer {
    bounds: Rect,
    /// -1 where peaks point up, 1 where they hang down.
    direction: f64,
    taken: Vec<Rect>,
}

impl Placer {
    /// `obstacles` are the peaks and captions that labels must leave free.
    pub fn new(bounds: Rect, direction: f64, obstacles: Vec<Rect>) -> Self {
        Self {
            bounds,
            direction,
            taken: obstacles,
        }
    }

    /// The free box nearest to a peak's tip, if there is one. Call it for the most important labels first.
    pub fn place(&mut self, x: f64, tip: f64, width: f64) -> Option<Rect> {
        let left = (x - width / 2.0)
            .min(self.bounds.right - width)
            .max(self.bounds.left);
        let candidate = |step: usize| {
            let near = tip + self.direction * (2.0 + step as f64 * HEIGHT * 0.6);
            Rect::new((left, left + width), (near, near + self.direction * HEIGHT))
        };
        let found = (0..2 * MAX_STEPS).map(candidate).find(|rect| {
            rect.top >= self.bounds.top
                && rect.bottom <= self.bounds.bottom
                && !self.taken.iter().any(|taken| taken.overlaps(rect))
        })?;
        self.taken.push(found);
        Some(found)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn crowded_labels_never_overlap_nor_leave_the_plot() {
        let bounds = Rect::new((0.0, 300.0), (0.0, 200.0));
        for direction in [-1.0, 1.0] {
            let mut placer = Placer::new(bounds, direction, Vec::new());
            let labels: Vec<Rect> = (0..300)
                .filter_map(|n| {
                    placer.place(f64::from(n * 37 % 300), f64::from(n * 53 % 200), 24.0)
                })
                .collect();
            assert!(labels.len() > 50);
            for (index, label) in labels.iter().enumerate() {
                assert!(label.left >= 0.0 && label.right <= 300.0);
                assert!(label.top >= 0.0 && label.bottom <= 200.0);
                assert!(!labels[..index].iter().any(|other| other.overlaps(label)));
            }
        }
    }
}
