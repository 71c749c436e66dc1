//! The text of the mass filter.

/// `800-1200`, `800-`, `-1200`, or one mass, give or take half a dalton.
pub fn mass_range(text: &str) -> Option<(f64, f64)> {
    let text = (text.to_lowercase().replace("da", "").replace("to", "-")).replace("..", "-");
    let Some((low, high)) = text.split_once(['-', '–', '—', '−']) else {
        return mass(&text).map(|mass| (mass - 0.5, mass + 0.5));
    };
    let bound = |text: &str, open: f64| match text.trim() {
        "" => Some(open),
        text => mass(text),
    };
    (bound(low, 0.0).zip(bound(high, f64::MAX))).map(|(a, b)| (a.min(b), a.max(b)))
}

/// A comma or a point may mark the decimals or the thousands. No peptide weighs under 100 Da or over 100 kDa, so
/// `1,500` and `1.500` are thousands and `800,125` is not.
fn mass(text: &str) -> Option<f64> {
    let text = text.replace(|c: char| c.is_whitespace() || c == '\'' || c == '’', "");
    let number = match text.split([',', '.']).collect::<Vec<_>>()[..] {
        [thousands, units, ref decimals @ ..]
            if matches!(thousands.len(), 1 | 2) && units.len() == 3 =>
        {
            format!("{thousands}{units}.{}", decimals.join("."))
        }
        _ => text.replace(',', "."),
    };
    number.parse().ok().filter(|mass: &f64| mass.is_finite())
}
