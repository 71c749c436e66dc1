//! The error of each annotated peak, against its m/z.

use ionladder_engine::chem::Tolerance;

use crate::canvas::{Align, Canvas, Ink, SMALL, Scale};
use crate::trace::{Trace, ion_ink};

pub fn draw(canvas: &Canvas, trace: &Trace, mz: &Scale, (top, bottom): (f64, f64)) {
    let (limit, unit) = match trace.instrument.fragment_tolerance {
        Tolerance::Ppm(ppm) => (
            (ppm + trace.instrument.fragment_bias_ppm.abs()).round(),
            "ppm",
        ),
        Tolerance::Da(da) => (da, "Da"),
    };
    let scale = Scale::new((-limit, limit), (bottom, top));
    let bound = (limit * 1e3).round() / 1e3;
    for (value, text) in [
        (limit, format!("+{bound}")),
        (0.0, unit.to_owned()),
        (-limit, format!("−{bound}")),
    ] {
        let y = scale.pixel(value);
        canvas.line((mz.pixels.0, y), (mz.pixels.1, y), Ink::Grid);
        canvas.text(
            &text,
            (mz.pixels.0 - 5.0, y),
            SMALL - 1.0,
            Ink::Muted,
            Align::Right,
        );
    }
    for found in trace
        .readings()
        .into_iter()
        .filter(|found| mz.holds(found.fragment.mz.0))
    {
        let (da, ppm) = trace.error(found);
        let error = if unit == "ppm" { ppm } else { da };
        let at = (
            mz.pixel(found.fragment.mz.0),
            scale.pixel(error.clamp(-limit, limit)),
        );
        let (radius, opacity) = if found.fragment.is_plain() {
            (3, 0.9)
        } else {
            (2, 0.45)
        };
        canvas.dot(at, radius, ion_ink(&found.fragment), opacity);
    }
}
