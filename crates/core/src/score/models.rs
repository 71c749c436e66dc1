//! The trained weights. `crates/train` writes them, and `docs/model-card.md` describes them.

use std::hash::Hasher;
use std::sync::{Arc, LazyLock};

use fnv::FnvHasher;

use super::{calibration, combination, fragmentation, nodes, rescorer};
use crate::tensor::{Arithmetic, Layout, Matrix, TensorError, Weights};

/// Everything that was learned. Whatever scores a spectrum is handed this value.
#[derive(Debug, Clone)]
pub struct Models {
    /// Weighs the signs of a spectrum's resolution.
    pub resolution: Weights,
    /// Weighs the signs of a precursor's charge.
    pub charge: Weights,
    /// Predicts fragment intensities from a sequence.
    pub fragmentation: Weights,
    /// Scores the nodes of the mass graph.
    pub nodes: Weights,
    /// Scores whole peptides.
    pub rescorer: Weights,
    /// Weighs the rescorer, groups and overlaps against each other.
    pub combination: Weights,
    /// Turn scores into probabilities.
    pub peptide_confidence: Weights,
    pub residue_confidence: Weights,
}

/// One of the [`Models`]. Each has a safetensors file of its own.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Model {
    Resolution,
    Charge,
    Fragmentation,
    Nodes,
    Rescorer,
    Combination,
    PeptideConfidence,
    ResidueConfidence,
}

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{}: {cause}", model.file_name())]
pub struct ModelError {
    pub model: Model,
    pub cause: TensorError,
}

impl Model {
    pub const ALL: [Self; 8] = [
        Self::Resolution,
        Self::Charge,
        Self::Fragmentation,
        Self::Nodes,
        Self::Rescorer,
        Self::Combination,
        Self::PeptideConfidence,
        Self::ResidueConfidence,
    ];

    pub fn file_name(self) -> &'static str {
        match self {
            Self::Resolution => "resolution.safetensors",
            Self::Charge => "charge.safetensors",
            Self::Fragmentation => "fragmentation.safetensors",
            Self::Nodes => "nodes.safetensors",
            Self::Rescorer => "rescorer.safetensors",
            Self::Combination => "combination.safetensors",
            Self::PeptideConfidence => "peptide-confidence.safetensors",
            Self::ResidueConfidence => "residue-confidence.safetensors",
        }
    }

    fn shipped_file(self) -> &'static [u8] {
        match self {
            Self::Resolution => include_bytes!("../../models/resolution.safetensors"),
            Self::Charge => include_bytes!("../../models/charge.safetensors"),
            Self::Fragmentation => include_bytes!("../../models/fragmentation.safetensors"),
            Self::Nodes => include_bytes!("../../models/nodes.safetensors"),
            Self::Rescorer => include_bytes!("../../models/rescorer.safetensors"),
            Self::Combination => include_bytes!("../../models/combination.safetensors"),
            Self::PeptideConfidence => {
                include_bytes!("../../models/peptide-confidence.safetensors")
            }
            Self::ResidueConfidence => {
                include_bytes!("../../models/residue-confidence.safetensors")
            }
        }
    }

    pub fn layout(self) -> Layout {
        match self {
            Self::Resolution => crate::spectrum::resolution::layout(),
            Self::Charge => crate::charge::layout(),
            Self::Fragmentation => fragmentation::layout(),
            Self::Nodes => nodes::layout(),
            Self::Rescorer => rescorer::layout(),
            Self::Combination => combination::layout(),
            Self::PeptideConfidence => calibration::layout(calibration::PEPTIDE_WIDTH),
            Self::ResidueConfidence => calibration::layout(calibration::RESIDUE_WIDTH),
        }
    }

    fn arithmetic(self) -> Arithmetic {
        match self {
            Self::Fragmentation | Self::Nodes | Self::Rescorer => Arithmetic::Integer,
            Self::Resolution
            | Self::Charge
            | Self::Combination
            | Self::PeptideConfidence
            | Self::ResidueConfidence => Arithmetic::Float,
        }
    }

    fn error(self, cause: TensorError) -> ModelError {
        ModelError { model: self, cause }
    }

    /// # Errors
    /// If the tensors, in the order of its layout, cannot serve as this model.
    pub fn weights(self, tensors: Vec<Matrix>) -> Result<Weights, ModelError> {
        Weights::new(&self.layout(), tensors, self.arithmetic()).map_err(|cause| self.error(cause))
    }

    /// # Errors
    /// If the file is damaged, or its tensors cannot serve as this model.
    pub fn read(self, file: &[u8]) -> Result<Weights, ModelError> {
        self.weights(
            self.layout()
                .read(file)
                .map_err(|cause| self.error(cause))?,
        )
    }

    /// The content of its file.
    ///
    /// # Errors
    /// If the weights are another model's.
    pub fn write(self, weights: &Weights) -> Result<Vec<u8>, ModelError> {
        (self.layout().write(weights.tensors())).map_err(|cause| self.error(cause))
    }
}

