//! Questions about one entry, answered at once on the calling thread.

use std::sync::Arc;

use super::{Sequencing, Unit};
use crate::chem::{Peptide, folded};
use crate::denovo::{Candidate, Reading, Sequencer};
use crate::index::EntryId;
use crate::pipeline::settings::ByStage;
use crate::pipeline::{Run, Task};
use crate::score::Models;

impl Run {
    /// What an entry's spectrum says without its group and its overlaps.
    pub fn sequence_alone(&self, entry: EntryId, models: &Arc<Models>) -> Reading {
        let settings = ByStage::of(self.settings()).sequencing.sequencer;
        let unit = Unit::alone(&self.entries().at(entry), &settings.chemistry);
        let prepared = Sequencing::new(&settings, unit.enzyme).prepare(models);
        let (readings, _) = Sequencing::work(&prepared, unit.spectra(self.entries()));
        readings.into_iter().next().unwrap_or_default()
    }

    /// Scores any peptide against an entry's spectrum, and its group's, with the learned scorer.
    /// One that does not fit the precursor has no confidence. `None` if the entry cannot be sequenced.
    pub fn assess(
        &self,
        entry: EntryId,
        peptide: &Peptide,
        models: &Arc<Models>,
    ) -> Option<Candidate> {
        let (entries, chemistry) = (self.entries(), &self.settings().chemistry);
        let unit = Unit::of(&entries.get(entry)?, entries, entries.groups(), chemistry);
        let member = unit.entries.iter().position(|&other| other == entry)?;
        let sequencer = Sequencer::new(models, &chemistry.with_enzyme(unit.enzyme));
        // The sequencer knows a candidate by its spelling, and writes L for I.
        let peptide = chemistry.respell(peptide);
        let folded = folded(peptide.letters());
        let folded = Peptide::with_modifications(&folded, peptide.modifications().iter().copied());
        let assessed = sequencer.assess(unit.spectra(entries), member, &folded)?;
        Some(Candidate {
            peptide,
            ..assessed
        })
    }
}
