//! Where a peptide's variable modifications sit, and how sure that is.
//!
//! The learned scorer and the quick score weigh every placement. A site's probability is the share of those that have it, and holds
//! provided that the sequence is right.

mod placements;

use serde::{Deserialize, Serialize};

use crate::chem::{Chemistry, NeutralLoss, Peptide, ProteinEnds};
use crate::score::{Fit, Models, Scorer};
use crate::search::{BinnedWeights, Query};
use crate::spectrum::{Annotator, Ion, Observation};
use placements::Placements;

/// What differences of the learned scorer and of the quick score are worth in log odds, from `ionladder-train sites`.
/// The scorer alone is too timid on long peptides.
const WEIGHTS: [f32; 2] = [1.40, 0.80];
/// The customary probability from which a site counts as localised.
pub const SURE_SITE: f32 = 0.75;
/// The best rivals, which are checked for ions that tell them from the peptide.
const CHECKED_RIVALS: usize = 12;

/// One of a peptide's variable modifications.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct ModifiedSite {
    /// An index into the peptide's modifications.
    pub modification: usize,
    /// `None` if it could stand nowhere else.
    pub probability: Option<f32>,
    /// Whether some ion tells this site from the likeliest other one.
    pub is_decided: bool,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Localisation {
    pub sites: Vec<ModifiedSite>,
    /// The likeliest other placement.
    pub runner_up: Option<Peptide>,
}

impl Localisation {
    /// That of the least certain site; `None` if there is no choice.
    pub fn probability(&self) -> Option<f32> {
        let of_choices = self.sites.iter().filter_map(|site| site.probability);
        of_choices.reduce(f32::min)
    }
}

/// A peptide with all its modifications and labels, and its spectrum.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct SiteQuestion {
    pub observation: Observation,
    pub charge: u8,
    pub channel: u8,
    pub peptide: Peptide,
    pub ends: ProteinEnds,
}

/// Differences of this, between changes of one peptide, are log odds.
pub fn weigh([learned, quick]: [f32; 2]) -> f32 {
    WEIGHTS[0] * learned + WEIGHTS[1] * quick
}

/// The peaks that one placement of a peptide explains well, and another does not explain at all.
pub fn deciding_peaks(annotator: &Annotator<'_>, rival: &Peptide) -> Vec<usize> {
    let of_rival = Annotator {
        peptide: rival,
        ..*annotator
    };
    let mut shared = of_rival.all();
    shared.retain(|found| !matches!(found.ion, Ion::Internal(_)));
    let is_telling = |ion: &Ion| match ion {
        Ion::Fragment(fragment) => {
            fragment.is_plain() || fragment.loss == Some(NeutralLoss::PhosphoricAcid)
        }
        Ion::Immonium { .. } => annotator.instrument.is_high_resolution(),
        _ => false,
    };
    let own = annotator.all().into_iter();
    let mut peaks = Vec::from_iter(own.filter(|own| is_telling(&own.ion)).map(|own| own.peak));
    peaks.retain(|&peak| shared.iter().all(|other| other.peak != peak));
    peaks.sort_unstable();
    peaks.dedup();
    peaks
}

impl SiteQuestion {
    fn placements<'a>(&'a self, chemistry: &'a Chemistry) -> Placements<'a> {
        let channel = &chemistry.labels.channels()[usize::from(self.channel)];
        Placements::new(&self.peptide, chemistry, channel, self.ends)
    }

    /// False only if the peptide has no variable modification.
    pub fn may_have_sites(&self, chemistry: &Chemistry) -> bool {
        let letter = |position| self.peptide.letters()[self.peptide.residue_at(position)];
        let mut all = self.peptide.modifications().iter();
        all.any(|&(position, own)| !chemistry.is_given(position, letter(position), own))
    }

    /// Every placement with its learned score and its quick score. `None` if there are too many.
    pub fn scores(
        &self,
        models: &Models,
        chemistry: &Chemistry,
    ) -> Option<Vec<(Peptide, [f32; 2])>> {
        let all = self.placements(chemistry).all()?;
        if all.len() == 1 {
            return Some(vec![(self.peptide.clone(), [0.0; 2])]);
        }
        let weights = BinnedWeights::new(&Query::new(&self.observation, self.charge));
        let fits = Scorer::new(models, &self.observation, self.charge, chemistry).fit(&all);
        let both = |(peptide, fit): (Peptide, Fit)| {
            let quick = weights.of_peptide(&peptide);
            (peptide, [fit.score, quick])
        };
        Some(all.into_iter().zip(fits).map(both).collect())
    }

    /// Every placement with its log odds, best first.
    fn scored(&self, models: &Models, chemistry: &Chemistry) -> Option<Vec<(Peptide, f32)>> {
        let weighed = |(peptide, scores)| (peptide, weigh(scores));
        let mut scored = Vec::from_iter(self.scores(models, chemistry)?.into_iter().map(weighed));
        scored.sort_by(|a, b| b.1.total_cmp(&a.1));
        Some(scored)
    }

