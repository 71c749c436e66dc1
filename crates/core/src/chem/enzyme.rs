//! Proteases and where they cut.

use std::fmt;
use std::str::FromStr;

use super::{ParseError, serde_as_text};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Enzyme {
    #[default]
    Trypsin,
    LysC,
    GluC,
    AspN,
    Chymotrypsin,
    None,
}

impl Enzyme {
    pub const ALL: [Enzyme; 6] = [
        Enzyme::Trypsin,
        Enzyme::LysC,
        Enzyme::GluC,
        Enzyme::AspN,
        Enzyme::Chymotrypsin,
        Enzyme::None,
    ];

    /// The items of each enzyme that has any, in their order.
    pub fn partition<T>(
        items: impl IntoIterator<Item = T>,
        enzyme_of: impl Fn(&T) -> Enzyme,
    ) -> Vec<(Enzyme, Vec<T>)> {
        let mut parts: Vec<(Enzyme, Vec<T>)> = Vec::new();
        for item in items {
            let enzyme = enzyme_of(&item);
            match parts.iter_mut().find(|(known, _)| *known == enzyme) {
                Some((_, part)) => part.push(item),
                None => parts.push((enzyme, vec![item])),
            }
        }
        parts
    }

    /// The residues that its peptides end with; empty if it has no such liking.
    pub fn cuts_after(self) -> &'static [u8] {
        match self {
            Enzyme::Trypsin => b"KR",
            Enzyme::LysC => b"K",
            Enzyme::GluC => b"ED",
            Enzyme::Chymotrypsin => b"FWYL",
            Enzyme::AspN | Enzyme::None => b"",
        }
    }

    /// The residues that its peptides start with; empty if it has no such liking.
    pub fn cuts_before(self) -> &'static [u8] {
        if self == Enzyme::AspN { b"D" } else { b"" }
    }

    /// Whether it cuts the bond between two residues of a protein.
    pub fn cuts(self, before: u8, after: u8) -> bool {
        let blocked = after == b'P' && self != Enzyme::LysC;
        self == Enzyme::None
            || (self.cuts_after().contains(&before) && !blocked)
            || self.cuts_before().contains(&after)
    }
}

impl fmt::Display for Enzyme {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Enzyme::Trypsin => "trypsin",
            Enzyme::LysC => "lys-c",
            Enzyme::GluC => "glu-c",
            Enzyme::AspN => "asp-n",
            Enzyme::Chymotrypsin => "chymotrypsin",
            Enzyme::None => "none",
        })
    }
}

impl FromStr for Enzyme {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let plain = |name: &str| name.to_ascii_lowercase().replace(['-', '_', ' '], "");
        let found =
            (Self::ALL.into_iter()).find(|enzyme| plain(&enzyme.to_string()) == plain(text));
        found.ok_or_else(|| {
            let names = Self::ALL.map(|enzyme| enzyme.to_string()).join(", ");
            ParseError(format!("\"{text}\" is not an enzyme: choose from {names}"))
        })
    }
}

serde_as_text!(Enzyme);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn proline_blocks_trypsin_but_not_lys_c() {
        assert!(Enzyme::Trypsin.cuts(b'K', b'A') && !Enzyme::Trypsin.cuts(b'K', b'P'));
        assert!("LysC".parse::<Enzyme>().unwrap().cuts(b'K', b'P'));
        assert!(Enzyme::AspN.cuts(b'A', b'D') && !Enzyme::AspN.cuts(b'D', b'A'));
    }
}
