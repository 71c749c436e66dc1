//! FASTA files that are not what they seem.

use std::cell::Cell;
use std::io::{self, Read};

use ionladder_core::infer::Warning;
use ionladder_core::pipeline::SerialHost;
use ionladder_core::settings::Settings;
use ionladder_core::store::Source;

use crate::{PEPTIDES, fasta, identify, proteins, run_of, search, simulated};

/// Gives other bytes, or none, the one time that it is opened after `sound` openings.
struct Changing {
    first: Vec<u8>,
    other: Option<Vec<u8>>,
    sound: usize,
    opened: Cell<usize>,
}

impl Source for Changing {
    fn name(&self) -> &str {
        "db.fasta"
    }

    fn size(&self) -> u64 {
        self.first.len() as u64
    }

    fn open(&self) -> io::Result<Box<dyn Read + '_>> {
        if self.opened.replace(self.opened.get() + 1) != self.sound {
            return Ok(Box::new(&self.first[..]));
        }
        Ok(Box::new(
            self.other.as_deref().ok_or(io::ErrorKind::NotFound)?,
        ))
    }
}

#[test]
fn a_file_that_differs_in_any_pass_gives_an_error_and_no_matches() {
    let first = fasta(&proteins(3)).bytes;
    let mut mutated = first.clone();
    mutated[first.len() - 3] = if first[first.len() - 3] == b'A' {
        b'G'
    } else {
        b'A'
    };
    let run = run_of(simulated(&PEPTIDES[..1]), Settings::default());
    for other in [None, Some(first[..first.len() / 2].to_vec()), Some(mutated)] {
        for sound in 1.. {
            let source = Changing {
                first: first.clone(),
                other: other.clone(),
                sound,
                opened: Cell::new(0),
            };
            let found = identify(run.clone(), &[&source], &SerialHost);
            let error = found.databases[0].error.as_deref();
            if source.opened.get() <= sound {
                assert!(sound > 3 && error.is_none() && found.psms.len() == 1);
                break;
            }
            assert!(
                error.unwrap().starts_with("db.fasta: the file changed"),
                "{sound}"
            );
            assert!(found.psms.is_empty() && found.shortlist.is_empty());
        }
    }
}

#[test]
fn a_target_may_be_named_like_a_decoy() {
    let mut targets = proteins(20);
    targets[0].0 = "Reverse_transcriptase".to_owned();
    let decoy = |(name, sequence): &(String, String)| {
        (format!("rev_{name}"), sequence.chars().rev().collect())
    };
    for (decoys, is_warned) in [(0, false), (2, true), (22, false)] {
        let database = [
            targets.clone(),
            targets.iter().rev().take(decoys).map(decoy).collect(),
        ]
        .concat();
        let found = search(&PEPTIDES[3..4], Settings::default(), &database);
        let psm = found.psm_of_entry(0.into()).unwrap();
        assert!(!psm.decoy && found.accessions(psm.peptide).eq(["Reverse_transcriptase"]));
        assert_eq!(
            (found.databases[0].targets, found.databases[0].decoys),
            (22, decoys as u64)
        );
        assert_eq!(found.warnings.contains(&Warning::DecoysReplaced), is_warned);
    }
}
