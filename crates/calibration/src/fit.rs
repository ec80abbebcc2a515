//! The constants that bring the model's coverage closest to the simulation's.

use m2m_refined::{Constants, coverage_with};
use m2m_results::{ModelError, Results};
use rayon::prelude::*;

use crate::Case;

const ROUNDS: usize = 12;
const STEP: f64 = 1e-3;

fn errors(measured: &[(Case, Results)], constants: &Constants) -> Result<Vec<f64>, ModelError> {
    let of_case = |(case, simulated): &(Case, Results)| {
        let rows = coverage_with(&case.scenario, &case.thresholds, constants)?.rows;
        Ok(rows.iter().filter_map(|row| Some(row.value - simulated.value(row.label)?)).collect())
    };
    let by_case: Result<Vec<Vec<f64>>, ModelError> = measured.par_iter().map(of_case).collect();
    Ok(by_case?.concat())
}

/// Solves a positive definite system, given as its augmented matrix, by elimination.
fn solve(mut rows: Vec<Vec<f64>>) -> Vec<f64> {
    for i in 0..rows.len() {
        let pivot: Vec<f64> = rows[i].iter().map(|entry| entry / rows[i][i]).collect();
        for row in &mut rows {
            let factor = row[i];
            row.iter_mut().zip(&pivot).for_each(|(entry, pivot)| *entry -= factor * pivot);
        }
        rows[i] = pivot;
    }
    rows.iter().map(|row| row[rows.len()]).collect()
}

/// Minimises the sum of the fourth powers of the errors of all coverage rows, by Gauss–Newton steps
/// from `start`. The fourth power aims at the worst error more than at the mean.
pub fn fit(measured: &[(Case, Results)], start: Constants) -> Result<Constants, ModelError> {
    let (mut constants, count) = (start, start.list().len());
    for _ in 0..ROUNDS {
        let base = errors(measured, &constants)?;
        let slope = |i: usize| {
            let steps: Vec<f64> = (0..count).map(|j| if i == j { STEP } else { 0.0 }).collect();
            let moved = errors(measured, &constants.moved(&steps))?;
            Ok(moved.iter().zip(&base).map(|(moved, base)| (moved - base) / STEP).collect())
        };
        let mut columns = (0..count).map(slope).collect::<Result<Vec<Vec<f64>>, ModelError>>()?;
        // For a fourth power, Newton's step is a third of the reweighted least-squares step.
        columns.push(base.iter().map(|error| -error / 3.0).collect());
        let dot = |a: &[f64], b: &[f64]| {
            a.iter().zip(b).zip(&base).map(|((a, b), e)| a * b * e * e).sum()
        };
        let normal = |a: &Vec<f64>| columns.iter().map(|b| dot(a, b)).collect();
        let steps = solve(columns[..count].iter().map(normal).collect());
        constants = constants.moved(&steps);
        if steps.iter().all(|step| step.abs() < 1e-4) {
            break;
        }
    }
    Ok(constants)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Survey;

    #[test]
    fn recovers_the_constants_that_made_the_data() {
        let truth =
            Constants::default().moved(&[0.01, -0.03, 0.03, 0.03, -0.03, 0.03, 0.01, 0.03, -0.03]);
        let made = |case: Case| {
            let results = coverage_with(&case.scenario, &case.thresholds, &truth).unwrap();
            (case, results)
        };
        let data: Vec<_> = Survey::Calibration.cases().into_iter().take(8).map(made).collect();
        let found = fit(&data, Constants::default()).unwrap();
        for (found, truth) in found.list().into_iter().zip(truth.list()) {
            assert!((found.1 - truth.1).abs() < 1e-3, "{found:?} {truth:?}");
        }
    }
}
