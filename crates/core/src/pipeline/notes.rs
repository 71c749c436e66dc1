//! What the reads and their modifications lack, for the user to hear.

use super::{Entry, Run};
use crate::settings::{Method, Settings};

impl Run {
    pub fn sequencing_warnings(&self) -> Vec<String> {
        let (settings, usual) = (self.settings(), Settings::default());
        let is_classic = settings.method == Method::Classic && self.results.reads.shown().is_some();
        let mut warnings = Vec::new();
        let lacks_charge = |entry: &Entry| {
            let is_unknown = entry.spectrum().is_some_and(|own| {
                own.file_charges.iter().all(|&charge| charge == 0) && own.survey.charge.is_none()
            });
            is_unknown && entry.skip.is_none()
        };
        if is_classic && let count @ 1.. = self.entries().iter().filter(lacks_charge).count() {
            warnings.push(format!(
                "The files give no charge for {count} of the spectra, and the classic method tries none above 3+. \
                 A peptide of a higher charge gets a wrong read there; the learned method tries up to 6+."
            ));
        }
        let lacks_high_charge = |entry: &Entry| {
            let is_left_out =
                |charge: &i8| *charge > 3 && !entry.charges.contains(&charge.unsigned_abs());
            entry.skip.is_none()
                && entry
                    .spectrum()
                    .is_some_and(|own| own.file_charges.iter().any(is_left_out))
        };
        if is_classic && let count @ 1.. = self.entries().iter().filter(lacks_high_charge).count() {
            warnings.push(format!(
                "The files give several charges for {count} of the spectra, of which the classic method left out those above 3+. \
                 A peptide of such a charge gets a wrong read there; the learned method weighs them all."
            ));
        }
        let paths = |own: &Settings| (own.alpha, own.max_paths, own.water_loss);
        if is_classic && settings.chemistry.labels.is_labelled() && paths(settings) != paths(&usual)
        {
            warnings.push(
                "With labels the classic method lists no paths, so alpha, the most paths and the loss of water were not used."
                    .to_owned(),
            );
        }
        let lost = self
            .results
            .modifications
            .shown()
            .map_or(0, |own| own.crashes);
        if lost > 0 {
            warnings.push(format!(
                "{lost} pieces of the check for modifications failed twice, so some site probabilities and mass shifts may be missing."
            ));
        }
        warnings
    }
}
