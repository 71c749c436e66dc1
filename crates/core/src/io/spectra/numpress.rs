//! The three MS-Numpress encodings (Teleman et al. 2014). Each gives `None` for bytes that end within a number.

/// Integers of up to nine half-bytes. The first says how many of the high ones are left out: up to 8 for
/// zeros, and past 8 for ones. The rest follow, lowest first.
fn short_integers(bytes: &[u8]) -> Option<Vec<u32>> {
    let mut halves = (bytes
        .iter()
        .flat_map(|byte| [byte >> 4, byte & 0xf])
        .map(u32::from))
    .peekable();
    let mut values = Vec::new();
    while let Some(head) = halves.next() {
        if head == 0 && halves.peek().is_none() {
            // The last byte is filled up with a zero.
            break;
        }
        let (left_out, mut value) = match head {
            0..=8 => (head, 0),
            _ => (head - 8, u32::MAX << (4 * (16 - head))),
        };
        for place in 0..8 - left_out {
            value |= halves.next()? << (4 * place);
        }
        values.push(value);
    }
    Some(values)
}

fn scale(bytes: &[u8]) -> Option<(f64, &[u8])> {
    let (scale, rest) = bytes.split_first_chunk()?;
    Some((f64::from_be_bytes(*scale), rest))
}

/// Two scaled values, and then how far each lies from the line through the two before it.
pub(super) fn linear(bytes: &[u8]) -> Option<Vec<f64>> {
    let (scale, mut rest) = scale(bytes)?;
    let mut scaled: Vec<i64> = Vec::new();
    while scaled.len() < 2 && !rest.is_empty() {
        let (value, after) = rest.split_first_chunk()?;
        scaled.push(u32::from_le_bytes(*value).into());
        rest = after;
    }
    for residual in short_integers(rest)? {
        let [before, last] = *scaled.last_chunk()?;
        let predicted = last.wrapping_mul(2).wrapping_sub(before);
        scaled.push(predicted.wrapping_add(residual.cast_signed().into()));
    }
    Some(scaled.iter().map(|&value| value as f64 / scale).collect())
}

pub(super) fn positive_integers(bytes: &[u8]) -> Option<Vec<f64>> {
    Some(short_integers(bytes)?.into_iter().map(f64::from).collect())
}

/// Scaled logarithms in 16 bits.
pub(super) fn logged(bytes: &[u8]) -> Option<Vec<f64>> {
    let (scale, rest) = scale(bytes)?;
    let (pairs, odd) = rest.as_chunks();
    let value = |pair: &[u8; 2]| (f64::from(u16::from_le_bytes(*pair)) / scale).exp_m1();
    odd.is_empty().then(|| pairs.iter().map(value).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn short_integers_follow_the_specification() {
        // 0 is (8); 23 is (6, 7, 1); -1 is (15, 15); 2 is (7, 2); then 0 again, and the filler.
        let values = short_integers(&[0x86, 0x71, 0xff, 0x72, 0x80]);
        assert_eq!(values, Some(vec![0, 23, u32::MAX, 2, 0]));
        assert_eq!(short_integers(&[0x67]), None);
    }

    #[test]
    fn linear_values_follow_the_line() {
        let mut bytes = 10.0_f64.to_be_bytes().to_vec();
        bytes.extend([100, 0, 0, 0, 110, 0, 0, 0, 0x8f, 0xf0]);
        assert_eq!(linear(&bytes), Some(vec![10.0, 11.0, 12.0, 12.9]));
    }
}
