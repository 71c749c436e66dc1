//! Confidence without a model: how many of the rivals that score nearly as well break at the same masses.

/// The confidence of a peptide and of its residues, from its prefix masses and those of its rivals.
pub fn consensus<'a>(prefixes: &[f64], rivals: impl Iterator<Item = &'a [f64]>) -> (f32, Vec<f32>) {
    // One imagined dissenter keeps a peptide without rivals from being called certain.
    let mut voters = 0.25;
    let (mut whole, mut votes) = (0.0, vec![0.0_f32; prefixes.len().saturating_sub(1)]);
    for rival in rivals {
        voters += 1.0;
        let place = |mass: f64| rival.iter().position(|other| (other - mass).abs() < 0.1);
        let mut agrees_on_all = true;
        for (votes, ends) in votes.iter_mut().zip(prefixes.windows(2)) {
            let agrees = place(ends[0])
                .zip(place(ends[1]))
                .is_some_and(|(start, end)| end == start + 1);
            *votes += f32::from(agrees);
            agrees_on_all &= agrees;
        }
        whole += f32::from(agrees_on_all);
    }
    (
        whole / voters,
        votes.iter().map(|votes| votes / voters).collect(),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_disputed_bond_lowers_both_of_its_residues() {
        let (own, rival) = ([0.0, 57.0, 128.0, 256.0], [0.0, 71.0, 128.0, 256.0]);
        let (peptide, residues) = consensus(&own, [&own[..], &rival[..]].into_iter());
        assert_eq!(residues, [1.0 / 2.25, 1.0 / 2.25, 2.0 / 2.25]);
        assert_eq!(peptide, 1.0 / 2.25);
    }
}
