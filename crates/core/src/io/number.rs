//! Numbers and charges as people write them.

/// A finite number, with a decimal point or a decimal comma. With both, the first groups the thousands.
pub(super) fn number(text: &str) -> Option<f64> {
    let text = text.trim();
    let value: f64 = text.parse().ok().or_else(|| {
        let text = &text.replace([' ', '\u{a0}', '\u{202f}'], "'");
        let whole = text.find(['.', ',']).unwrap_or(text.len());
        let text = &ungrouped(text, '\'', whole).unwrap_or_else(|| text.clone());
        let plain = match (text.rfind(','), text.rfind('.')) {
            (Some(comma), Some(point)) if comma < point => ungrouped(text, ',', point)?,
            (Some(comma), Some(_)) => ungrouped(text, '.', comma)?,
            _ => text.to_owned(),
        };
        plain.replace(',', ".").replace('−', "-").parse().ok()
    })?;
    value.is_finite().then_some(value)
}

/// A line of just two plain decimals, as nearly all lines of a peak list are, read faster than `parse` would.
pub(super) fn two_plain_numbers(line: &str) -> Option<(f64, f64)> {
    let (first, rest) = plain_number(line.as_bytes())?;
    let (second, rest) = plain_number(rest.strip_prefix(b" ").or(rest.strip_prefix(b"\t"))?)?;
    rest.trim_ascii().is_empty().then_some((first, second))
}

/// The number at the start of the text, and what follows it.
#[inline(always)]
fn plain_number(text: &[u8]) -> Option<(f64, &[u8])> {
    /// So many digits make an exact float, as does a power of ten, so their quotient is rounded just once.
    const POWERS: [f64; 16] = [
        1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
    ];
    let mut whole = 0_i64;
    let mut digits = |text: &[u8]| {
        let digits = text
            .iter()
            .map(|byte| byte.wrapping_sub(b'0'))
            .take_while(|&digit| digit < 10);
        digits.fold(0, |count, digit| {
            whole = whole.wrapping_mul(10).wrapping_add(digit.into());
            count + 1
        })
    };
    let before = digits(text);
    let (places, rest) = match &text[before..] {
        [b'.', rest @ ..] => {
            let places = digits(rest);
            (places, &rest[places..])
        }
        rest => (0, rest),
    };
    (before > 0 && before + places < POWERS.len()).then(|| (whole as f64 / POWERS[places], rest))
}

/// The text without the marks between thousands, if those before `end` are where such marks belong.
pub(super) fn ungrouped(text: &str, mark: char, end: usize) -> Option<String> {
    let mut groups = text[..end].trim_start_matches(['+', '-']).split(mark);
    let is_grouped = (groups.next()).is_some_and(|first| (1..=3).contains(&first.len()))
        && groups.all(|group| group.len() == 3);
    is_grouped.then(|| text.replace(mark, ""))
}

/// `2`, `+2`, `2+`, `2.0`, `2-` or `-2`.
pub(super) fn charge(text: &str) -> Option<i8> {
    let text = text.trim();
    let value = match text.strip_suffix('-') {
        Some(digits) => -number(digits)?.abs(),
        None => number(text.strip_suffix('+').unwrap_or(text))?,
    };
    (value.fract() == 0.0).then_some(value.clamp(-127.0, 127.0) as i8)
}

/// `2+ and 3+`, `2+,3+` or `2 3`. A zero stands for an unknown charge and is left out.
pub(super) fn charges(text: &str) -> Option<Vec<i8>> {
    let is_filler = |word: &str| {
        (["", "+", "and", "or"].iter()).any(|filler| word.eq_ignore_ascii_case(filler))
    };
    let mut found = Vec::new();
    for word in text.split([' ', '\t', ',', ';', '/', '&']) {
        if !is_filler(word) {
            add_charge(&mut found, charge(word)?);
        }
    }
    Some(found)
}

pub(super) fn add_charge(charges: &mut Vec<i8>, charge: i8) {
    if charge != 0 && !charges.contains(&charge) {
        charges.push(charge);
    }
}

/// `scan=7` for the scan `0007` or `7.0`; any other text stays as it is.
pub(super) fn scan_title(scan: &str) -> String {
    let whole = scan.strip_suffix(".0").unwrap_or(scan).parse::<u64>();
    whole.map_or_else(|_| scan.to_owned(), |scan| format!("scan={scan}"))
}

/// The fields of a line of numbers, parted by blanks or semicolons, or by commas where those cannot be decimal marks.
pub(super) fn fields(line: &str) -> impl Iterator<Item = &str> {
    let is_gap = |c: char| c.is_whitespace() || c == ';';
    let commas_part = line.contains(',') && line.contains('.') && !line.contains(is_gap);
    (line.split(move |c| is_gap(c) || (commas_part && c == ',')))
        .map(|field| field.trim_matches([',', '"']))
        .filter(|field| !field.is_empty())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_read_however_they_are_punctuated() {
        for text in [
            "1234.5",
            " 1234,5",
            "1,234.5",
            "1.234,5",
            "+1.2345E3",
            "1 234,5",
            "1'234.5",
        ] {
            assert_eq!(number(text), Some(1234.5), "{text}");
        }
        for text in ["", "nan", "inf", "1,2,3", "12,34.5", "1e999", "12 34"] {
            assert_eq!(number(text), None, "{text}");
        }
    }

    #[test]
    fn charges_are_read_in_every_spelling() {
        for text in ["2", "+2", "2+", "2.0", "2,0", "2+ and 2+"] {
            assert_eq!(charges(text), Some(vec![2]), "{text}");
        }
        assert_eq!(charges("2+, 3+ AND 4+"), Some(vec![2, 3, 4]));
        assert_eq!(charges("2-"), Some(vec![-2]));
        assert_eq!(charges("0"), Some(vec![]));
        assert_eq!(charges("2.5"), None);
    }

    proptest::proptest! {
        #![proptest_config(crate::testing::seeded(2000))]

        #[test]
        fn plain_numbers_are_what_parsing_gives(line in "[0-9]{1,9}(\\.[0-9]{0,12})?[ \t][0-9]{1,12}(\\.[0-9]{0,9})?(| |e3| 2|,5|=1)") {
            let fields = Vec::from_iter(line.split_whitespace());
            let is_plain = |field: &&str| field.replace('.', "").len() < 16 && !field.contains(['e', ',', '=']);
            let expected = (fields.len() == 2 && fields.iter().all(is_plain)).then(|| (fields[0].parse().unwrap(), fields[1].parse().unwrap()));
            proptest::prop_assert_eq!(two_plain_numbers(&line), expected);
        }
    }
}
