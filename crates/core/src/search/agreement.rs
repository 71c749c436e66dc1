//! How far a database peptide and the spectrum's de novo read agree.

use crate::chem::Peptide;
use crate::denovo::Candidate;

/// No read is trusted beyond this.
const MAX_CONFIDENCE: f32 = 0.995;

/// Confidences are given as -ln of the chance that the read is wrong there.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Agreement {
    /// The share of the peptide's cleavages that the read has too.
    pub shared_cleavages: f32,
    /// The read's confidence in the surest of its cleavages that the peptide lacks.
    pub cleavage_against: f32,
    /// The confidence in the whole read, if it is another peptide.
    pub read_against: f32,
}

impl Agreement {
    /// Cleavages are the same if they are within `tolerance` daltons, counted from either end.
    pub fn of(peptide: &Peptide, read: &Candidate, tolerance: f64) -> Self {
        let cleavages = |peptide: &Peptide| {
            let inner = peptide.prefix_masses().into_iter().take(peptide.len());
            Vec::from_iter(inner.skip(1))
        };
        let (own, of_read) = (cleavages(peptide), cleavages(&read.peptide));
        let offset = (read.peptide.mass() - peptide.mass()).0;
        let is_same = |own: f64, of_read: f64| {
            (of_read - own).abs() <= tolerance || (of_read - offset - own).abs() <= tolerance
        };
        let shared = (own.iter())
            .filter(|&&own| of_read.iter().any(|&other| is_same(own, other)))
            .count();
        let in_nats = |confidence: f32| -(1.0 - confidence.min(MAX_CONFIDENCE)).ln();
        // A cleavage is right if the residue on either side of it is.
        let cleavage_against = (of_read.iter().zip(read.residue_confidence.windows(2)))
            .filter(|&(&other, _)| !own.iter().any(|&own| is_same(own, other)))
            .map(|(_, sides)| in_nats(sides[0].max(sides[1])))
            .fold(0.0, f32::max);
        let is_other = shared < own.len().max(of_read.len());
        Self {
            shared_cleavages: shared as f32 / own.len() as f32,
            cleavage_against,
            read_against: f32::from(is_other) * in_nats(read.confidence),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn agreement(peptide: &str, read: &str, confidences: &[f32]) -> Agreement {
        let read = Candidate {
            peptide: read.parse().unwrap(),
            confidence: confidences.iter().product(),
            residue_confidence: confidences.to_vec(),
            ..Candidate::default()
        };
        Agreement::of(&peptide.parse().unwrap(), &read, 0.02)
    }

    #[test]
    fn only_what_the_read_is_sure_of_counts_against_a_peptide() {
        let sure = agreement("LPLDPYVQK", "LPLDPVAGYK", &[0.999; 10]);
        assert_eq!(sure.shared_cleavages, 0.75);
        assert!(sure.cleavage_against > 5.0 && sure.read_against > 4.0);

        let unsure = agreement("PLLDYK", "LPLDYK", &[0.5, 0.5, 1.0, 1.0, 1.0, 1.0]);
        assert!((unsure.cleavage_against - 2.0_f32.ln()).abs() < 1e-6);
        assert!(unsure.read_against < 0.3);

        let same = agreement("IPLDYK", "LPLDYK", &[1.0; 6]);
        let expected = Agreement {
            shared_cleavages: 1.0,
            ..Agreement::default()
        };
        assert_eq!(same, expected);
    }
}
