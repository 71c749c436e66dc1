//! Numbers as the page writes them.

use ionladder_protocol::view::whole_percent;

/// A whole percentage that claims certainty only where there is certainty.
pub fn percent(share: f32) -> String {
    format!("{:.0}%", whole_percent(share))
}

/// An estimate is never certain, even where it rounds to 1.
pub fn probability(estimate: f32) -> String {
    percent(estimate.min(0.99))
}

pub fn q_value(q: f32) -> String {
    match q {
        ..0.001 => "<0.001".to_owned(),
        _ => format!("{q:.3}"),
    }
}

/// With a true minus sign, and none on a value that rounds to zero.
pub fn decimal(value: f64, decimals: usize) -> String {
    let text = format!("{:.decimals$}", value.abs());
    if value < 0.0 && text.contains(|digit| ('1'..='9').contains(&digit)) {
        format!("−{text}")
    } else {
        text
    }
}

pub fn duration(seconds: f64) -> String {
    match seconds {
        ..90.0 => format!("{:.0} s", seconds.ceil()),
        ..5400.0 => format!("{:.0} min", seconds / 60.0),
        _ => format!("{:.1} h", seconds / 3600.0),
    }
}

/// Takes a decimal comma too.
pub fn parse_decimal(text: &str) -> Option<f64> {
    let value: f64 = text.trim().replace(',', ".").parse().ok()?;
    value.is_finite().then_some(value)
}
