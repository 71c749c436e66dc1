//! Sequencing as the workers do it.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::reuse::Fingerprinter;
use crate::chem::Enzyme;
use crate::denovo::classic::ClassicSequencer;
use crate::denovo::{Effort, Reading, Sequencer, SpectrumGroup};
use crate::pipeline::Task;
use crate::pipeline::settings::SequencerSettings;
use crate::score::Models;
use crate::settings::Method;
use crate::silac::sequence_group;

#[derive(Serialize, Deserialize)]
pub(in crate::pipeline) struct Sequencing(SequencerSettings);

pub(in crate::pipeline) enum Sequencers {
    Learned(Sequencer),
    Classic(ClassicSequencer),
}

impl Sequencing {
    /// For the files of one enzyme.
    pub fn new(settings: &SequencerSettings, enzyme: Enzyme) -> Self {
        Self(SequencerSettings {
            chemistry: settings.chemistry.with_enzyme(enzyme),
            ..settings.clone()
        })
    }
}

impl Task for Sequencing {
    const NAME: &'static str = "sequence";
    type Prepared = (Sequencers, SequencerSettings, Fingerprinter);
    type Job = SpectrumGroup;
    /// Each member's reading, and its fingerprint.
    type Output = (Vec<Reading>, Vec<u64>);

    fn prepare(self, models: &Arc<Models>) -> Self::Prepared {
        let sequencers = match self.0.method {
            Method::Learned => Sequencers::Learned(Sequencer::new(models, &self.0.chemistry)),
            Method::Classic => Sequencers::Classic(ClassicSequencer::new(&self.0.chemistry)),
        };
        let fingerprinter = Fingerprinter::new(models, &self);
        (sequencers, self.0, fingerprinter)
    }

    fn work(
        (sequencers, settings, fingerprinter): &Self::Prepared,
        spectra: SpectrumGroup,
    ) -> Self::Output {
        let readings = match sequencers {
            Sequencers::Learned(learned) => learned.sequence(&spectra, Effort::FULL, settings.top),
            // In a labelled run a lone spectrum takes Han's programme too, so that all reads are of one algorithm.
            Sequencers::Classic(classic)
                if spectra.members.len() == 1 && !settings.chemistry.labels.is_labelled() =>
            {
                vec![classic.sequence(&spectra, settings.paths, settings.top)]
            }
            Sequencers::Classic(classic) => {
                sequence_group(&classic.alphabet, &spectra, settings.top)
            }
        };
        (readings, fingerprinter.of(&spectra))
    }
}
