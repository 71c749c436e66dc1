//! Whether two numbers are one, written with more or fewer decimals.

/// Two steps of single precision.
const PRECISION: f64 = 2.0 * f32::EPSILON as f64;

/// The place of the value's last decimal, from `coarsest` down, or 0 if it has more than six.
pub(super) fn last_place(value: f64, coarsest: f64) -> f64 {
    let is_multiple = |place: &f64| {
        (value - (value / place).round() * place).abs() <= value.abs() * PRECISION / 4.0
    };
    let places = [1.0, 0.1, 0.01, 1e-3, 1e-4, 1e-5, 1e-6].into_iter();
    (places.filter(|&place| place <= coarsest).find(is_multiple)).unwrap_or(0.0)
}

/// Whether one may be the other, rounded or cut to a place no coarser than `coarsest`.
pub(super) fn agree(a: impl Into<f64>, b: impl Into<f64>, coarsest: f64) -> bool {
    let (a, b) = (a.into(), b.into());
    let gap = (a - b).abs() - a.abs() * PRECISION;
    if gap <= 0.0 || gap > coarsest {
        return gap <= 0.0;
    }
    // Values that end at the same place were not rounded from one another.
    let places = [a, b].map(|value| last_place(value, coarsest));
    gap < places[0].max(places[1]) && (places[0] != places[1] || places[0] < 0.01)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_rounding_is_forgiven() {
        for (a, b) in [(500.27_f32, 500.2743), (500.3, 500.2743), (500.2, 500.2743)] {
            assert!(agree(a, b, 0.1) && agree(b, a, 0.1), "{a} {b}");
        }
        for (a, b) in [(500.27_f32, 500.28), (500.2751, 500.2743), (500.0, 500.27)] {
            assert!(!agree(a, b, 0.1) && !agree(b, a, 0.1), "{a} {b}");
        }
    }
}
