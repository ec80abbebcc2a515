//! The SIR and rate thresholds at which results are wanted.

use serde::{Deserialize, Serialize};

/// The most thresholds of one kind in one request.
pub const MAX_THRESHOLDS: usize = 1000;

/// Why a list of thresholds was refused.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ThresholdError {
    /// An SIR threshold is out of range.
    #[error("sir-db = {0}: must be a number from -300 to 300")]
    Sir(f64),
    /// A rate threshold is out of range.
    #[error("rate-bps = {0}: must be a number from 1e-9 to 1e15")]
    Rate(f64),
    /// A list is too long.
    #[error("{0} thresholds in one list: the limit is {MAX_THRESHOLDS}")]
    TooMany(usize),
}

/// Checked lists of thresholds, without repeats. Either may be empty.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Unchecked")]
pub struct Thresholds {
    sir_db: Vec<f64>,
    rate_bps: Vec<f64>,
}

#[derive(Deserialize)]
struct Unchecked {
    sir_db: Vec<f64>,
    rate_bps: Vec<f64>,
}

impl TryFrom<Unchecked> for Thresholds {
    type Error = ThresholdError;

    fn try_from(lists: Unchecked) -> Result<Self, ThresholdError> {
        Self::new(&lists.sir_db, &lists.rate_bps)
    }
}

impl Default for Thresholds {
    fn default() -> Self {
        Self { sir_db: vec![-10.0, 0.0, 10.0], rate_bps: vec![100.0, 1000.0] }
    }
}

impl Thresholds {
    /// Checks SIR thresholds in dB and rate thresholds in bit/s.
    pub fn new(sir_db: &[f64], rate_bps: &[f64]) -> Result<Self, ThresholdError> {
        let longest = sir_db.len().max(rate_bps.len());
        if longest > MAX_THRESHOLDS {
            return Err(ThresholdError::TooMany(longest));
        }
        if let Some(&db) = sir_db.iter().find(|db| !(-300.0..=300.0).contains(*db)) {
            return Err(ThresholdError::Sir(db));
        }
        if let Some(&rate) = rate_bps.iter().find(|rate| !(1e-9..=1e15).contains(*rate)) {
            return Err(ThresholdError::Rate(rate));
        }
        Ok(Self { sir_db: distinct(sir_db), rate_bps: distinct(rate_bps) })
    }

    /// The SIR thresholds, in dB.
    pub fn sir_db(&self) -> &[f64] {
        &self.sir_db
    }

    /// The rate thresholds, in bit/s.
    pub fn rate_bps(&self) -> &[f64] {
        &self.rate_bps
    }
}

fn distinct(values: &[f64]) -> Vec<f64> {
    let firsts = values.iter().enumerate().filter(|&(i, value)| !values[..i].contains(value));
    firsts.map(|(_, &value)| value).collect()
}
