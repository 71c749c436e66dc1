//! The files through which one step hands its models to the next.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use ionladder_core::score::combination::rescorer_alone;
use ionladder_core::score::{Model, Models};
use ionladder_core::tensor::Matrix;

pub struct Store {
    models: PathBuf,
}

fn read(path: &Path) -> Result<Vec<u8>> {
    fs::read(path).with_context(|| format!("{}: run its step first", path.display()))
}

fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    fs::write(path, bytes).with_context(|| path.display().to_string())
}

impl Store {
    pub fn open(models: &Path, cache: &Path) -> Result<Self> {
        for folder in [models, cache] {
            fs::create_dir_all(folder).with_context(|| folder.display().to_string())?;
        }
        Ok(Self {
            models: models.to_owned(),
        })
    }

    /// Those that the step does not need may not exist yet, and are blank.
    pub fn read(&self, needed: &[Model]) -> Result<Models> {
        Models::gather(|model| {
            Ok(match needed.contains(&model) {
                true => model.read(&read(&self.models.join(model.file_name()))?)?,
                false if model == Model::Combination => model.weights(rescorer_alone())?,
                false => model.weights(model.layout().zeros())?,
            })
        })
    }

    /// Refuses tensors that the engine would not take.
    pub fn write(&self, model: Model, tensors: Vec<Matrix>) -> Result<()> {
        let bytes = model.write(&model.weights(tensors)?)?;
        write(&self.models.join(model.file_name()), &bytes)
    }
}
