//! The state of a descent, kept on disk so that a step that was cut off goes on where it stopped.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use ionladder_core::tensor::{Layout, Matrix, Role, TensorSpec};

pub struct Checkpoint {
    pub steps_done: usize,
    pub tensors: Vec<Matrix>,
    /// The optimiser's running means of each tensor's gradient, and of its square.
    pub means: Vec<Matrix>,
    pub squares: Vec<Matrix>,
}

fn stored_layout(layout: &Layout) -> Layout {
    let renamed = |part: &'static str| {
        layout.0.iter().map(move |spec| TensorSpec {
            name: format!("{part}.{}", spec.name),
            ..spec.clone()
        })
    };
    let steps = TensorSpec {
        name: "steps".to_owned(),
        height: 1,
        width: 1,
        role: Role::Bias,
    };
    let parts = ["tensor", "mean", "square"].into_iter().flat_map(renamed);
    Layout(parts.chain([steps]).collect())
}

impl Checkpoint {
    /// The one in the file, or else the start of a descent from these tensors.
    pub fn resume(path: &Path, layout: &Layout, tensors: Vec<Matrix>) -> Result<Self> {
        if !path.exists() {
            return Ok(Self {
                steps_done: 0,
                tensors,
                means: layout.zeros(),
                squares: layout.zeros(),
            });
        }
        let read = || anyhow::Ok(stored_layout(layout).read(&fs::read(path)?)?);
        let mut tensors =
            read().with_context(|| format!("{}: delete it to start afresh", path.display()))?;
        let [steps, squares, means] =
            [3, 2, 1].map(|part| tensors.split_off(part * layout.0.len()));
        Ok(Self {
            steps_done: steps[0].values[0] as usize,
            tensors,
            means,
            squares,
        })
    }

    /// The file is whole or as it was, wherever the program is cut off.
    pub fn save(&self, path: &Path, layout: &Layout) -> Result<()> {
        let steps = [Matrix::of_row(&[self.steps_done as f32])];
        let tensors = [&self.tensors[..], &self.means, &self.squares, &steps].concat();
        let draft = path.with_extension("draft");
        let save = || {
            fs::write(&draft, stored_layout(layout).write(&tensors)?)?;
            anyhow::Ok(fs::rename(&draft, path)?)
        };
        save().with_context(|| path.display().to_string())
    }
}
