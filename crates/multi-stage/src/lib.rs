//! Section IV of the paper: the energy of K stages, and the γ that minimises it.
//!
//! As in the paper, only the leaves' payloads are charged; `m2m-refined` charges them all.
//!
//! ```
//! use m2m_multi_stage::{direct_energy, energy_upper_bound};
//! use m2m_system_model::Scenario;
//!
//! let scenario = Scenario::default();
//! assert!(energy_upper_bound(&scenario)? < direct_energy(&scenario)? / 6.0);
//! # Ok::<(), m2m_numerics::NotConverged>(())
//! ```

mod energy;
mod optimum;

pub use energy::{
    direct_energy, energy_upper_bound, energy_with_outage, last_stage_fraction, relative_airtime,
    stage_energy,
};
pub use optimum::{Optimum, fraction_grid, optimal_fraction};