impl Models {
    /// # Errors
    /// The first that `weights` returns.
    pub fn gather<E>(mut weights: impl FnMut(Model) -> Result<Weights, E>) -> Result<Self, E> {
        Ok(Self {
            resolution: weights(Model::Resolution)?,
            charge: weights(Model::Charge)?,
            fragmentation: weights(Model::Fragmentation)?,
            nodes: weights(Model::Nodes)?,
            rescorer: weights(Model::Rescorer)?,
            combination: weights(Model::Combination)?,
            peptide_confidence: weights(Model::PeptideConfidence)?,
            residue_confidence: weights(Model::ResidueConfidence)?,
        })
    }

    /// The models of this release, which are compiled into any program that calls this.
    pub fn shipped() -> &'static Arc<Models> {
        static SHIPPED: LazyLock<Arc<Models>> = LazyLock::new(|| {
            let models = Models::gather(|model| model.read(model.shipped_file()));
            Arc::new(models.unwrap_or_else(|error| panic!("built with a faulty model, {error}")))
        });
        &SHIPPED
    }

    pub fn get(&self, model: Model) -> &Weights {
        match model {
            Model::Resolution => &self.resolution,
            Model::Charge => &self.charge,
            Model::Fragmentation => &self.fragmentation,
            Model::Nodes => &self.nodes,
            Model::Rescorer => &self.rescorer,
            Model::Combination => &self.combination,
            Model::PeptideConfidence => &self.peptide_confidence,
            Model::ResidueConfidence => &self.residue_confidence,
        }
    }

    /// Tells these weights from any others, alike on every platform. It only combines digests that are at hand.
    pub fn digest(&self) -> u64 {
        let mut digest = FnvHasher::default();
        for model in Model::ALL {
            digest.write(&self.get(model).digest().to_le_bytes());
        }
        digest.finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chem::Chemistry;
    use crate::score::chain::Chain;
    use crate::score::fit_chains;
    use crate::score::processed::ProcessedSpectrum;
    use crate::simulate::Simulation;
    use crate::testing::observed;

    fn example() -> (ProcessedSpectrum, Vec<Chain>) {
        let chemistry = Chemistry::default();
        let peptides = ["LVDELTEFAK", "AK", "LVDETLEFAK"].map(|text| text.parse().unwrap());
        let observation = observed(Simulation::default().spectrum(&peptides[0]));
        (
            ProcessedSpectrum::new(&observation, 2, &chemistry),
            peptides
                .iter()
                .map(|peptide| Chain::new(peptide, &chemistry))
                .collect(),
        )
    }

    #[test]
    fn the_shipped_files_are_as_the_trainer_writes_them() {
        for model in Model::ALL {
            let written = model.write(Models::shipped().get(model)).unwrap();
            assert!(written == model.shipped_file(), "{model:?}");
        }
    }

    #[test]
    fn another_model_s_file_is_refused_by_name() {
        let error = Model::Rescorer.read(Model::Nodes.shipped_file());
        assert_eq!(
            error.unwrap_err().to_string(),
            "rescorer.safetensors: the tensor cleavages.hidden.bias is missing"
        );
    }

    /// The shipped models, with the first number of one of them changed.
    fn nudged(changed: Model) -> Models {
        let weights = |model: Model| {
            let mut tensors = Models::shipped().get(model).tensors().to_vec();
            tensors[0].values[0] += f32::from(model == changed);
            model.weights(tensors)
        };
        Models::gather(weights).unwrap()
    }

    #[test]
    fn the_digest_follows_every_model() {
        let again = Models::gather(|model| model.read(model.shipped_file())).unwrap();
        assert_eq!(again.digest(), Models::shipped().digest());
        for model in Model::ALL {
            assert_ne!(nudged(model).digest(), again.digest(), "{model:?}");
        }
    }

    #[test]
    fn a_score_comes_of_the_models_that_are_passed_in() {
        let (spectrum, chains) = example();
        let shipped = fit_chains(Models::shipped(), &spectrum, &chains);
        for model in [Model::Fragmentation, Model::Rescorer] {
            assert_ne!(fit_chains(&nudged(model), &spectrum, &chains), shipped);
        }
    }

    #[test]
    fn a_score_does_not_depend_on_its_batch() {
        let (spectrum, chains) = example();
        let alone: Vec<_> = chains
            .chunks(1)
            .flat_map(|chain| fit_chains(Models::shipped(), &spectrum, chain))
            .collect();
        assert_eq!(fit_chains(Models::shipped(), &spectrum, &chains), alone);
    }
}
