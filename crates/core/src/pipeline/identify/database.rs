//! The FASTA files as a stream of small chunks, read afresh for each pass and never held.

use std::cell::OnceCell;
use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashSet, FxHasher};

use super::decoys::{Lookalikes, Marked, are_few, number_of, pair_by_name};
use super::record::Record;
use crate::infer::Database;
use crate::io::{FastaReader, FastaRecord, Problem, is_contaminant_file};
use crate::pipeline::{Activity, Cancelled, Host, Progress};
use crate::store::Source;
use crate::tags::Composition;

/// The residues of a chunk, for work whose memory does not outgrow the chunk's own.
pub(super) const CHUNK_RESIDUES: usize = 500_000;
/// Letters are counted in so many residues of each file.
const COMPOSITION_SAMPLE: u64 = 5_000_000;

/// One reading of one file.
struct Pass<'a> {
    /// `None` if the file could not be opened.
    reader: Option<FastaReader<'a>>,
    error: Option<Problem>,
    /// Of the proteins so far.
    digest: FxHasher,
}

impl<'a> Pass<'a> {
    fn open(source: &'a dyn Source) -> Self {
        let opened = (source.open().map_err(Problem::from))
            .and_then(|stored| FastaReader::open(source.name(), stored));
        Self {
            error: opened.as_ref().err().cloned(),
            reader: opened.ok(),
            digest: FxHasher::default(),
        }
    }

    fn next_protein(&mut self) -> Option<FastaRecord<'_>> {
        let next = self.reader.as_mut()?.next_protein();
        let protein = next.map_err(|problem| self.error = Some(problem)).ok()??;
        (protein.header, protein.sequence).hash(&mut self.digest);
        Some(protein)
    }

    fn bytes_read(&self) -> u64 {
        (self.reader.as_ref()).map_or(0, |reader| reader.monitor().bytes_read())
    }
}

/// A FASTA file, and what the first reading found.
struct File<'a> {
    source: &'a dyn Source,
    summary: Database,
    /// What every later pass must come to as well.
    digest: u64,
    /// The targets' pair numbers less the decoys': 0 if each target has its decoy.
    balance: u64,
    /// Whether its proteins' decoys are in the files already.
    has_decoys: bool,
    holds_contaminants: bool,
    /// The error, once a later pass has found other proteins.
    change: OnceCell<String>,
}

impl File<'_> {
    fn check(&self, pass: &Pass) {
        if pass.digest.finish() != self.digest {
            let cause = (pass.error.as_ref()).map_or(String::new(), |error| format!(" ({error})"));
            let name = self.source.name();
            self.change.get_or_init(|| {
                format!("{name}: the file changed during the search{cause}, so there are no matches. Search again")
            });
        }
    }
}

pub(super) struct Databases<'a> {
    files: Vec<File<'a>>,
    pub composition: Composition,
    lookalikes: Lookalikes,
    /// Of all the files, as stored.
    bytes: u64,
}

