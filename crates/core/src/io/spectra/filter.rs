//! Thermo's filter line, such as `FTMS + c NSI d Full ms2 445.12@hcd30.00 [110.00-900.00]`.

use crate::io::number::number;
use crate::spectrum::{Acquisition, Activation, Analyser};

/// The instrument wrote it, so it counts for more than what a converter states: some call HCD CID, and some give
/// all the scans of a hybrid instrument one analyser.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Filter {
    analyser: Option<Analyser>,
    /// That of the last stage.
    activation: Option<Activation>,
    /// That of the last stage, as rounded in the line.
    pub precursor_mz: Option<f64>,
    /// The instrument chose the precursor from a survey scan.
    pub is_dependent: bool,
    pub is_not_product_scan: bool,
}

impl Filter {
    /// Finds the line within other text too, and is empty if there is none.
    pub fn of(text: &str) -> Self {
        let mut filter = Self::default();
        let (mut before, mut stage_mz, mut is_supplemented) = ("", None, false);
        let (mut in_flags, mut has_level) = (false, false);
        for word in text.split(|c: char| c.is_whitespace() || c == '"') {
            if word.is_empty() {
                continue;
            }
            if word == "+" || word == "-" {
                filter.analyser = filter.analyser.or(analyser_of(before));
            }
            // The polarity and the kind of data open the flags, and the level ends them.
            in_flags |= matches!((before, word), ("+" | "-", "c" | "p"));
            if in_flags {
                filter.is_dependent |= word == "d";
                filter.is_not_product_scan |= matches!(word, "SRM" | "pr" | "cnl");
                has_level = (word.strip_prefix("ms")).is_some_and(|n| n.parse::<u8>().is_ok());
                in_flags = !has_level;
            }
            is_supplemented |= word.eq_ignore_ascii_case("sa");
            if let Some((mz, steps)) = word.split_once('@')
                && let Some(mz) = number(mz)
            {
                // The two steps of EThcD come in one word, or in two with the same m/z.
                let earlier = filter.activation.filter(|_| stage_mz == Some(mz));
                let steps = steps.split('@').filter_map(activation_of);
                filter.activation = earlier.into_iter().chain(steps).reduce(Activation::with);
                stage_mz = Some(mz);
            }
            before = word;
        }
        filter.precursor_mz = stage_mz.filter(|_| has_level);
        // Instruments that can supplement only by CID do not name it.
        if is_supplemented && filter.activation == Some(Activation::Etd) {
            filter.activation = Some(Activation::EtCid);
        }
        filter
    }

    pub fn overrule(self, stated: Acquisition) -> Acquisition {
        let analyser = match (self.analyser, stated.analyser) {
            (Some(Analyser::FourierTransform), Some(Analyser::Orbitrap | Analyser::Icr)) => {
                stated.analyser
            }
            _ => self.analyser.or(stated.analyser),
        };
        Acquisition {
            activation: self.activation.or(stated.activation),
            analyser,
            ..stated
        }
    }
}

/// From the word that starts a filter line.
pub(super) fn analyser_of(word: &str) -> Option<Analyser> {
    Some(match word.to_ascii_lowercase().as_str() {
        "ftms" => Analyser::FourierTransform,
        "itms" => Analyser::IonTrap,
        "astms" | "tofms" => Analyser::TimeOfFlight,
        "tqms" | "sqms" => Analyser::Quadrupole,
        _ => return None,
    })
}

/// From a method and its energy, like `hcd30.00`. The oldest instruments give the energy alone.
fn activation_of(step: &str) -> Option<Activation> {
    let name = &step[..step.find(|c: char| c.is_ascii_digit())?];
    super::names::activation(name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_gives_its_analyser_and_its_last_activation() {
        use {Activation::*, Analyser::*};
        for (line, analyser, activation) in [
            (
                "FTMS + p NSI Full ms [300.00-2000.00]",
                Some(FourierTransform),
                None,
            ),
            (
                "ITMS + c NSI d Full ms2 445.12@cid35.00 [110.00-900.00]",
                Some(IonTrap),
                Some(Cid),
            ),
            (
                "ASTMS + c NSI d Full ms2 445.12@hcd25.00",
                Some(TimeOfFlight),
                Some(Hcd),
            ),
            (
                "ITMS - c ESI Full ms3 445.12@hcd30.00 300.10@cid35.00",
                Some(IonTrap),
                Some(Cid),
            ),
            ("+ c d Full ms2 445.12@etd50.00", None, Some(Etd)),
            ("+ c d sa Full ms2 445.12@etd50.00", None, Some(EtCid)),
            (
                "+ c d sa Full ms2 445.12@etd50.00@hcd25.00",
                None,
                Some(EtHcd),
            ),
            (
                "+ c d sa Full ms2 445.12@etd50.00 445.12@hcd25.00",
                None,
                Some(EtHcd),
            ),
            ("+ c d Full ms2 445.12@uvpd20.00", None, Some(Uvpd)),
            (
                "+ c d Full ms2 445.12@pqd30.00",
                None,
                Some(Activation::Other),
            ),
            ("+ c d Full ms2 445.12@35.00", None, None),
            ("ITMS test by lab@hcd3", None, None),
        ] {
            let filter = Filter::of(line);
            assert_eq!(
                (filter.analyser, filter.activation),
                (analyser, activation),
                "{line}"
            );
        }
    }
}
