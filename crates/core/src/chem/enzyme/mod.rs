//! Proteases and where they cut.

mod agents;
mod mixture;
mod rule;

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use agents::AGENTS;
use mixture::Mixture;
use rule::{Residues, Rule, STANDARD};

use super::{ParseError, serde_as_text};

/// What a sample was digested with: one of the six that the models were trained on, or anything else.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Enzyme {
    #[default]
    Trypsin,
    LysC,
    GluC,
    AspN,
    Chymotrypsin,
    /// Any bond may be cut.
    None,
    Other(Mixture),
}

/// Of the 400 pairs of amino acids, those that follow two of them. An enzyme that cuts more is a broad one.
const NARROW_PAIRS: usize = 40;

impl Enzyme {
    pub const TRAINED: [Enzyme; 6] = [
        Enzyme::Trypsin,
        Enzyme::LysC,
        Enzyme::GluC,
        Enzyme::AspN,
        Enzyme::Chymotrypsin,
        Enzyme::None,
    ];

    /// The stored name and the label of each agent that has a name.
    pub fn names() -> impl Iterator<Item = (&'static str, &'static str)> {
        AGENTS.iter().map(|agent| (agent.name, agent.label))
    }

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

    #[inline]
    fn agent(&self) -> Result<usize, &Mixture> {
        match self {
            Enzyme::Trypsin => Ok(0),
            Enzyme::LysC => Ok(1),
            Enzyme::GluC => Ok(2),
            Enzyme::AspN => Ok(3),
            Enzyme::Chymotrypsin => Ok(4),
            Enzyme::None => Ok(5),
            Enzyme::Other(mixture) => Err(mixture),
        }
    }

    fn mixture(&self) -> Mixture {
        self.agent().map_or_else(|&other| other, Mixture::of_agent)
    }

    /// Whether it cuts the bond before the residue at `at`, which is not the protein's first.
    #[inline]
    pub fn cuts(&self, protein: &[u8], at: usize) -> bool {
        self.cuts_amid(around(protein, at))
    }

    /// Whether it would cut there even if it did not recognise lysines.
    pub fn cuts_without_lysine(&self, protein: &[u8], at: usize) -> bool {
        self.cuts_amid(around(protein, at).map(|letter| if letter == b'K' { b'X' } else { letter }))
    }

    #[inline]
    fn cuts_amid(&self, around: [u8; 4]) -> bool {
        let cuts = |rule: &Rule| rule.cuts(around);
        match self.agent() {
            Ok(index) => AGENTS[index].rules.iter().any(cuts),
            Err(mixture) => mixture.rules().any(cuts),
        }
    }

    /// The residues that it recognises before a bond that it cuts, and those after one.
    pub fn recognised(&self) -> (Vec<u8>, Vec<u8>) {
        let (mut left, mut right) = (Residues::default(), Residues::default());
        for rule in self.mixture().rules() {
            if rule.is_c_terminal() {
                left = left.union(rule.left());
            } else {
                right = right.union(rule.right());
            }
        }
        (left.letters().collect(), right.letters().collect())
    }

    /// Between how many of the 400 pairs of amino acids it can cut.
    fn pairs(&self) -> usize {
        let mixture = self.mixture();
        let followers = |letter| {
            let rules = mixture.rules().filter(|rule| rule.left().contains(letter));
            rules.fold(Residues::default(), |all, rule| all.union(rule.right()))
        };
        (STANDARD.letters().map(|letter| followers(letter).count())).sum()
    }

    /// About the share of a protein's bonds that it can cut.
    pub fn share_of_bonds(&self) -> f64 {
        self.pairs() as f64 / 400.0
    }

    /// Whether it has more sites than trypsin, so that the pieces between them are only a few residues long.
    pub fn is_broad(&self) -> bool {
        self.pairs() > NARROW_PAIRS
    }

