//! Stable-isotope labels: SILAC and dimethyl.

use std::fmt;
use std::str::FromStr;

use super::{Mass, Modification, ParseError, Peptide, Position, serde_as_text};

/// What one population of a labelled sample carries.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Channel {
    pub lysine: Option<Modification>,
    pub arginine: Option<Modification>,
    pub n_term: Option<Modification>,
}

impl Channel {
    pub fn on_residue(&self, letter: u8) -> Option<Modification> {
        match letter {
            b'K' => self.lysine,
            b'R' => self.arginine,
            _ => None,
        }
    }

    /// What the label adds to a peptide with a free N terminus and so many lysines and arginines.
    pub fn shift(&self, lysines: usize, arginines: usize) -> Mass {
        let mass = |label: Option<Modification>| label.map_or(Mass(0.0), Modification::mass);
        mass(self.n_term)
            + mass(self.lysine) * lysines as f64
            + mass(self.arginine) * arginines as f64
    }

    /// Labels an unlabelled peptide. A modified N terminus has no amine left to label.
    pub fn apply(&self, peptide: &Peptide) -> Peptide {
        let mut labelled = peptide.clone();
        for (index, &letter) in peptide.letters().iter().enumerate() {
            if let Some(label) = self.on_residue(letter) {
                labelled.modify(Position::Residue(index), label);
            }
        }
        if let (Some(label), None) = (
            self.n_term,
            peptide.modifications_at(Position::NTerm).next(),
        ) {
            labelled.modify(Position::NTerm, label);
        }
        labelled
    }

    /// Takes this channel's labels off a peptide.
    pub fn strip(&self, peptide: &Peptide) -> Peptide {
        peptide.retaining(|position, modification| {
            Some(modification)
                != match position {
                    Position::NTerm => self.n_term,
                    Position::Residue(index) => self.on_residue(peptide.letters()[index]),
                    Position::CTerm => None,
                }
        })
    }
}

/// The channels of a sample, lightest first. Written `none`, `K8R10`, `K4R6,K8R10`, `K8`, `K+8.0142R+10.0083`
/// (light is implied), or `dimethyl` (light, +4 and +8), `dimethyl4`, `dimethyl6`, `dimethyl8` (light and one more).
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Labelling {
    name: String,
    channels: Vec<Channel>,
}

impl Labelling {
    pub const MAX_CHANNELS: usize = 4;

    /// Never empty: an unlabelled sample has one channel, which carries nothing.
    pub fn channels(&self) -> &[Channel] {
        &self.channels
    }

    pub fn is_labelled(&self) -> bool {
        self.channels.len() > 1
    }
}

impl Default for Labelling {
    fn default() -> Self {
        Self {
            name: "none".to_owned(),
            channels: vec![Channel::default()],
        }
    }
}

fn dimethyl_channels(heavier: &str) -> Option<Vec<Channel>> {
    let accessions: &[u16] = match heavier {
        "" => &[36, 199, 330],
        "4" => &[36, 199],
        "6" => &[36, 510],
        "8" => &[36, 330],
        _ => return None,
    };
    let channel = |&accession: &u16| {
        let label = Modification::from_accession(accession);
        Channel {
            lysine: label,
            arginine: None,
            n_term: label,
        }
    };
    Some(accessions.iter().map(channel).collect())
}

fn silac_channel(text: &str) -> Option<Channel> {
    let mut channel = Channel::default();
    let mut rest = text;
    while let Some(letter) = rest.chars().next() {
        let after = rest.strip_prefix(['K', 'R'])?;
        let (shift, next) = after.split_at(after.find(['K', 'R']).unwrap_or(after.len()));
        let label = match (letter, shift) {
            (_, "0") => None,
            ('K', "4") => Modification::from_accession(481),
            (_, "6") => Modification::from_accession(188),
            ('K', "8") => Modification::from_accession(259),
            ('R', "10") => Modification::from_accession(267),
            _ => {
                let mass: f64 = shift.parse().ok().filter(|_| shift.contains('.'))?;
                Some(
                    (0.5..=100.0)
                        .contains(&mass)
                        .then(|| Modification::from_mass(Mass(mass)))?,
                )
            }
        };
        *(if letter == 'K' {
            &mut channel.lysine
        } else {
            &mut channel.arginine
        }) = label;
        rest = next;
    }
    Some(channel)
}

fn silac_channels(text: &str) -> Option<Vec<Channel>> {
    let mut channels = vec![Channel::default()];
    for piece in text.split(',') {
        let channel = silac_channel(piece)?;
        if !channels.contains(&channel) {
            channels.push(channel);
        }
    }
    channels.sort_by(|a, b| a.shift(1, 1).0.total_cmp(&b.shift(1, 1).0));
    Some(channels)
}

impl FromStr for Labelling {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let name: String = text.to_ascii_uppercase().split_whitespace().collect();
        if name.is_empty() || name == "NONE" {
            return Ok(Self::default());
        }
        let (channels, name) = match name.strip_prefix("DIMETHYL") {
            Some(heavier) => (dimethyl_channels(heavier), name.to_ascii_lowercase()),
            None => (silac_channels(&name), name),
        };
        let channels = channels.filter(|channels| channels.len() <= Self::MAX_CHANNELS);
        channels.map(|channels| Self { name, channels }).ok_or_else(|| {
            ParseError(format!(
                "\"{text}\" is not a labelling scheme: write up to three heavy channels, like K8R10, K4R6,K8R10, K8 or K+8.0142R+10.0083, or dimethyl"
            ))
        })
    }
}

impl fmt::Display for Labelling {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}

serde_as_text!(Labelling);

#[cfg(test)]
mod tests {
    use super::*;

    fn shifts(scheme: &str) -> Vec<f64> {
        let labelling: Labelling = scheme.parse().unwrap();
        let rounded = |channel: &Channel| (channel.shift(1, 1).0 * 1e3).round() / 1e3;
        labelling.channels().iter().map(rounded).collect()
    }

    #[test]
    fn schemes_give_their_shifts_lightest_first() {
        assert_eq!(shifts("k8r10, K4R6"), [0.0, 10.045, 18.022]);
        assert_eq!(shifts("K8"), [0.0, 8.014]);
        assert_eq!(shifts("K+2.5R+3.25"), [0.0, 5.75]);
        assert_eq!(shifts("dimethyl"), [56.063, 64.113, 72.151]);
        for bad in ["K7", "8", "K8Q10", "Knan.", "é"] {
            assert!(bad.parse::<Labelling>().is_err(), "{bad}");
        }
    }

    #[test]
    fn stripping_undoes_labelling() {
        let heavy = "K8R10".parse::<Labelling>().unwrap().channels()[1];
        let peptide: Peptide = "AK[Acetyl]R".parse().unwrap();
        let labelled = heavy.apply(&peptide);
        assert_eq!(
            labelled.to_string(),
            "AK[Acetyl][Label:13C(6)15N(2)]R[Label:13C(6)15N(4)]"
        );
        assert_eq!(heavy.strip(&labelled), peptide);
    }
}
