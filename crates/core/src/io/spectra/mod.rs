//! Spectra: every format behind one reader.

mod binary;
mod centroid;
mod draft;
mod lists;
mod mgf;
mod ms2;
mod mzml;
mod mzxml;
mod numpress;
mod sheet;
mod skip;

use std::io::Read;

use draft::Draft;
pub use lists::pasted_as_mgf;
pub use skip::Skip;

use super::{Format, Input, Monitor, Problem};
use crate::spectrum::Spectrum;

/// An MS2 spectrum as its file gives it.
#[derive(Debug, Clone, PartialEq)]
pub struct FileSpectrum {
    pub spectrum: Spectrum,
    pub skip: Option<Skip>,
}

trait Parser {
    /// The next MS2 spectrum.
    fn next_draft(&mut self) -> Result<Option<Draft>, Problem>;
}

/// Streams the MS2 spectra of a file. It ends after an error.
pub struct SpectrumReader<'a> {
    parser: Option<Box<dyn Parser + 'a>>,
    monitor: Monitor,
}

impl<'a> SpectrumReader<'a> {
    /// # Errors
    /// If the file holds no spectra.
    pub fn new(input: Input<'a>) -> Result<Self, Problem> {
        let monitor = input.monitor();
        let parser: Box<dyn Parser + 'a> = match input.format {
            Format::Mgf => Box::new(mgf::Mgf::new(input.into_text(), mgf::MGF)),
            Format::Apl => Box::new(mgf::Mgf::new(input.into_text(), mgf::APL)),
            Format::MzMl => Box::new(mzml::MzMl::new(input.into_text())),
            Format::MzXml => Box::new(mzxml::MzXml::new(input.into_text())),
            Format::Ms2 => Box::new(ms2::Ms2::new(input.into_text())),
            format @ (Format::Dta | Format::Pkl | Format::PeakList) => {
                Box::new(lists::Lists::new(input.into_text(), format))
            }
            _ => return Err(input.is_not("spectra")),
        };
        Ok(Self {
            parser: Some(parser),
            monitor,
        })
    }
}

impl Iterator for SpectrumReader<'_> {
    type Item = Result<FileSpectrum, Problem>;

    fn next(&mut self) -> Option<Self::Item> {
        let draft = self.parser.as_mut()?.next_draft().transpose();
        if !matches!(draft, Some(Ok(_))) {
            self.parser = None;
        }
        Some(draft?.map(|draft| draft.finish(&self.monitor)))
    }
}

/// The usable spectra of an MGF file, each with its `SEQ=` line. Those lines are answers: this is for training alone,
/// and no other reader keeps them.
///
/// # Errors
/// If the file is damaged.
pub fn read_labelled_mgf(stored: impl Read) -> Result<Vec<(Spectrum, String)>, Problem> {
    let input = Input::open("", stored)?;
    let monitor = input.monitor();
    let mut parser = mgf::Mgf::new(input.into_text(), mgf::MGF);
    parser.label = Some(String::new());
    let mut labelled = Vec::new();
    while let Some(draft) = parser.next_draft()? {
        let FileSpectrum { spectrum, skip } = draft.finish(&monitor);
        let label = parser.label.replace(String::new()).unwrap_or_default();
        if skip.is_none() && !label.is_empty() {
            labelled.push((spectrum, label));
        }
    }
    Ok(labelled)
}
