//! What the text of a filter finds.

use ionladder_core::chem::Peptide;

/// So many residues spell the start of a modification's name by design, and fewer by chance: MET, ACE, CAR.
const MIN_NAME_START: usize = 5;
const RESIDUES: &str = "acdefghiklmnpqrstuvwxy";

pub(super) struct Needle {
    /// In lower case.
    text: String,
    /// With I as L.
    folded: String,
}

impl Needle {
    pub fn new(text: &str) -> Self {
        let text = text.trim().to_lowercase();
        let folded = fold(&text);
        Self { text, folded }
    }

    pub fn is_empty(&self) -> bool {
        self.text.is_empty()
    }

    pub fn is_in(&self, name: &str) -> bool {
        self.is_empty() || name.to_lowercase().contains(&self.text)
    }

    /// By its residues, by a modification's name, or, with a bracket, by a piece of its ProForma.
    pub fn finds(&self, peptide: &Peptide) -> bool {
        if self.text.contains(['[', ']']) {
            return fold(&peptide.to_string()).contains(&self.folded);
        }
        fold(&peptide.sequence()).contains(&self.folded)
            || (peptide.modifications().iter())
                .any(|(_, modification)| self.names(&modification.to_string().to_lowercase()))
    }

    fn names(&self, modification: &str) -> bool {
        if self.text.chars().all(|letter| RESIDUES.contains(letter)) {
            return modification.strip_prefix(&self.text).is_some_and(|rest| {
                // TMT names TMT6plex.
                self.text.len() >= MIN_NAME_START
                    || rest.chars().next().is_none_or(|next| next.is_ascii_digit())
            });
        }
        // A whole number is a scan's.
        self.text.contains(|c: char| !c.is_ascii_digit()) && modification.contains(&self.text)
    }
}

fn fold(text: &str) -> String {
    text.to_lowercase().replace('i', "l")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn residues_are_not_looked_for_in_the_names_of_modifications() {
        let peptide = "[TMT6plex]-AC[Carbamidomethyl]LK[Methyl]S[+15.5]R"
            .parse()
            .unwrap();
        let finds = |text| Needle::new(text).finds(&peptide);
        for text in ["MET", "CAR", "amid", "LEX", "ETHYL", "15", "C[Methyl"] {
            assert!(!finds(text), "{text}");
        }
        for text in [
            "", "CIK", "carbam", "Methyl", "TMT", "[met", "yl]IK", "15.5",
        ] {
            assert!(finds(text), "{text}");
        }
    }
}
