//! Row-major matrices.

#[derive(Debug, Clone, PartialEq)]
pub struct Matrix {
    pub width: usize,
    pub values: Vec<f32>,
}

impl Matrix {
    pub fn zeros(height: usize, width: usize) -> Self {
        Self {
            width,
            values: vec![0.0; height * width],
        }
    }

    /// Without rows, but with room for so many.
    pub fn with_room(height: usize, width: usize) -> Self {
        Self {
            width,
            values: Vec::with_capacity(height * width),
        }
    }

    pub fn height(&self) -> usize {
        self.values.len() / self.width
    }

    #[inline(always)]
    pub fn row(&self, index: usize) -> &[f32] {
        &self.values[index * self.width..][..self.width]
    }

    #[inline(always)]
    pub fn row_mut(&mut self, index: usize) -> &mut [f32] {
        &mut self.values[index * self.width..][..self.width]
    }

    pub fn transposed(&self) -> Self {
        const BLOCK: usize = 16;
        let height = self.height();
        let mut values = vec![0.0; self.values.len()];
        for (block, rows) in self.values.chunks(BLOCK * self.width).enumerate() {
            for (column, turned) in values.chunks_exact_mut(height).enumerate() {
                let rows = rows.chunks_exact(self.width);
                for (turned, row) in turned[block * BLOCK..].iter_mut().zip(rows) {
                    *turned = row[column];
                }
            }
        }
        Self {
            width: height.max(1),
            values,
        }
    }

    /// Appends a row of zeros, to be filled.
    pub fn push_row(&mut self) -> &mut [f32] {
        let start = self.values.len();
        self.values.resize(start + self.width, 0.0);
        &mut self.values[start..]
    }
}
