//! FASTA, a protein at a time.

use std::io::Read;

use super::problem::quoted;
use super::{Format, Input, Monitor, Place, Problem, Text, limits};

/// A protein, borrowed from its reader until the next one is read.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct FastaRecord<'a> {
    /// Without the `>`.
    pub header: &'a str,
    /// Never empty. Upper-case letters, the ambiguous B, J, X and Z among them, and `*` for a stop within.
    pub sequence: &'a [u8],
}

impl<'a> FastaRecord<'a> {
    pub fn accession(&self) -> &'a str {
        accession_of(self.header)
    }
}

/// The first word of a header, which is what search engines call the protein.
pub fn accession_of(header: &str) -> &str {
    header.split_whitespace().next().unwrap_or_default()
}

/// Holds one protein, however large the file.
pub struct FastaReader<'a> {
    text: Text<'a>,
    header: String,
    sequence: Vec<u8>,
    /// The header that ended the last protein, and its line.
    next_header: String,
    next_line: Option<u64>,
    proteins: u64,
    has_ended: bool,
}

impl<'a> FastaReader<'a> {
    /// # Errors
    /// If the file is unreadable or is not FASTA.
    pub fn open(name: &str, stored: impl Read + 'a) -> Result<Self, Problem> {
        let input = Input::open(name, stored)?;
        if input.format != Format::Fasta {
            return Err(input.is_not("protein sequences (FASTA)"));
        }
        Ok(Self {
            text: input.into_text(),
            header: String::new(),
            sequence: Vec::new(),
            next_header: String::new(),
            next_line: None,
            proteins: 0,
            has_ended: false,
        })
    }

    /// Progress and warnings.
    pub fn monitor(&self) -> &Monitor {
        self.text.monitor()
    }

    /// A cut-off file gives its whole proteins and a warning.
    ///
    /// # Errors
    /// If the file is damaged, holds no protein, or is past a limit.
    pub fn next_protein(&mut self) -> Result<Option<FastaRecord<'_>>, Problem> {
        while !self.has_ended {
            std::mem::swap(&mut self.header, &mut self.next_header);
            let header_line = self.next_line.take();
            match self.read_sequence(header_line.is_some()) {
                Err(problem) if problem.cut_off && self.proteins > 0 => {
                    self.monitor().warn(problem);
                    self.has_ended = true;
                    break;
                }
                outcome => outcome?,
            }
            self.has_ended = self.next_line.is_none();
            let Some(line) = header_line else { continue };
            while self.sequence.pop_if(|last| *last == b'*').is_some() {}
            if self.sequence.is_empty() {
                let name = quoted(accession_of(&self.header));
                self.text.warn(line, format!("{name} has no sequence"));
                continue;
            }
            self.proteins += 1;
            if self.header.is_empty() {
                self.header = format!("unnamed_{}", self.proteins);
            }
            if self.proteins == 1 && looks_like_dna(&self.sequence) {
                let cause = "this looks like DNA or RNA; a database must hold proteins";
                self.text.warn(line, cause);
            }
            return Ok(Some(FastaRecord {
                header: &self.header,
                sequence: &self.sequence,
            }));
        }
        if self.proteins == 0 {
            let place = Place::Line(self.text.line());
            return Err(Problem::new(place, "the file holds no protein sequence"));
        }
        Ok(None)
    }

    /// Reads up to and including the next header.
    fn read_sequence(&mut self, is_wanted: bool) -> Result<(), Problem> {
        self.sequence.clear();
        while let Some(line) = self.text.next_line()? {
            let number = line.number;
            // Without an early exit the compiler checks many bytes at once.
            let is_plain =
                (line.text.bytes()).fold(true, |all, byte| all & byte.is_ascii_uppercase());
            let mut stray = None;
            if is_plain && is_wanted {
                self.sequence.extend_from_slice(line.text.as_bytes());
            } else if !line.text.trim_start().starts_with([';', '#']) {
                // Joining files that lack a last line end leaves a header behind a sequence.
                let (residues, header) = (line.text.split_once('>'))
                    .map_or((line.text, None), |(before, after)| (before, Some(after)));
                if is_wanted {
                    stray = append_residues(residues, &mut self.sequence);
                }
                if let Some(header) = header {
                    limits::shortened(header).clone_into(&mut self.next_header);
                    self.next_line = Some(number);
                }
            }
            if let Some(stray) = stray {
                (self.text).warn(
                    number,
                    format!("{stray:?} is not a residue and was read as X"),
                );
            }
            if self.sequence.len() > limits::PROTEIN_LENGTH {
                let limit = limits::PROTEIN_LENGTH;
                let cause = format!("a protein is past the limit of {limit} residues");
                return Err(Problem::at_line(number, cause));
            }
            if self.next_line.is_some() {
                break;
            }
        }
        Ok(())
    }
}

/// Leaves out the numbering and gaps of alignments. Returns the first character that has no place in a sequence.
fn append_residues(text: &str, sequence: &mut Vec<u8>) -> Option<char> {
    let mut stray = None;
    for character in text.chars() {
        match character {
            'A'..='Z' | 'a'..='z' | '*' => sequence.push((character as u8).to_ascii_uppercase()),
            '0'..='9' | '-' | '.' => {}
            _ if character.is_whitespace() => {}
            _ => {
                stray.get_or_insert(character);
                sequence.push(b'X');
            }
        }
    }
    stray
}

fn looks_like_dna(sequence: &[u8]) -> bool {
    sequence.len() >= 60 && sequence.iter().all(|letter| b"ACGTUN".contains(letter))
}