    /// The sites of the best placement if the modifications `may_move`, and otherwise of the peptide as it is.
    pub fn localise(
        &self,
        models: &Models,
        chemistry: &Chemistry,
        may_move: bool,
    ) -> (Peptide, Localisation) {
        let scored = self.scored(models, chemistry);
        let best = scored.as_ref().filter(|_| may_move).map(|all| &all[0].0);
        let called = Self {
            peptide: best.unwrap_or(&self.peptide).clone(),
            ..self.clone()
        };
        let rivals = scored.map(|scored| called.rivals(scored));
        let placements = called.placements(chemistry);
        let site = |(modification, &placed): (usize, &_)| {
            let occupancy = placements.occupancy(placed)?;
            let Some(rivals) = &rivals else {
                return Some(ModifiedSite {
                    modification,
                    probability: (occupancy < 1.0).then_some(occupancy),
                    is_decided: occupancy >= 1.0,
                });
            };
            let against =
                (rivals.iter()).filter(|own| !own.peptide.modifications().contains(&placed));
            let odds = |rival: &Rival| rival.odds;
            let share = against.clone().map(odds).sum::<f64>()
                / (1.0 + rivals.iter().map(odds).sum::<f64>());
            let likeliest = against.clone().next();
            Some(ModifiedSite {
                modification,
                probability: likeliest.map(|_| 1.0 - share as f32),
                is_decided: likeliest.is_none_or(|rival| rival.is_told_apart),
            })
        };
        let modifications = called.peptide.modifications().iter().enumerate();
        let localisation = Localisation {
            sites: modifications.filter_map(site).collect(),
            runner_up: (rivals.iter().flatten().next()).map(|rival| rival.peptide.clone()),
        };
        (called.peptide, localisation)
    }

    /// The other placements, likeliest first.
    fn rivals(&self, mut scored: Vec<(Peptide, f32)>) -> Vec<Rival> {
        let own = scored.iter().position(|own| own.0 == self.peptide);
        let own_score = own.map_or(0.0, |own| scored.remove(own).1);
        let annotator = Annotator {
            peaks: &self.observation.peaks,
            peptide: &self.peptide,
            charge: self.charge,
            instrument: &self.observation.instrument,
            reporters: &[],
        };
        let rival = |(rank, (peptide, score)): (usize, (Peptide, f32))| {
            let is_told_apart =
                rank >= CHECKED_RIVALS || !deciding_peaks(&annotator, &peptide).is_empty();
            let odds = f64::from(score - own_score).min(50.0).exp();
            Rival {
                peptide,
                // The scorer also has its likings, and those are no evidence.
                odds: if is_told_apart { odds } else { odds.max(1.0) },
                is_told_apart,
            }
        };
        let mut rivals = Vec::from_iter(scored.into_iter().enumerate().map(rival));
        rivals.sort_by(|a, b| b.odds.total_cmp(&a.odds));
        rivals
    }
}

struct Rival {
    peptide: Peptide,
    /// Against the peptide itself.
    odds: f64,
    is_told_apart: bool,
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simulate::Simulation;
    use crate::testing::observed;

    fn question(truth: &str, asked: &str) -> SiteQuestion {
        SiteQuestion {
            observation: observed(Simulation::default().spectrum(&truth.parse().unwrap())),
            charge: 2,
            channel: 0,
            peptide: asked.parse().unwrap(),
            ends: ProteinEnds::NEITHER,
        }
    }

    fn localise(question: &SiteQuestion, may_move: bool) -> (Peptide, Localisation) {
        let chemistry = Chemistry::of_rules("CAM", "Phospho@STY,Oxidation@M");
        question.localise(Models::shipped(), &chemistry, may_move)
    }

    #[test]
    fn the_call_is_the_same_from_every_first_placement() {
        let truth = "SQS[Phospho]PHM[Oxidation]YFR";
        let calls = [
            truth,
            "S[Phospho]QSPHM[Oxidation]YFR",
            "SQSPHM[Oxidation]Y[Phospho]FR",
        ]
        .map(|asked| localise(&question(truth, asked), true));
        assert!(calls.iter().all(|call| *call == calls[0]));
        let (peptide, Localisation { sites, runner_up }) = &calls[0];
        assert_eq!(peptide.to_string(), truth);
        assert!(sites[0].probability > Some(0.9) && sites[0].is_decided);
        assert_eq!((sites[1].modification, sites[1].probability), (1, None));
        assert!(runner_up.as_ref().is_some_and(|other| other != peptide));
    }

    #[test]
    fn a_misplaced_site_that_may_not_move_is_improbable() {
        let truth = "SQS[Phospho]PHYFR";
        let (peptide, found) = localise(&question(truth, "SQSPHY[Phospho]FR"), false);
        assert_eq!(peptide.to_string(), "SQSPHY[Phospho]FR");
        assert!(found.probability() < Some(0.05));
        assert_eq!(found.runner_up.unwrap().to_string(), truth);
    }

    #[test]
    fn without_a_deciding_ion_two_sites_share_the_probability() {
        let truth = "AGLS[Phospho]SPEELK";
        let mut asked = question(truth, truth);
        let ions = crate::chem::fragments(&asked.peptide, 2);
        let between =
            |ion: &&crate::chem::Fragment| ion.length == if ion.series.is_prefix() { 4 } else { 6 };
        asked.observation.peaks.edit(|peaks| {
            for ion in ions.iter().filter(between) {
                peaks.retain(|peak| (f64::from(peak.mz) - ion.mz.0).abs() > 0.1);
            }
        });
        let site = localise(&asked, true).1.sites[0];
        assert_eq!((site.probability, site.is_decided), (Some(0.5), false));
    }
}
