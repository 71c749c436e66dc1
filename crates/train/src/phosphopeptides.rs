//! The phosphopeptides that `labelled/intensities` names. Kinases choose their sites, and a phosphate hinders trypsin,
//! so these look unlike any that are drawn from a FASTA file.

use std::collections::HashSet;
use std::path::Path;

use anyhow::{Context, Result};
use fastrand::Rng;
use ionladder_core::chem::{Chemistry, Peptide};
use ionladder_core::score::chain::Mark;
use ionladder_core::spectrum::Resolution;

use crate::labelled::{LONGEST, is_held_out, phosphorylation, read_file, spectrum_files};
use crate::random::{chance, pick};

/// Few of them are on tyrosine, but whole experiments are enriched for those.
const SHARE_ON_TYROSINE: f32 = 0.25;

pub struct Phosphopeptides {
    pub chemistry: Chemistry,
    /// Each with its charge: those with a phosphotyrosine, and the others.
    by_kind: [Vec<(Peptide, u8)>; 2],
}

impl Phosphopeptides {
    pub fn read(folder: &Path) -> Result<Self> {
        let mut chemistry = Chemistry::default();
        chemistry.variable.push(phosphorylation());
        let (mut by_kind, mut known) = ([Vec::new(), Vec::new()], HashSet::new());
        for path in spectrum_files(folder)? {
            let examples = read_file(&path, 0, Resolution::High)
                .with_context(|| path.display().to_string())?;
            for example in examples {
                if example.chemistry == chemistry
                    && example.peptide.len() <= LONGEST
                    && !is_held_out(&example)
                    && known.insert((example.peptide.to_string(), example.charge))
                {
                    let residues = example.chain().residues;
                    let is_stable = residues.iter().any(|own| own.mark == Mark::StablePhosphate);
                    by_kind[usize::from(!is_stable)].push((example.peptide, example.charge));
                }
            }
        }
        Ok(Self { chemistry, by_kind })
    }

    pub fn draw(&self, rng: &mut Rng) -> Option<&(Peptide, u8)> {
        let peptides = &self.by_kind[usize::from(!chance(rng, SHARE_ON_TYROSINE))];
        (!peptides.is_empty()).then(|| pick(rng, peptides))
    }
}
