//! The cells of tables.

use std::fmt::{self, Display, Write};

/// A user's text. It cannot end its cell or row, and no spreadsheet takes it for a formula.
#[derive(Debug)]
pub struct Text<'a>(pub &'a str);

impl Display for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let line = one_line(self.0);
        let text = line.trim();
        // Readers of TSV give a quote a meaning only at the start of a cell.
        if text.starts_with('"') {
            return write!(f, "\"{}\"", text.replace('"', "\"\""));
        }
        if text.starts_with(['=', '+', '-', '@']) && !text.parse().is_ok_and(f64::is_finite) {
            f.write_char('\'')?;
        }
        f.write_str(text)
    }
}

/// The text with a blank for each tab, line end or other control character.
pub(super) fn one_line(text: &str) -> String {
    if text.bytes().all(|byte| (b' '..=b'~').contains(&byte)) {
        return text.to_owned();
    }
    text.replace(
        |c: char| c.is_control() || c == '\u{2028}' || c == '\u{2029}',
        " ",
    )
}

/// A user's text, for XML or HTML.
pub(super) struct Escaped<'a>(pub &'a str);

impl Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = one_line(self.0).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
        f.write_str(&quick_xml::escape::escape(text))
    }
}

/// A value or an empty cell.
pub(super) struct Maybe<T>(pub Option<T>);

impl<T: Display> Display for Maybe<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.as_ref().map_or(Ok(()), |value| value.fmt(f))
    }
}

/// Values with a mark between them, each in the precision that the format string asks for.
pub(super) struct Joined<'a, T>(pub &'a [T], pub &'a str);

impl<T: Display> Display for Joined<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, value) in self.0.iter().enumerate() {
            if index > 0 {
                f.write_str(self.1)?;
            }
            value.fmt(f)?;
        }
        Ok(())
    }
}

/// Probabilities to three places, with commas between them. They are most of a table's numbers, and `{:.3}` is slow.
pub(super) struct Probabilities<'a>(pub &'a [f32]);

impl Display for Probabilities<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !(self.0.iter()).all(|value| value.is_sign_positive() && *value <= 1.0) {
            return write!(f, "{:.3}", Joined(self.0, ","));
        }
        let mut text = Vec::with_capacity(6 * self.0.len());
        for &value in self.0 {
            let whole = (f64::from(value) * 1000.0).round_ties_even() as u32;
            let [a, b, c, d] = [1000, 100, 10, 1].map(|place| b'0' + (whole / place % 10) as u8);
            text.extend_from_slice(&[a, b'.', b, c, d, b',']);
        }
        text.pop();
        f.write_str(str::from_utf8(&text).map_err(|_| fmt::Error)?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn probabilities_are_rounded_as_other_numbers_are() {
        let steps =
            |count: u16| Vec::from_iter((0..=count).map(|step| f32::from(step) / f32::from(count)));
        for values in [
            steps(16),
            steps(2000),
            steps(9973),
            vec![],
            vec![-0.0, 12.5, f32::NAN],
        ] {
            assert_eq!(
                Probabilities(&values).to_string(),
                format!("{:.3}", Joined(&values, ","))
            );
        }
    }

    #[test]
    fn text_stays_text() {
        for (text, cell) in [
            ("=cmd()", "'=cmd()"),
            ("\t@SUM(A1)", "'@SUM(A1)"),
            ("-2+3", "'-2+3"),
            ("-2", "-2"),
            ("-inf", "'-inf"),
            ("a\tb\nc", "a b c"),
            ("\"=1\"", "\"\"\"=1\"\"\""),
            ("File:\"a.raw\"", "File:\"a.raw\""),
        ] {
            assert_eq!(Text(text).to_string(), cell);
        }
    }
}
