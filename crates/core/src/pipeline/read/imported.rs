//! Other tools' results as entries without peaks.

use std::sync::Arc;

use super::Meter;
use crate::chem::ISOTOPE_STEP;
use crate::denovo::{Candidate, Reading};
use crate::infer::{ReportedMatch, SearchResults};
use crate::io::{ImportedRead, Input, Problem, PsmReader, ReadReader};
use crate::pipeline::{Cancelled, Entry, Host, Run};
use crate::settings::Settings;
use crate::spectrum::Spectrum;

/// A row starts an entry, unless it ranks below the row before it.
pub(super) fn read_entries(
    reads: ReadReader<'_>,
    file: usize,
) -> impl Iterator<Item = Result<Entry, Problem>> {
    let mut reads = reads.peekable();
    std::iter::from_fn(move || {
        Some(reads.next()?.map(|read| {
            let spectrum = Spectrum {
                title: read.title.clone(),
                scan: read.scan,
                index_in_file: read.index,
                precursor_mz: read.precursor_mz,
                file_charges: Vec::from_iter(read.charge.map(u8::cast_signed)),
                retention_seconds: read.retention_seconds,
                ..Spectrum::default()
            };
            let skip = read.skip;
            let mut candidates = Vec::from_iter(candidate(read));
            let ranks_below = |next: &ImportedRead| {
                skip.is_none() && next.rank > 1 && next.title == spectrum.title
            };
            while let Some(Ok(next)) = reads.next_if(|next| next.as_ref().is_ok_and(ranks_below)) {
                candidates.extend(candidate(next).filter(|_| candidates.len() < Settings::MAX_TOP));
            }
            Entry {
                file,
                spectrum: Arc::new(spectrum),
                skip,
                reading: Reading {
                    candidates,
                    ..Reading::default()
                },
                ..Entry::default()
            }
        }))
    })
}

fn candidate(read: ImportedRead) -> Option<Candidate> {
    let exact = read.peptide.mass();
    let measured = read
        .precursor_mz
        .zip(read.charge)
        .map(|(mz, charge)| mz.mass(charge));
    let (ppm, isotope) = measured
        .filter(|_| exact.0 > 1.0)
        .map_or((0.0, 0), |measured| {
            let error =
                |isotope: i8| (measured - ISOTOPE_STEP * f64::from(isotope)).ppm_from(exact);
            let isotope = (crate::spectrum::cleaning::ISOTOPE_ERRORS.into_iter())
                .find(|&isotope| error(isotope).abs() < 50.0)
                .unwrap_or(0);
            (error(isotope) as f32, isotope)
        });
    read.skip.is_none().then(|| Candidate {
        peptide: read.peptide,
        charge: read.charge.unwrap_or(0),
        score: read.score,
        confidence: read.confidence,
        residue_confidence: read.residue_confidence,
        ppm,
        isotope,
        ..Candidate::default()
    })
}

impl Run {
    /// Returns what ended the file early.
    pub(super) async fn add_search_results(
        &mut self,
        file: usize,
        input: Input<'_>,
        meter: &Meter<'_, impl Host>,
    ) -> Result<Option<Problem>, Cancelled> {
        let monitor = input.monitor();
        let mut reader = match PsmReader::new(input) {
            Ok(reader) => reader,
            Err(problem) => return Ok(Some(problem)),
        };
        let mut steps = 0_u64;
        let fault = loop {
            match reader.advance() {
                Ok(true) => steps += 1,
                end => break end.err(),
            }
            if steps.is_multiple_of(2000) {
                meter.tick(&monitor).await?;
            }
        };
        let search = reader.finish();
        let first = self.entries.len();
        let mut matches = Vec::new();
        for (index, query) in search.queries.into_iter().enumerate() {
            let charge = query
                .matches
                .first()
                .map(|psm| psm.charge)
                .filter(|&charge| charge > 0);
            let spectrum = Spectrum {
                title: query.title,
                scan: query.scan,
                index_in_file: index as u32,
                precursor_mz: query.precursor_mz,
                file_charges: Vec::from_iter(charge.map(u8::cast_signed)),
                retention_seconds: query.retention_seconds,
                ..Spectrum::default()
            };
            self.entries.push(Entry {
                file,
                spectrum: Arc::new(spectrum),
                skip: query.matches.is_empty().then_some(super::Skip::NoPeptide),
                ..Entry::default()
            });
            matches.extend(query.matches.into_iter().map(|psm| ReportedMatch {
                entry: first + index,
                peptide: psm.peptide,
                charge: psm.charge,
                proteins: psm.proteins,
                decoy: psm.decoy,
                score: psm.score,
                features: psm.features,
            }));
        }
        // Another engine's results take the place of the search, which a file without any must not.
        if !matches.is_empty() {
            self.search_results.push(SearchResults {
                file,
                feature_names: search.feature_names,
                matches,
            });
        }
        meter
            .host
            .changed(self, &Vec::from_iter(first..self.entries.len()));
        Ok(fault)
    }
}
