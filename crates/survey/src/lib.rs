//! The log-distance law of path loss, fitted to a survey of received levels.
//!
//! A level in dBm is taken to be normal about a straight line in the logarithm of the distance.
//! [`fit`] maximises the likelihood, which is least squares unless the receiver has a floor.
//!
//! ```
//! use m2m_survey::{Assumptions, Reading, fit};
//!
//! let readings = [(0.1, -71.0), (0.1, -69.0), (1.0, -101.0), (1.0, -99.0), (10.0, -130.0)]
//!     .map(|(distance_km, level_dbm)| Reading { distance_km, level_dbm });
//! let law = fit(&readings, &Assumptions::default())?;
//! assert!((law.exponent.value - 3.0).abs() < 1e-9);
//! # Ok::<(), m2m_survey::FitError>(())
//! ```

mod intervals;
mod likelihood;
mod matrix;

use likelihood::Likelihood;

/// One packet that was heard.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Reading {
    /// The length of its link.
    pub distance_km: f64,
    /// The power at which it arrived.
    pub level_dbm: f64,
}

/// What is known beforehand.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Assumptions {
    /// The level from which every packet is heard. Weaker readings are left out.
    pub floor_dbm: Option<f64>,
    /// A path-loss exponent to hold fixed.
    pub exponent: Option<f64>,
}

/// A fitted value with its 95% confidence interval.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    /// The value.
    pub value: f64,
    /// The lower end of the interval.
    pub low: f64,
    /// Its upper end.
    pub high: f64,
}

/// The law that fits a survey.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fit {
    /// The median level at 1 km.
    pub level_at_1km_dbm: Estimate,
    /// α: the level falls by 10 α dB in a decade of distance.
    pub exponent: Estimate,
    /// The standard deviation of the levels about their median.
    pub shadowing_db: Estimate,
    /// The number of readings used.
    pub readings: usize,
    /// The number of different distances among them.
    pub distances: usize,
}

impl Fit {
    /// The median level at a distance, packets that are not heard included.
    pub fn level_dbm(&self, distance_km: f64) -> f64 {
        self.level_at_1km_dbm.value - 10.0 * self.exponent.value * distance_km.log10()
    }
}

/// Why a survey cannot be fitted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FitError {
    /// A number is out of range.
    #[error("every number must be finite, and every distance above 0")]
    BadNumber,
    /// There are not more readings than the line has parameters.
    #[error("a fit needs at least 3 readings, and there are {0}")]
    TooFewReadings(usize),
    /// The slope is not determined.
    #[error("all the readings are at one distance, so they show no slope")]
    OneDistance,
    /// The likelihood has no maximum.
    #[error("the levels crowd against the floor, so they do not show where their median lies")]
    NoMaximum,
}

/// Fits the level at 1 km, the path-loss exponent and the shadowing.
pub fn fit(readings: &[Reading], assumptions: &Assumptions) -> Result<Fit, FitError> {
    let Assumptions { floor_dbm, exponent } = *assumptions;
    let numbers = readings.iter().flat_map(|reading| [reading.distance_km.ln(), reading.level_dbm]);
    if !numbers.chain(floor_dbm).chain(exponent).all(f64::is_finite) {
        return Err(FitError::BadNumber);
    }
    let mut heard = readings.to_vec();
    heard.retain(|reading| floor_dbm.is_none_or(|floor| reading.level_dbm >= floor));
    heard.sort_by(|a, b| a.distance_km.total_cmp(&b.distance_km));
    match &heard[..] {
        [nearest, _, .., farthest] => {
            if exponent.is_none() && farthest.distance_km < nearest.distance_km * (1.0 + 1e-6) {
                return Err(FitError::OneDistance);
            }
        }
        _ => return Err(FitError::TooFewReadings(heard.len())),
    }
    let likelihood = Likelihood { readings: &heard, assumptions: *assumptions };
    intervals::around(&likelihood, likelihood.maximum()?)
}
