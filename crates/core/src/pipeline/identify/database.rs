//! The FASTA files as a stream of small chunks, read afresh for each pass and never held.

use serde::{Deserialize, Serialize};

use crate::chem::Enzyme;
use crate::infer::{Database, Protein};
use crate::io::{FastaReader, Problem, accession_of};
use crate::pipeline::{Activity, Cancelled, Host, Progress, portable_hash};
use crate::search::{decoy_of, strip_decoy_marker};
use crate::store::Source;
use crate::tags::Composition;

/// The residues of a chunk, for work whose memory does not outgrow the chunk's own.
pub(super) const CHUNK_RESIDUES: usize = 500_000;
/// Letters are counted in so many residues of each file.
const COMPOSITION_SAMPLE: u64 = 5_000_000;

/// A protein on its way to a worker.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Record {
    /// Twice its place in the stream; one more for the decoy made from it.
    pub id: u64,
    /// Shared by a target and its decoy.
    pub pair: u64,
    pub header: String,
    pub sequence: String,
    pub decoy: bool,
    /// Whether its decoy is still to be made, which is left to the worker.
    pub needs_decoy: bool,
}

impl Record {
    /// The records, each followed by its decoy where that has to be made.
    pub fn with_decoys(records: Vec<Record>, enzyme: Enzyme) -> impl Iterator<Item = Record> {
        records.into_iter().flat_map(move |mut record| {
            let decoy = std::mem::take(&mut record.needs_decoy).then(|| Record {
                id: record.id + 1,
                header: format!("DECOY_{}", accession_of(&record.header)),
                sequence: String::from_utf8(decoy_of(record.sequence.as_bytes(), enzyme))
                    .unwrap_or_default(),
                decoy: true,
                ..record
            });
            [Some(record), decoy].into_iter().flatten()
        })
    }

    pub fn into_protein(self) -> Protein {
        let (accession, description) = self
            .header
            .split_once(char::is_whitespace)
            .unwrap_or((&self.header, ""));
        Protein {
            accession: accession.to_owned(),
            description: description.trim().to_owned(),
            sequence: self.sequence,
            decoy: self.decoy,
        }
    }
}

/// The number that an accession shares with its decoy's or its target's, and whether it is a decoy's.
pub(super) fn pair_by_name(accession: &str) -> (u64, bool) {
    let target = strip_decoy_marker(accession);
    let name = target.as_deref().unwrap_or(accession);
    (portable_hash(name.as_bytes()), target.is_some())
}

/// The FASTA files, and what a first reading found.
pub(super) struct Databases<'a> {
    sources: &'a [&'a dyn Source],
    pub summaries: Vec<Database>,
    pub composition: Composition,
    /// For each file, whether its proteins' decoys are in the files already.
    has_decoys: Vec<bool>,
}

