//! The error of each fragment's peak, against its m/z.

use ionladder_core::chem::Tolerance;

use crate::canvas::Canvas;
use crate::geometry::Scale;
use crate::{Mark, Trace};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ErrorUnit {
    Ppm,
    Da,
}

/// Without a `unit`, errors are in that of the tolerance.
pub fn draw(
    canvas: &Canvas,
    trace: &Trace,
    unit: Option<ErrorUnit>,
    mz: &Scale,
    (top, bottom): (f64, f64),
) {
    let tolerance = trace.instrument.fragment_tolerance;
    let unit = unit.unwrap_or(match tolerance {
        Tolerance::Ppm(_) => ErrorUnit::Ppm,
        Tolerance::Da(_) => ErrorUnit::Da,
    });
    let error = |mark: &Mark| {
        let (da, ppm) = trace.error(mark)?;
        Some(if unit == ErrorUnit::Ppm { ppm } else { da })
    };
    let errors: Vec<_> = (trace.likeliest())
        .filter_map(|mark| Some((mark, mark.ion.fragment()?, error(mark)?)))
        .collect();
    let (name, allowed, steps) = match (unit, tolerance) {
        (ErrorUnit::Ppm, Tolerance::Ppm(ppm)) => ("ppm", ppm.round(), 1.0),
        (ErrorUnit::Ppm, _) => ("ppm", 0.0, 1.0),
        (ErrorUnit::Da, Tolerance::Da(da)) => ("Da", da, 1e3),
        (ErrorUnit::Da, _) => ("Da", 0.0, 1e3),
    };
    let widest = (errors.iter().map(|(.., error)| error.abs())).fold(allowed, f64::max);
    let limit = (widest * steps - 1e-6).ceil().max(1.0) / steps;
    let scale = Scale::new((-limit, limit), (bottom, top));
    canvas.y_title("error", scale.pixels);
    for (value, text) in [
        (limit, format!("+{limit}")),
        (0.0, name.to_owned()),
        (-limit, format!("−{limit}")),
    ] {
        canvas.grid_line(scale.pixel(value), mz.pixels, &text);
    }
    for (mark, fragment, error) in errors {
        if mz.holds(fragment.mz.0) {
            let (radius, opacity) = if fragment.is_plain() {
                (3, 0.9)
            } else {
                (2, 0.45)
            };
            let at = (mz.pixel(fragment.mz.0), scale.pixel(error));
            canvas.dot(at, radius, mark.ink, opacity);
        }
    }
}
