//! Section V of the paper: interference, SIR coverage and the bounds on the number of stages.
//!
//! Thresholds here are power ratios, not decibels.
//!
//! ```
//! use m2m_coverage::StageField;
//! use m2m_system_model::Scenario;
//!
//! // Uncapped, at α = 4 and 0 dB, coverage is e^(−π/4).
//! let scenario = Scenario::default();
//! let coverage = StageField::new(&scenario, &scenario.stage(1)).coverage(1.0)?;
//! assert!((coverage - (-std::f64::consts::FRAC_PI_4).exp()).abs() < 1e-12);
//! # Ok::<(), m2m_numerics::NotConverged>(())
//! ```

mod field;
mod hops;
mod kernel;

pub use field::{StageField, uncapped_coverage};
pub use hops::{
    jensen_stage_bound, mean_connection_length, mean_inverse_load, stage_lower_bound,
    stage_upper_bound,
};
pub use kernel::Kernel;