impl<'a> Databases<'a> {
    pub async fn survey(
        sources: &'a [&'a dyn Source],
        host: &impl Host,
    ) -> Result<Self, Cancelled> {
        let mut databases = Self {
            sources,
            summaries: Vec::new(),
            composition: Composition::default(),
            has_decoys: Vec::new(),
        };
        // The targets' pair numbers less the decoys': 0 if each target has its decoy.
        let mut balances = Vec::new();
        let mut done = 0;
        for source in sources {
            let mut summary = Database {
                name: source.name().to_owned(),
                ..Database::default()
            };
            let mut balance = 0_u64;
            let message = |problem: &Problem| format!("{}: {problem}", source.name());
            match open(*source) {
                Err(problem) => summary.error = Some(message(&problem)),
                Ok(mut reader) => loop {
                    let protein = reader.next_protein().unwrap_or_else(|problem| {
                        summary.error = Some(message(&problem));
                        None
                    });
                    let Some(protein) = protein else {
                        summary.warnings =
                            reader.monitor().warnings().iter().map(message).collect();
                        break;
                    };
                    let (pair, decoy) = pair_by_name(protein.accession());
                    balance = balance.wrapping_add(if decoy { pair.wrapping_neg() } else { pair });
                    if decoy {
                        summary.decoys += 1;
                    } else {
                        summary.targets += 1;
                        if summary.residues < COMPOSITION_SAMPLE {
                            databases.composition.add(protein.sequence);
                        }
                        summary.residues += protein.sequence.len() as u64;
                    }
                    if (summary.targets + summary.decoys).is_multiple_of(2000) {
                        databases.report(
                            host,
                            Activity::TagSearch,
                            done + reader.monitor().bytes_read(),
                            (0, 3),
                        );
                        host.pause().await?;
                    }
                },
            }
            done += source.size();
            balances.push(balance);
            databases.summaries.push(summary);
        }
        // A file is balanced by itself, or by a file of its decoys.
        let is_balanced =
            |balance: &u64| *balance == 0 || balances.contains(&balance.wrapping_neg());
        databases.has_decoys = balances.iter().map(is_balanced).collect();
        Ok(databases)
    }

    pub fn residues(&self) -> u64 {
        self.summaries.iter().map(|summary| summary.residues).sum()
    }

    /// Whether some file has decoys that are passed over.
    pub fn replaces_decoys(&self) -> bool {
        (self.summaries.iter().zip(&self.has_decoys))
            .any(|(summary, &used)| summary.decoys > 0 && !used)
    }

    /// `pass` is which of how many passes the activity takes.
    fn report(&self, host: &impl Host, activity: Activity, bytes: u64, pass: (usize, usize)) {
        let size: u64 = self.sources.iter().map(|source| source.size()).sum();
        host.progress(Progress {
            activity,
            done: pass.0 as u64 * size + bytes,
            total: pass.1 as u64 * size,
        });
    }

    /// One pass over the files. A file that fails gives what it gave the survey, which has reported why.
    pub fn chunks(
        &self,
        residues: usize,
        host: &impl Host,
        activity: Activity,
        pass: (usize, usize),
    ) -> impl Iterator<Item = Vec<Record>> {
        let mut files = self.sources.iter().zip(&self.has_decoys);
        let mut current = None;
        let (mut id, mut done, mut size) = (0, 0, 0);
        std::iter::from_fn(move || {
            let (mut chunk, mut held) = (Vec::new(), 0);
            while held < residues {
                let Some((reader, has_decoys)) = &mut current else {
                    let Some((source, &has_decoys)) = files.next() else {
                        break;
                    };
                    (done, size) = (done + size, source.size());
                    current = open(*source).ok().map(|reader| (reader, has_decoys));
                    continue;
                };
                let Ok(Some(protein)) = reader.next_protein() else {
                    current = None;
                    continue;
                };
                let (by_name, decoy) = pair_by_name(protein.accession());
                if *has_decoys || !decoy {
                    held += protein.sequence.len() + protein.header.len() / 8 + 8;
                    chunk.push(Record {
                        id,
                        pair: if *has_decoys { by_name } else { id },
                        header: protein.header.to_owned(),
                        sequence: String::from_utf8(protein.sequence.to_vec()).unwrap_or_default(),
                        decoy,
                        needs_decoy: !*has_decoys,
                    });
                    id += 2;
                }
            }
            let read = current
                .as_ref()
                .map_or(size, |(reader, _)| reader.monitor().bytes_read());
            self.report(host, activity, done + read, pass);
            (!chunk.is_empty()).then_some(chunk)
        })
    }
}

fn open(source: &dyn Source) -> Result<FastaReader<'_>, Problem> {
    FastaReader::open(source.name(), source.open()?)
}

/// Records that are already in memory, in chunks of about so many residues.
pub(super) fn in_chunks(records: &[Record], residues: usize) -> Vec<&[Record]> {
    let mut held = 0;
    let fills = |record: &Record| {
        held += record.sequence.len();
        let is_full = held >= residues;
        if is_full {
            held = 0;
        }
        is_full
    };
    records.split_inclusive(fills).collect()
}
