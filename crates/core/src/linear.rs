//! The one piece of linear algebra that the statistical models need.

/// Solves A x = b for a symmetric, positive definite A, of which only the lower triangle is read.
pub fn solve(mut a: Vec<Vec<f64>>, mut b: Vec<f64>) -> Vec<f64> {
    let size = b.len();
    let dot = |x: &[f64], y: &[f64]| x.iter().zip(y).map(|(x, y)| x * y).sum::<f64>();
    // Cholesky's factor takes the place of A.
    for row in 0..size {
        for column in 0..=row {
            let rest = a[row][column] - dot(&a[row][..column], &a[column][..column]);
            a[row][column] = if row == column {
                rest.max(1e-12).sqrt()
            } else {
                rest / a[column][column]
            };
        }
        b[row] = (b[row] - dot(&a[row][..row], &b[..row])) / a[row][row];
    }
    for row in (0..size).rev() {
        let later: f64 = (row + 1..size).map(|below| a[below][row] * b[below]).sum();
        b[row] = (b[row] - later) / a[row][row];
    }
    b
}

#[cfg(test)]
mod tests {
    #[test]
    fn it_solves_a_known_system() {
        let matrix = vec![
            vec![4.0, 2.0, 0.0],
            vec![2.0, 5.0, 1.0],
            vec![0.0, 1.0, 3.0],
        ];
        let solution = super::solve(matrix, vec![0.0, -5.0, 7.0]);
        assert!(
            solution
                .iter()
                .zip([1.0, -2.0, 3.0])
                .all(|(found, expected)| (found - expected).abs() < 1e-12)
        );
    }
}
