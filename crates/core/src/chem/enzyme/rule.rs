//! Which bonds are cut, by the residues around them.

use std::fmt;
use std::str::FromStr;

use crate::chem::ParseError;

/// A set of upper-case letters.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Residues(u32);

pub(super) const ANY: Residues = Residues(u32::MAX);
pub(super) const STANDARD: Residues = one_of(b"ACDEFGHIKLMNPQRSTVWY");

pub(super) const fn one_of(letters: &[u8]) -> Residues {
    match letters {
        [] => Residues(0),
        [first, rest @ ..] => Residues(1 << (*first & 31) | one_of(rest).0),
    }
}

pub(super) const fn not(letters: &[u8]) -> Residues {
    Residues(!one_of(letters).0)
}

impl Residues {
    /// The letter 0 stands for what lies past a protein's end, which only a set of exceptions holds.
    pub fn contains(self, letter: u8) -> bool {
        self.0 >> (letter & 31) & 1 == 1
    }

    pub fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    /// How many of the twenty amino acids it holds.
    pub fn count(self) -> usize {
        (self.0 & STANDARD.0).count_ones() as usize
    }

    pub fn letters(self) -> impl Iterator<Item = u8> {
        (b'A'..=b'Z').filter(move |&letter| self.contains(letter))
    }

    fn parse(text: &str) -> Option<Self> {
        let (letters, is_exception) = match text.trim().to_ascii_uppercase().as_bytes() {
            [] => return Some(ANY),
            [b'[', letters @ .., b']'] if !letters.is_empty() => (letters.to_vec(), false),
            [b'{', letters @ .., b'}'] => (letters.to_vec(), true),
            _ => return None,
        };
        let set = if letters.contains(&b'X') {
            ANY
        } else {
            one_of(&letters)
        };
        (letters.iter().all(u8::is_ascii_uppercase)).then_some(if is_exception {
            Self(!set.0)
        } else {
            set
        })
    }
}

impl fmt::Display for Residues {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let spelt = |set: Self| String::from_iter(set.letters().map(char::from));
        match *self {
            ANY => f.write_str("[X]"),
            _ if self.contains(0) => write!(f, "{{{}}}", spelt(Self(!self.0))),
            _ => write!(f, "[{}]", spelt(*self)),
        }
    }
}

/// What may stand at P2, P1, P1' and P2', in Schechter and Berger's terms: the bond lies between the middle two.
/// As text it is X!Tandem's `[KR]|{P}`, which has only those two.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rule(pub [Residues; 4]);

pub(super) const fn between(left: Residues, right: Residues) -> Rule {
    Rule([ANY, left, right, ANY])
}

impl Rule {
    pub fn left(self) -> Residues {
        self.0[1]
    }

    pub fn right(self) -> Residues {
        self.0[2]
    }

    #[inline]
    pub fn cuts(&self, around: [u8; 4]) -> bool {
        // Without a branch, which the letters of a protein would mislead.
        (self.0.iter().zip(around)).fold(true, |all, (allowed, letter)| {
            all & allowed.contains(letter)
        })
    }

    pub fn is_empty(self) -> bool {
        self.0.contains(&Residues::default())
    }

    /// Whether it is the residue before the bond that is recognised, as with trypsin, and not the one after.
    pub fn is_c_terminal(self) -> bool {
        self.left().count() <= self.right().count()
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}|{}", self.left(), self.right())
    }
}

impl FromStr for Rule {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let sides = text.split_once('|').filter(|_| text.trim() != "|");
        let rule = sides.and_then(|(left, right)| {
            Some(between(Residues::parse(left)?, Residues::parse(right)?))
        });
        rule.ok_or_else(|| {
            ParseError(format!(
                "\"{text}\" is not a cleavage rule: write [KR]|{{P}} for after K or R unless P follows, or [X]|[D] for before D"
            ))
        })
    }
}