    /// The one of [`Self::TRAINED`] whose peptides have all the ends that this one's have.
    pub fn as_trained(self) -> Self {
        let Enzyme::Other(_) = self else {
            return self;
        };
        let (left, right) = self.recognised();
        let are_among = |letters: &[u8], known: &[u8]| {
            (letters.iter()).all(|letter| known.contains(letter) || !STANDARD.contains(*letter))
        };
        let covers = |known: &Enzyme| {
            are_among(&left, known.cuts_after()) && are_among(&right, known.cuts_before())
        };
        let narrowest_first = [
            Enzyme::None,
            Enzyme::LysC,
            Enzyme::AspN,
            Enzyme::Trypsin,
            Enzyme::GluC,
            Enzyme::Chymotrypsin,
        ];
        (narrowest_first.into_iter().find(covers)).unwrap_or(Enzyme::None)
    }

    /// The residues that sequencing expects its peptides to end with; empty if it has no such liking.
    pub fn cuts_after(self) -> &'static [u8] {
        match self {
            Enzyme::Trypsin => b"KR",
            Enzyme::LysC => b"K",
            Enzyme::GluC => b"ED",
            Enzyme::Chymotrypsin => b"FWYL",
            Enzyme::AspN | Enzyme::None => b"",
            Enzyme::Other(_) => self.as_trained().cuts_after(),
        }
    }

    /// The residues that sequencing expects its peptides to start with; empty if it has no such liking.
    pub fn cuts_before(self) -> &'static [u8] {
        match self.as_trained() {
            Enzyme::AspN => b"D",
            _ => b"",
        }
    }

    /// Two for each two residues that it cuts at, so that its peptides can grow as long as trypsin's. Glu-C and
    /// chymotrypsin, and those like them, miss many sites.
    pub fn usual_missed_cleavages(&self) -> usize {
        let is_slow = matches!(self.as_trained(), Enzyme::GluC | Enzyme::Chymotrypsin);
        (2 * self.pairs().div_ceil(NARROW_PAIRS)).max(if is_slow { 4 } else { 0 })
    }

    pub fn usual_lengths(&self) -> RangeInclusive<usize> {
        match self {
            // Every stretch is a peptide, and long ones would be most of the search.
            Enzyme::None => 7..=30,
            _ => 6..=50,
        }
    }
}

#[inline]
fn around(protein: &[u8], at: usize) -> [u8; 4] {
    let outer = |index: usize| protein.get(index).copied().unwrap_or(0);
    [
        outer(at.wrapping_sub(2)),
        protein[at - 1],
        protein[at],
        outer(at + 1),
    ]
}

impl fmt::Display for Enzyme {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.mixture().fmt(f)
    }
}

impl FromStr for Enzyme {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let mixture: Mixture = text.parse()?;
        if mixture.agents & Enzyme::None.mixture().agents != 0 {
            return Ok(Enzyme::None);
        }
        let trained = (Self::TRAINED.into_iter()).find(|known| known.mixture() == mixture);
        Ok(trained.unwrap_or(Enzyme::Other(mixture)))
    }
}

