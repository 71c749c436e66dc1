//! A tool's scores for its tokens, as one confidence for each residue.

use super::columns::Scale;
use crate::chem::{Modification, Peptide, Position};
use crate::io::limits;
use crate::io::number::number;

/// Reads `96 98 99`, `11-15-39`, `0.9,0.8` or `[-0.1, -0.2]`.
pub(super) fn token_confidences(text: &str, scale: Scale) -> Option<Vec<f32>> {
    let is_gap = |c: char| " ,;|[]".contains(c) || (c == '-' && scale == Scale::Percent);
    (text.split(is_gap).filter(|value| !value.is_empty()))
        .take(2 * limits::PEPTIDE_LENGTH)
        .map(|value| scale.probability(number(value)?))
        .collect::<Option<Vec<_>>>()
        .filter(|values| !values.is_empty())
}

/// `None` if the values are too many or too few to tell which is whose.
pub(super) fn of_residues(mut values: Vec<f32>, peptide: &Peptide) -> Option<Vec<f32>> {
    for joins_pair in [true, false] {
        let tokens = tokens(peptide, joins_pair);
        if tokens.len() == values.len() {
            let scored = values.into_iter().zip(tokens);
            return Some(Vec::from_iter(
                scored.filter_map(|(value, is_residue)| is_residue.then_some(value)),
            ));
        }
    }
    // Some tools score the end of the peptide as a residue; some leave out the last.
    let is_capped = peptide.modifications_at(Position::NTerm).next().is_some();
    if is_capped && values.len() > peptide.len() {
        values.remove(0);
    }
    let last = *(values.last()).filter(|_| values.len().abs_diff(peptide.len()) <= 1)?;
    values.resize(peptide.len(), last);
    Some(values)
}

/// For each token, whether it is a residue. Acetyl, carbamyl, the loss of ammonia, and the last two as a pair, are
/// tokens of their own, which Casanovo before 3.3 also puts within a peptide.
fn tokens(peptide: &Peptide, joins_pair: bool) -> Vec<bool> {
    let nominal = |modification: Modification| modification.mass().0.round() as i32;
    let mut tokens = Vec::new();
    for position in
        std::iter::once(Position::NTerm).chain((0..peptide.len()).map(Position::Residue))
    {
        tokens.extend((position != Position::NTerm).then_some(true));
        let mut before = 0;
        for mass in peptide.modifications_at(position).map(nominal) {
            let stands_alone = position == Position::NTerm || matches!(mass, 42 | 43 | -17);
            if stands_alone && !(joins_pair && (before, mass) == (43, -17)) {
                tokens.push(false);
            }
            before = mass;
        }
    }
    tokens
}
