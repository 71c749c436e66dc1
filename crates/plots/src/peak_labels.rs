//! Places labels at the tips of peaks so that none covers another, or a peak.

use crate::geometry::Rect;

const HEIGHT: f64 = 12.0;
/// How far a label may move from its peak, as a share of the plot. Further off it would seem to be another peak's.
const REACH: f64 = 0.35;
const STEP: f64 = 7.0;

pub struct Placer {
    bounds: Rect,
    /// -1 where peaks point up, 1 where they hang down.
    direction: f64,
    taken: Vec<Rect>,
}

impl Placer {
    /// `obstacles` are the peaks, which labels must leave free.
    pub fn new(bounds: Rect, direction: f64, obstacles: Vec<Rect>) -> Self {
        Self {
            bounds,
            direction,
            taken: obstacles,
        }
    }

    /// The free box nearest to a peak's tip, if there is one. Call it for the most important labels first.
    pub fn place(&mut self, x: f64, tip: f64, width: f64) -> Option<Rect> {
        let candidate = |step: usize, left: f64| {
            let left = left.min(self.bounds.right - width).max(self.bounds.left);
            let near = tip + self.direction * (2.0 + step as f64 * STEP);
            Rect::new((left, left + width), (near, near + self.direction * HEIGHT))
        };
        // Beside a taller peak, a label can still start or end above its own.
        let lefts = [x - width / 2.0, x - 1.0, x + 1.0 - width];
        let steps = ((self.bounds.bottom - self.bounds.top) * REACH / STEP).clamp(5.0, 10.0);
        let mut candidates =
            (0..=steps as usize).flat_map(|step| lefts.map(|left| candidate(step, left)));
        let found = candidates.find(|rect| self.is_free(rect))?;
        self.taken.push(found);
        Some(found)
    }

    /// The free box nearest to a peak's tip in the whole plot, for a label that must not be left out.
    pub fn place_anywhere(&mut self, x: f64, tip: f64, width: f64) -> Option<Rect> {
        let steps = |from: f64, to: f64| {
            (0..=((to - from) / STEP) as usize).map(move |step| from + step as f64 * STEP)
        };
        let Rect {
            left,
            top,
            right,
            bottom,
        } = self.bounds;
        let boxes = steps(left, right - width).flat_map(|left| {
            steps(top, bottom).map(move |top| Rect::new((left, left + width), (top, top + HEIGHT)))
        });
        let distance = |rect: &Rect| {
            let (near_x, near_y) = rect.nearest_to((x, tip));
            (near_x - x).hypot(near_y - tip)
        };
        let mut boxes: Vec<Rect> = boxes.collect();
        boxes.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
        let found = boxes.into_iter().find(|rect| self.is_free(rect))?;
        self.taken.push(found);
        Some(found)
    }

    fn is_free(&self, rect: &Rect) -> bool {
        rect.top >= self.bounds.top
            && rect.bottom <= self.bounds.bottom
            && !self.taken.iter().any(|taken| taken.overlaps(rect))
    }

    /// The rightmost free stretch of a horizontal band that is `width` wide, or else the widest.
    pub fn free_stretch(&self, band: (f64, f64), width: f64) -> (f64, f64) {
        const MARGIN: f64 = 10.0;
        let band = Rect::new((self.bounds.left, self.bounds.right), band);
        let mut taken: Vec<&Rect> = self.taken.iter().filter(|it| it.overlaps(&band)).collect();
        taken.sort_by(|a, b| a.left.total_cmp(&b.left));
        let (mut stretches, mut left) = (Vec::new(), band.left);
        for rect in taken {
            stretches.push((left, rect.left - MARGIN));
            left = left.max(rect.right + MARGIN);
        }
        stretches.push((left, band.right));
        let room = |(left, right): &(f64, f64)| (right - left).min(width);
        (stretches.into_iter())
            .max_by(|a, b| room(a).total_cmp(&room(b)))
            .unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_label_steps_aside_from_a_taller_peak_rather_than_over_it() {
        let taller = Rect::new((104.5, 105.5), (130.0, 200.0));
        let mut placer = Placer::new(Rect::new((0.0, 300.0), (0.0, 200.0)), -1.0, vec![taller]);
        let label = placer.place(100.0, 150.0, 20.0).unwrap();
        assert_eq!(label, Rect::new((81.0, 101.0), (136.0, 148.0)));
    }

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
