//! The likelihood of normal levels that are truncated at a floor, and its maximum.

use std::f64::consts::{SQRT_2, TAU};

use crate::matrix::{self, Matrix, Vector};
use crate::{Assumptions, FitError, Reading};

const MOST_STEPS: usize = 500;
const MOST_HALVINGS: i32 = 40;
/// The search ends within this many standard errors of the maximum.
const TOLERANCE: f64 = 1e-4;
/// Levels that scatter less than this lie on a line, but for rounding.
pub const NO_SCATTER_DB: f64 = 1e-6;

/// The parameters. A [`Vector`] has them in this order, with the logarithm of the shadowing.
#[derive(Clone, Copy)]
pub struct Law {
    pub level_at_1km_dbm: f64,
    pub exponent: f64,
    pub shadowing_db: f64,
}

impl Law {
    /// By how many standard deviations a level lies above the median at a reading's distance.
    fn standardise(&self, level_dbm: f64, reading: &Reading) -> f64 {
        (level_dbm - self.level_at_1km_dbm - self.exponent * slope(reading)) / self.shadowing_db
    }

    fn moved(&self, step: Vector, share: f64) -> Self {
        Self {
            level_at_1km_dbm: self.level_at_1km_dbm + share * step[0],
            exponent: self.exponent + share * step[1],
            shadowing_db: self.shadowing_db * (share * step[2]).exp(),
        }
    }
}

/// The derivative of a reading's median level by the exponent.
fn slope(reading: &Reading) -> f64 {
    -10.0 * reading.distance_km.log10()
}

/// The part of a standard normal Z above a cut.
struct Tail {
    probability: f64,
    /// The means of Z, Z², Z³ and Z⁴ there.
    moments: [f64; 4],
}

impl Tail {
    const WHOLE: Self = Self { probability: 1.0, moments: [0.0, 1.0, 0.0, 3.0] };

    fn above(cut: f64) -> Self {
        let probability = libm::erfc(cut / SQRT_2) / 2.0;
        let first = (-cut * cut / 2.0).exp() / TAU.sqrt() / probability;
        let second = 1.0 + cut * first;
        let (third, fourth) = ((2.0 + cut * cut) * first, 3.0 * second + cut.powi(3) * first);
        Self { probability, moments: [first, second, third, fourth] }
    }
}

pub struct Likelihood<'a> {
    /// Those at or above the floor, the nearest first.
    pub readings: &'a [Reading],
    pub assumptions: Assumptions,
}

impl Likelihood<'_> {
    fn heard(&self, law: &Law, reading: &Reading) -> Tail {
        let floor = self.assumptions.floor_dbm;
        floor.map_or(Tail::WHOLE, |floor| Tail::above(law.standardise(floor, reading)))
    }

    /// The log-likelihood: each normal density is divided by the chance of being heard.
    fn logarithm(&self, law: &Law) -> f64 {
        let term = |reading: &Reading| {
            let z = law.standardise(reading.level_dbm, reading);
            -z * z / 2.0 - (law.shadowing_db * self.heard(law, reading).probability).ln()
        };
        self.readings.iter().map(term).sum()
    }

    /// A fixed exponent takes no part in the derivatives.
    fn free_slope(&self, reading: &Reading) -> f64 {
        if self.assumptions.exponent.is_some() { 0.0 } else { slope(reading) }
    }

    /// The gradient of the log-likelihood of some readings.
    pub fn score(&self, law: &Law, readings: &[Reading]) -> Vector {
        matrix::sum(readings.iter().map(|reading| {
            let z = law.standardise(reading.level_dbm, reading);
            let [first, second, ..] = self.heard(law, reading).moments;
            let by_median = (z - first) / law.shadowing_db;
            [by_median, by_median * self.free_slope(reading), z * z - second]
        }))
    }

    /// The inverse of the Fisher information.
    pub fn covariance(&self, law: &Law) -> Result<Matrix, FitError> {
        let mut information = [[0.0; 3]; 3];
        for reading in self.readings {
            let [first, second, third, fourth] = self.heard(law, reading).moments;
            let median = (second - first * first) / law.shadowing_db.powi(2);
            let mixed = (third - first * second) / law.shadowing_db;
            let x = self.free_slope(reading);
            let terms = [
                [median, median * x, mixed],
                [median * x, median * x * x, mixed * x],
                [mixed, mixed * x, fourth - second * second],
            ];
            for (total, term) in information.as_flattened_mut().iter_mut().zip(terms.as_flattened())
            {
                *total += term;
            }
        }
        if self.assumptions.exponent.is_some() {
            // Keeps the matrix regular; the exponent's score is 0, so it does not move.
            information[1][1] = 1.0;
        }
        matrix::inverse(&information).ok_or(FitError::NoMaximum)
    }

    fn least_squares(&self) -> Law {
        let mean = |of: &dyn Fn(&Reading) -> f64| {
            self.readings.iter().map(of).sum::<f64>() / self.readings.len() as f64
        };
        let (mean_slope, mean_level) = (mean(&slope), mean(&|reading| reading.level_dbm));
        let across = |reading: &Reading| slope(reading) - mean_slope;
        let up = |reading: &Reading| reading.level_dbm - mean_level;
        let exponent = self.assumptions.exponent.unwrap_or_else(|| {
            mean(&|reading| across(reading) * up(reading))
                / mean(&|reading| across(reading).powi(2))
        });
        Law {
            level_at_1km_dbm: mean_level - exponent * mean_slope,
            exponent,
            shadowing_db: mean(&|reading| (up(reading) - exponent * across(reading)).powi(2))
                .sqrt(),
        }
    }

    /// Fisher scoring from the least-squares line, with each step halved until it gains.
    pub fn maximum(&self) -> Result<Law, FitError> {
        let mut law = self.least_squares();
        if law.shadowing_db < NO_SCATTER_DB {
            return Ok(law);
        }
        for _ in 0..MOST_STEPS {
            let score = self.score(&law, self.readings);
            let step = matrix::times(&self.covariance(&law)?, score);
            if matrix::dot(score, step).abs() < TOLERANCE * TOLERANCE {
                return Ok(law);
            }
            // A gain can be smaller than the rounding of a long sum.
            let so_far = self.logarithm(&law) - 1e-12 * self.readings.len() as f64;
            law = (0..MOST_HALVINGS)
                .map(|halvings| law.moved(step, 0.5f64.powi(halvings)))
                .find(|next| (so_far..f64::INFINITY).contains(&self.logarithm(next)))
                .ok_or(FitError::NoMaximum)?;
        }
        Err(FitError::NoMaximum)
    }
}
