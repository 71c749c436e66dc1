//! What is known of a hit once the learned scorer and the de novo read have had their say.

use serde::{Deserialize, Serialize};

use super::agreement::Agreement;
use super::{BestHits, Hit, Searcher};
use crate::chem::{Chemistry, ISOTOPE_STEP, Peptide};
use crate::denovo::Candidate;
use crate::score::{Models, Scorer};
use crate::spectrum::Observation;

/// Each feature's name, its usual value, and the mean and standard deviation of the prior on its weight.
pub const FEATURES: [(&str, f32, f32, f32); 21] = [
    ("precursor_evidence", 0.0, 0.6, 0.2),
    ("quick_score", 20.0, 0.04, 0.03),
    ("quick_margin", 0.0, 0.1, 0.05),
    ("quick_over_last", 5.0, 0.1, 0.04),
    ("scorer_margin", 0.0, 0.05, 0.06),
    ("scorer_over_read", -5.0, 0.15, 0.07),
    ("residue_odds", -1.0, 0.7, 0.25),
    ("explained_intensity", 0.3, 1.5, 2.0),
    ("cleavages_shared_with_read", 0.3, 1.2, 1.0),
    ("log_length", 2.5, 2.5, 1.0),
    ("missed_cleavages", 0.0, -0.7, 0.5),
    ("semi_specific", 0.0, -1.2, 1.0),
    ("modifications", 0.0, -1.2, 0.6),
    ("isotope_error", 0.0, -1.2, 0.6),
    ("charge_1", 0.0, 0.0, 0.7),
    ("charge_over_2", 0.0, 0.0, 0.5),
    ("second_charge", 0.0, -0.7, 0.7),
    ("isotope_below", 0.0, -0.5, 0.7),
    ("quick_score_shortfall", 3.5, -0.12, 0.05),
    ("read_cleavage_against", 1.3, -0.5, 0.2),
    ("read_against", 0.0, -0.6, 0.25),
];

/// This one needs all of a file's matches; see [`precursor_evidence`].
pub const PRECURSOR_FEATURE: usize = 0;

/// A spectrum with its hits at each charge, likeliest charge first.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Rescoring {
    pub observation: Observation,
    pub read: Option<Candidate>,
    pub hits: Vec<(u8, BestHits)>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Assessment {
    pub hit: Hit,
    pub peptide: Peptide,
    pub charge: u8,
    pub ppm: f32,
    /// The precursor's error as a share of the tolerance, from -1 to 1.
    pub error: f32,
    pub features: Vec<f32>,
}

impl Rescoring {
    pub fn assess(
        self,
        models: &Models,
        searcher: &Searcher,
        chemistry: &Chemistry,
    ) -> Vec<Assessment> {
        let instrument = self.observation.instrument;
        let all_hits = || self.hits.iter().flat_map(|(_, hits)| &hits.0);
        let mut assessments = Vec::new();
        for (choice, (charge, BestHits(hits))) in self
            .hits
            .iter()
            .enumerate()
            .filter(|(_, (_, hits))| !hits.0.is_empty())
        {
            let read = self.read.as_ref().filter(|read| read.charge == *charge);
            let mut peptides: Vec<Peptide> = hits.iter().map(|hit| searcher.peptide(hit)).collect();
            peptides.extend(read.map(|read| read.peptide.clone()));
            let fits = Scorer::new(models, &self.observation, *charge, chemistry).fit(&peptides);
            let last = hits
                .iter()
                .map(|hit| hit.quick_score)
                .fold(f32::MAX, f32::min);
            let last = if hits.len() >= 4 { last } else { last.min(5.0) };
            for ((hit, peptide), fit) in hits.iter().zip(peptides).zip(&fits) {
                let is_rival = |other: &Hit| other.folded().ne(hit.folded());
                let rival_quick = all_hits()
                    .filter(|other| is_rival(other))
                    .map(|other| other.quick_score);
                let rival_fit = (hits.iter().zip(&fits))
                    .filter(|(other, _)| is_rival(other))
                    .map(|(_, fit)| fit.score);
                let expected = peptide.mass() + ISOTOPE_STEP * f64::from(hit.isotope);
                let corrected = instrument
                    .corrected_precursor(self.observation.precursor_mz)
                    .mass(*charge);
                let agreement = self.read.as_ref().map_or_else(Agreement::default, |read| {
                    Agreement::of(&peptide, read, instrument.fragment_tolerance.at(1000.0))
                });
                let features: [f32; FEATURES.len()] = [
                    0.0,
                    hit.quick_score.min(80.0),
                    (hit.quick_score - rival_quick.fold(last.min(5.0), f32::max))
                        .clamp(-30.0, 30.0),
                    (hit.quick_score - last).min(50.0),
                    rival_fit
                        .reduce(f32::max)
                        .map_or(0.0, |rival| (fit.score - rival).clamp(-20.0, 20.0)),
                    fits.get(hits.len())
                        .map_or(-10.0, |read| (fit.score - read.score).clamp(-40.0, 5.0)),
                    fit.mean_residue_odds(),
                    fit.explained,
                    agreement.shared_cleavages,
                    (peptide.len() as f32).ln(),
                    hit.missed_cleavages.into(),
                    hit.semi.into(),
                    hit.modifications() as f32,
                    hit.isotope.abs().into(),
                    (*charge == 1).into(),
                    charge.saturating_sub(2).min(2).into(),
                    (choice > 0).into(),
                    (hit.isotope < 0).into(),
                    (10.0 - hit.quick_score).max(0.0),
                    agreement.cleavage_against,
                    // A doubtful read says nothing as a whole.
                    (agreement.read_against - 1.0).max(0.0),
                ];
                assessments.push(Assessment {
                    hit: hit.clone(),
                    peptide,
                    charge: *charge,
                    ppm: self
                        .observation
                        .precursor_mz
                        .mass(*charge)
                        .ppm_from(expected) as f32,
                    error: ((corrected - expected).0
                        / instrument.precursor_tolerance.at(corrected.0))
                        as f32,
                    features: features
                        .map(|value| if value.is_finite() { value } else { 0.0 })
                        .into(),
                });
            }
        }
        assessments
    }
}

/// Learns how right matches' precursor errors spread, from those of the `confident` ones, and returns the log
/// likelihood ratio of an error, right against wrong. Errors are shares of the tolerance.
pub fn precursor_evidence(mut confident: Vec<f32>) -> impl Fn(f32) -> f32 {
    let median = |values: &mut Vec<f32>| {
        values.sort_by(f32::total_cmp);
        values.get(values.len() / 2).copied().unwrap_or(0.0)
    };
    let trust = confident.len() as f32 / (confident.len() as f32 + 3.0);
    let centre = trust * median(&mut confident);
    let deviation = median(
        &mut confident
            .iter()
            .map(|error| (error - centre).abs())
            .collect(),
    );
    let scale = (trust * 1.3 * deviation + (1.0 - trust) * 0.4).max(0.005);
    move |error| {
        // Student's t with three degrees of freedom, against an even spread.
        let density = 0.3676 / scale / (1.0 + ((error - centre) / scale).powi(2) / 3.0).powi(2);
        (0.03 + 0.97 * density / 0.5).ln()
    }
}