serde_as_text!(Enzyme);

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn enzyme(text: &str) -> Enzyme {
        text.parse().unwrap()
    }

    /// Whether the enzyme cuts just where the sequence has spaces.
    fn assert_cuts(name: &str, pieces: &str) {
        let protein = pieces.replace(' ', "").into_bytes();
        let mut cut = String::new();
        for (at, &letter) in protein.iter().enumerate() {
            cut.extend((at > 0 && enzyme(name).cuts(&protein, at)).then_some(' '));
            cut.push(letter.into());
        }
        assert_eq!(cut, pieces, "{name}");
    }

    #[test]
    fn the_agents_cut_by_their_rules() {
        for (name, pieces) in [
            ("Trypsin", "AK AKPR G"),
            ("LysC", "AK AK PRG"),
            ("Glu-C", "AE AD GEPG"),
            ("Asp-N", "A DAE D"),
            ("Chymotrypsin", "F W Y L AIFP"),
            ("Trypsin/P", "AK AK PR PG"),
            ("Arg-C", "AKAR GRPG"),
            ("ArgC/P", "AKAR GR PG"),
            ("Lys-C/P", "AK PRG"),
            ("Lys-N", "A KAR KP"),
            ("LysargiNase", "A KA R KP"),
            ("Asp-N_ambic", "A DA EG"),
            ("glutamyl endopeptidase", "AE EGE PDG"),
            ("V8-E", "AE ADGEPG"),
            ("V8-DE", "AE AD GEPG"),
            ("PepsinA", "AF PL IWG"),
            ("leukocyte elastase", "GA L I V GAPG"),
            ("Thermolysin", "G LDLGFPG V"),
            ("AlphaLP", "GT S A V GL"),
            ("ProAlanase", "GP GA G"),
            ("proline endopeptidase", "AKP GAPGRPPG"),
            ("CNBr", "AM PG"),
            ("Formic_acid", "A D G"),
            ("TrypChymo", "AK F GRPG"),
            ("hydroxylamine", "AN GNA"),
            ("no cleavage", "AKRDEFG"),
            ("unspecific cleavage", "A K P G"),
            ("trypsin+glu-c", "AK GE GKPG"),
            ("Trypsin, Asp-N", "AK G DG"),
            ("Trypsin/Lys-C", "AK PRPR G"),
            ("[wm]|{PG},[X]|[C]", "AW AMGA CA"),
            ("|[H]+cnbr", "A HM G"),
        ] {
            assert_cuts(name, pieces);
        }
    }

    #[test]
    fn every_name_is_stored_as_itself() {
        assert_eq!(
            Enzyme::TRAINED.map(|enzyme| enzyme.to_string()),
            ["trypsin", "lys-c", "glu-c", "asp-n", "chymotrypsin", "none"]
        );
        for agent in AGENTS {
            for name in agent.synonyms.iter().chain([&agent.name]) {
                assert_eq!(enzyme(&name.to_uppercase()).to_string(), agent.name);
            }
        }
    }

    #[test]
    fn other_spellings_of_one_digest_are_equal() {
        assert_eq!(enzyme("[RK]|{P}"), Enzyme::Trypsin);
        assert_eq!(enzyme("trypsin+no cleavage,Trypsin"), Enzyme::Trypsin);
        assert_eq!(enzyme("[X]|[X]+trypsin"), Enzyme::None);
        assert_eq!(enzyme("GluC,trypsin").to_string(), "trypsin+glu-c");
        assert_eq!(enzyme("[H]|+[C]|"), enzyme("[C]|[X],[H]|[X]"));
    }

    #[test]
    fn what_is_no_enzyme_is_refused() {
        let five = "[A]|,[C]|,[G]|,[H]|,[I]|";
        for text in [
            "", "soap", "trypsin+", "lys-n/p", "KR|P", "[KR]", "[]|[K]", "[K1]|", "|", five,
        ] {
            assert!(text.parse::<Enzyme>().is_err(), "{text}");
        }
    }

    #[test]
    fn a_new_enzyme_is_given_to_the_models_as_one_whose_ends_it_shares() {
        for (name, trained, missed_cleavages) in [
            ("trypsin/p", Enzyme::Trypsin, 2),
            ("arg-c", Enzyme::Trypsin, 2),
            ("trypsin+lys-c", Enzyme::Trypsin, 2),
            ("trypsin/k", Enzyme::LysC, 2),
            ("v8-de", Enzyme::GluC, 4),
            ("pepsin", Enzyme::Chymotrypsin, 4),
            ("{P}|[D]", Enzyme::AspN, 2),
            ("lys-n", Enzyme::None, 2),
            ("trypsin+glu-c", Enzyme::None, 4),
            ("thermolysin", Enzyme::None, 6),
            ("no cleavage", Enzyme::None, 0),
        ] {
            assert_eq!(enzyme(name).as_trained(), trained, "{name}");
            assert_eq!(enzyme(name).usual_missed_cleavages(), missed_cleavages);
        }
        let usual = Enzyme::TRAINED.map(|enzyme| enzyme.usual_missed_cleavages());
        assert_eq!(usual[..5], [2, 2, 4, 2, 4]);
    }

    proptest! {
            #![proptest_config(crate::testing::seeded(256))]

            #[test]
            fn what_is_read_reads_back(
                text in r"((\[[KRDPXé]{0,3}\]|\{[KRPX]{0,2}\})?\|(\[[DKPX]{1,2}\]|\{[PX]?\})?[+,]|arg-c/p,|cnbr\+){0,5}(lys-n|no cleavage)"
            ) {
                if let Ok(read) = text.parse::<Enzyme>() {
                    prop_assert_eq!(enzyme(&read.to_string()), read);
                }
            }
    }
}