impl<'a> Databases<'a> {
    pub async fn survey(
        sources: &'a [&'a dyn Source],
        host: &impl Host,
    ) -> Result<Self, Cancelled> {
        let mut databases = Self {
            files: Vec::new(),
            composition: Composition::default(),
            lookalikes: Lookalikes::default(),
            bytes: sources.iter().map(|source| source.size()).sum(),
        };
        let mut marked = Vec::new();
        for &source in sources {
            marked.push(databases.add(source, host).await?);
        }
        databases.lookalikes = databases.lookalikes_among(&marked, host).await?;
        for (file, marked) in databases.files.iter_mut().zip(marked) {
            for protein in marked {
                if databases.lookalikes.0.contains(&protein.own) {
                    file.balance = file.balance.wrapping_add(protein.own);
                    file.summary.targets += 1;
                    file.summary.residues += protein.residues;
                } else {
                    file.balance = file.balance.wrapping_sub(protein.stripped);
                    file.summary.decoys += 1;
                }
            }
        }
        // A file is balanced by itself, or by a file of its decoys.
        let balances = Vec::from_iter(databases.files.iter().map(|file| file.balance));
        for file in &mut databases.files {
            file.has_decoys = file.balance == 0 || balances.contains(&file.balance.wrapping_neg());
        }
        Ok(databases)
    }

    /// Counts the plain targets, and returns the other proteins.
    async fn add(
        &mut self,
        source: &'a dyn Source,
        host: &impl Host,
    ) -> Result<Vec<Marked>, Cancelled> {
        let done: u64 = self.files.iter().map(|file| file.source.size()).sum();
        let (mut summary, mut marked, mut balance) = (Database::default(), Vec::new(), 0_u64);
        let mut pass = Pass::open(source);
        while let Some(protein) = pass.next_protein() {
            let (pair, is_marked) = pair_by_name(protein.accession());
            let residues = protein.sequence.len() as u64;
            if is_marked {
                let (own, stripped) = (number_of(protein.accession()), pair);
                marked.push(Marked {
                    own,
                    stripped,
                    residues,
                });
            } else {
                if summary.residues < COMPOSITION_SAMPLE {
                    self.composition.add(protein.sequence);
                }
                balance = balance.wrapping_add(pair);
                summary.targets += 1;
                summary.residues += residues;
            }
            if (summary.targets + marked.len() as u64).is_multiple_of(2000) {
                self.report(host, Activity::TagSearch, done + pass.bytes_read(), (0, 3));
                host.pause().await?;
            }
        }
        let message = |problem: &Problem| format!("{}: {problem}", source.name());
        let warnings = (pass.reader.iter()).flat_map(|reader| reader.monitor().warnings());
        self.files.push(File {
            source,
            summary: Database {
                name: source.name().to_owned(),
                error: pass.error.as_ref().map(message),
                warnings: warnings.map(|warning| message(&warning)).collect(),
                ..summary
            },
            digest: pass.digest.finish(),
            balance,
            has_decoys: false,
            holds_contaminants: is_contaminant_file(source.name()),
            change: OnceCell::new(),
        });
        Ok(marked)
    }

    /// A marked protein is a target if it has a decoy of its own, or if it is one of a few in its file and is named
    /// after no other protein. Only the second takes another pass.
    async fn lookalikes_among(
        &self,
        marked: &[Vec<Marked>],
        host: &impl Host,
    ) -> Result<Lookalikes, Cancelled> {
        let mut lookalikes = Lookalikes::with_decoys(marked);
        let few = (self.files.iter().zip(marked))
            .filter(|(file, marked)| are_few(marked.len(), file.summary.targets))
            .flat_map(|(_, marked)| marked);
        let mut unseen = FxHashSet::from_iter(few.clone().map(|protein| protein.stripped));
        let needs_pass = !unseen.is_empty();
        for file in self.files.iter().filter(|_| needs_pass) {
            let (mut pass, mut count) = (Pass::open(file.source), 0_u64);
            while let Some(protein) = pass.next_protein() {
                unseen.remove(&number_of(protein.accession()));
                count += 1;
                if count.is_multiple_of(2000) {
                    host.pause().await?;
                }
            }
            file.check(&pass);
        }
        let unpaired = few.filter(|protein| unseen.contains(&protein.stripped));
        lookalikes.0.extend(unpaired.map(|protein| protein.own));
        Ok(lookalikes)
    }

    pub fn residues(&self) -> u64 {
        self.files.iter().map(|file| file.summary.residues).sum()
    }

    /// Whether some file has decoys that are passed over.
    pub fn replaces_decoys(&self) -> bool {
        (self.files.iter()).any(|file| file.summary.decoys > 0 && !file.has_decoys)
    }

    /// Whether some pass has found other proteins than the first, which makes all that was found worthless.
    pub fn have_changed(&self) -> bool {
        self.files.iter().any(|file| file.change.get().is_some())
    }

    pub fn into_summaries(self) -> Vec<Database> {
        let summary = |file: File| Database {
            error: file.change.into_inner().or(file.summary.error),
            ..file.summary
        };
        self.files.into_iter().map(summary).collect()
    }

    /// `pass` is which of how many passes the activity takes.
    fn report(&self, host: &impl Host, activity: Activity, bytes: u64, pass: (usize, usize)) {
        host.progress(Progress {
            activity,
            done: pass.0 as u64 * self.bytes + bytes,
            total: pass.1 as u64 * self.bytes,
        });
    }

    /// One pass over the files. It ends early once one of them has changed.
    pub fn chunks(
        &self,
        residues: usize,
        host: &impl Host,
        activity: Activity,
        pass: (usize, usize),
    ) -> impl Iterator<Item = Vec<Record>> {
        let mut files = self.files.iter().take_while(|_| !self.have_changed());
        let mut current: Option<(&File, Pass)> = None;
        let (mut id, mut done) = (0, 0);
        std::iter::from_fn(move || {
            let (mut chunk, mut held) = (Vec::new(), 0);
            while held < residues {
                let Some((file, reading)) = &mut current else {
                    let Some(file) = files.next() else { break };
                    current = Some((file, Pass::open(file.source)));
                    continue;
                };
                let Some(protein) = reading.next_protein() else {
                    file.check(reading);
                    done += file.source.size();
                    current = None;
                    continue;
                };
                let (by_name, decoy) = self.lookalikes.pair(protein.accession());
                if file.has_decoys || !decoy {
                    held += protein.sequence.len() + protein.header.len() / 8 + 8;
                    chunk.push(Record {
                        id,
                        pair: if file.has_decoys { by_name } else { id },
                        header: protein.header.to_owned(),
                        sequence: String::from_utf8(protein.sequence.to_vec()).unwrap_or_default(),
                        decoy,
                        is_in_contaminants: file.holds_contaminants,
                        needs_decoy: !file.has_decoys,
                    });
                    id += 2;
                }
            }
            let read = current
                .as_ref()
                .map_or(0, |(_, reading)| reading.bytes_read());
            self.report(host, activity, done + read, pass);
            (!chunk.is_empty()).then_some(chunk)
        })
    }
}
