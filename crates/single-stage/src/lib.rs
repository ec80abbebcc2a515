//! Section III of the paper: the power and energy of one stage.
//!
//! Energies are given over the airtime of one payload, so their unit is the mW.
//!
//! ```
//! use m2m_system_model::Scenario;
//!
//! // Uncapped, at α = 4, a link radiates 2 P̄_T / (π λ_a)² on average.
//! let scenario = Scenario::default();
//! let radiated = m2m_single_stage::mean_transmit_power(&scenario, &scenario.stage(3))?;
//! assert!((radiated - 200.0 / std::f64::consts::PI.powi(2)).abs() < 1e-9);
//! # Ok::<(), m2m_numerics::NotConverged>(())
//! ```

mod energy;
mod power;

pub use energy::{best_aggregator_density, cell_energy, energy_density};
pub use power::{mean_load_within, mean_transmit_power, pa_power, received_power};
