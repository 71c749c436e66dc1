//! What the targets share. Each forces its format, so that no input is wasted on the guessing of formats.

use ionladder_core::io::{
    Bytes, Format, Input, PsmReader, ReadReader, ScanReader, SpectrumReader, limits,
};

fn input(format: Format, data: &[u8]) -> Option<Input<'_>> {
    let bytes = Bytes::open(data).ok()?;
    Some(Input {
        name: String::new(),
        format,
        bytes,
        again: None,
    })
}

/// Reads spectra, and checks what the later stages rely on.
pub fn spectra(format: Format, data: &[u8]) {
    let reader = input(format, data).and_then(|input| SpectrumReader::new(input).ok());
    for read in reader.into_iter().flatten().flatten() {
        let peaks = read.spectrum.peaks.load();
        assert!(peaks.len() <= limits::PEAKS_KEPT && peaks.is_sorted_by(|a, b| a.mz <= b.mz));
        assert!(peaks.iter().all(|peak| limits::is_mz(peak.mz.into())));
        assert!(
            peaks
                .iter()
                .all(|peak| peak.intensity > 0.0 && peak.intensity.is_finite())
        );
        assert!(read.skip.is_some() || (!peaks.is_empty() && read.spectrum.precursor_mz.is_some()));
    }
    scans(format, data);
}

/// Reads the scans of every usual level, and checks the same of them.
fn scans(format: Format, data: &[u8]) {
    let levels = [1, 2, 3];
    let reader = input(format, data).and_then(|input| ScanReader::new(input, &levels).ok());
    for scan in reader.into_iter().flatten().flatten() {
        assert!(levels.contains(&scan.level) && scan.number != Some(0));
        assert!(scan.peaks.is_sorted_by(|a, b| a.mz <= b.mz));
        assert!(scan.fault.is_none() || scan.peaks.is_empty());
        for peak in &scan.peaks {
            assert!(limits::is_mz(peak.mz.into()));
            assert!(peak.intensity > 0.0 && peak.intensity.is_finite());
        }
        assert!(scan.precursors.len() <= limits::PRECURSORS);
        for ion in &scan.precursors {
            assert!(ion.mz.is_none_or(|mz| limits::is_mz(mz.0)));
            assert!(ion.isolation.is_none_or(|it| it.lower.0 < it.upper.0));
        }
    }
}

/// Reads de novo results, whose peptides must be written as ProForma that reads back.
pub fn reads(format: Format, data: &[u8]) {
    let reader = input(format, data).and_then(|input| ReadReader::new(input).ok());
    for read in reader
        .into_iter()
        .flatten()
        .flatten()
        .filter(|read| read.skip.is_none())
    {
        let residues = read.residue_confidence.iter();
        assert!(residues.clone().all(|own| own.len() == read.peptide.len()));
        assert!((residues.flatten().chain(&read.confidence)).all(|p| (0.0..=1.0).contains(p)));
        assert_eq!(read.peptide.to_string().parse(), Ok(read.peptide));
    }
}

/// Reads search results, whose features must be complete and finite.
pub fn psms(format: Format, data: &[u8]) {
    let Some(Ok(mut reader)) = input(format, data).map(PsmReader::new) else {
        return;
    };
    while reader.advance() == Ok(true) {}
    let search = reader.finish();
    for psm in search.queries.into_iter().flat_map(|query| query.matches) {
        assert_eq!(psm.features.len(), search.feature_names.len());
        assert!(
            psm.features
                .iter()
                .chain(&psm.score)
                .all(|value| value.is_finite())
        );
        assert_eq!(psm.peptide.to_string().parse(), Ok(psm.peptide));
    }
}
