//! Algebra in three dimensions, one for each parameter.

use std::array::from_fn;

pub type Vector = [f64; 3];
pub type Matrix = [Vector; 3];

pub fn sum(vectors: impl Iterator<Item = Vector>) -> Vector {
    vectors.fold([0.0; 3], |total, vector| from_fn(|i| total[i] + vector[i]))
}

pub fn dot(a: Vector, b: Vector) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub fn times(matrix: &Matrix, vector: Vector) -> Vector {
    matrix.map(|row| dot(row, vector))
}

/// The inverse of a symmetric matrix, if its determinant is positive.
pub fn inverse(matrix: &Matrix) -> Option<Matrix> {
    let at = |row: usize, column: usize| matrix[row % 3][column % 3];
    let cofactors: Matrix = from_fn(|i| {
        from_fn(|j| at(i + 1, j + 1) * at(i + 2, j + 2) - at(i + 1, j + 2) * at(i + 2, j + 1))
    });
    let determinant = dot(matrix[0], cofactors[0]);
    (determinant > 0.0).then(|| cofactors.map(|row| row.map(|entry| entry / determinant)))
}
