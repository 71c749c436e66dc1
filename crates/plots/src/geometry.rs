//! Boxes and scales, in pixels.

use plotters::coord::ranged1d::Ranged;
use plotters::coord::types::RangedCoordf64;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Rect {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

impl Rect {
    pub fn new((left, right): (f64, f64), (top, bottom): (f64, f64)) -> Self {
        Self {
            left: left.min(right),
            right: left.max(right),
            top: top.min(bottom),
            bottom: top.max(bottom),
        }
    }

    /// The point of the box that is nearest to another.
    pub(crate) fn nearest_to(&self, (x, y): (f64, f64)) -> (f64, f64) {
        (
            x.max(self.left).min(self.right),
            y.max(self.top).min(self.bottom),
        )
    }

    pub fn overlaps(&self, other: &Rect) -> bool {
        self.left < other.right
            && other.left < self.right
            && self.top < other.bottom
            && other.top < self.bottom
    }
}

/// A linear map from values to pixels.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Scale {
    pub values: (f64, f64),
    pub pixels: (f64, f64),
}

impl Scale {
    pub fn new(values: (f64, f64), pixels: (f64, f64)) -> Self {
        let usable = (values.1 - values.0).is_finite() && values.1 - values.0 > 1e-9;
        let start = if values.0.is_finite() { values.0 } else { 0.0 };
        Self {
            values: if usable { values } else { (start, start + 1.0) },
            pixels,
        }
    }

    pub fn pixel(&self, value: f64) -> f64 {
        let share = (value - self.values.0) / (self.values.1 - self.values.0);
        self.pixels.0 + share * (self.pixels.1 - self.pixels.0)
    }

    pub fn value(&self, pixel: f64) -> f64 {
        let share = (pixel - self.pixels.0) / (self.pixels.1 - self.pixels.0);
        self.values.0 + share * (self.values.1 - self.values.0)
    }

    pub fn holds(&self, value: f64) -> bool {
        (self.values.0..=self.values.1).contains(&value)
    }

    /// Round values at least `spacing` pixels apart, each with its text.
    pub(crate) fn ticks(&self, spacing: f64) -> Vec<(f64, String)> {
        let most = ((self.pixels.1 - self.pixels.0).abs() / spacing).max(2.0) as usize;
        let ticks = RangedCoordf64::from(self.values.0..self.values.1).key_points(most);
        let step = ticks.get(1).map_or(1.0, |second| second - ticks[0]);
        let decimals = (-step.log10() - 1e-6).ceil().clamp(0.0, 6.0) as usize;
        (ticks.into_iter())
            .map(|tick| {
                (
                    self.pixel(tick),
                    format!("{:.decimals$}", tick + 0.0).replace('-', "−"),
                )
            })
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_have_as_many_decimals_as_their_step() {
        let texts = |values| -> Vec<String> {
            let ticks = Scale::new(values, (0.0, 300.0)).ticks(75.0);
            ticks.into_iter().map(|(_, text)| text).collect()
        };
        assert_eq!(texts((90.0, 320.0)), ["100", "200", "300"]);
        assert_eq!(texts((500.09, 500.32)), ["500.1", "500.2", "500.3"]);
        assert!(!texts((f64::NAN, f64::INFINITY)).is_empty());
    }
}
