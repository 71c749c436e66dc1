//! What a run tells its user of the tolerances that it used.

use serde::{Deserialize, Serialize};

use crate::chem::Tolerance;
use crate::index::{FileId, TiVec};
use crate::infer::Warning;
use crate::pipeline::Run;
use crate::spectrum::Instrument;

/// Of one kind of spectrum in a file.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Accuracy {
    pub spectra: usize,
    pub instrument: Instrument,
    /// `None` unless the spectra were searched against a database.
    pub search_precursor_tolerance: Option<Tolerance>,
}

impl Accuracy {
    /// The search's precursor tolerance, where it is not that of the sequencing.
    pub fn widened(&self) -> Option<Tolerance> {
        (self.search_precursor_tolerance).filter(|&own| own != self.instrument.precursor_tolerance)
    }
}

impl Run {
    /// For each file, its kinds of spectrum, the commonest first.
    pub fn accuracies(&self) -> TiVec<FileId, Vec<Accuracy>> {
        let mut by_file: TiVec<FileId, Vec<_>> = vec![Vec::new(); self.files().len()].into();
        let Some(instruments) = self.results.instruments.shown() else {
            return by_file;
        };
        let is_given = self.settings().precursor_tolerance.is_some();
        let is_searched = (self.identified())
            .is_some_and(|found| !found.warnings.contains(&Warning::SpectraNotSearched));
        for (own, instruments) in by_file.iter_mut().zip(&instruments.by_file) {
            own.extend(instruments.iter().map(|&instrument| Accuracy {
                spectra: 0,
                instrument,
                search_precursor_tolerance:
                    is_searched.then(|| instrument.search_precursor_tolerance(is_given)),
            }));
        }
        let store = self.store();
        for ((entry, (file, _)), &kind) in
            store.records().iter_enumerated().zip(&instruments.by_entry)
        {
            if let Some(accuracy) = by_file[*file].get_mut(usize::from(kind)) {
                accuracy.spectra += usize::from(store.skip(entry).is_none());
            }
        }
        by_file
    }
}
