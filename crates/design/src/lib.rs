//! The search over K and γ together, by analysis or by simulation.
//!
//! ```
//! use m2m_design::{Goal, Model, optimize};
//! use m2m_system_model::Scenario;
//!
//! let ranking = optimize(&Scenario::default(), Model::Refined, &Goal::default())?;
//! assert_eq!(ranking.winner().unwrap().scenario.stage_count(), 2);
//! # Ok::<(), m2m_design::DesignError>(())
//! ```

mod analytic;
mod goal;
mod model;
mod ranking;
mod search;
mod simulated;

pub use analytic::optimize;
pub use goal::{Constraint, Goal, Objective};
pub use model::Model;
pub use ranking::{Design, Ranking, Stop};
pub use simulated::{optimize_by_simulation, optimize_on_sites, searched_area_km2};

/// Why a search was refused, or failed.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum DesignError {
    /// The goal makes no sense.
    #[error("{0}")]
    Goal(String),
    /// A threshold is out of range.
    #[error(transparent)]
    Threshold(#[from] m2m_results::ThresholdError),
    /// A design is not a valid scenario.
    #[error(transparent)]
    Scenario(#[from] m2m_system_model::ScenarioError),
    /// The model has no results for a design.
    #[error(transparent)]
    Model(#[from] m2m_results::ModelError),
    /// A design cannot be simulated.
    #[error(transparent)]
    Simulation(#[from] m2m_simulation::SimulationError),
}
