//! Section II of the paper: the network that every other crate studies.
//!
//! A [`Scenario`] is a checked set of parameters. It yields the [`Stage`]s of the hierarchy, the
//! [`PowerControl`] rule and the [`Transceiver`] powers. With physical keys it
//! also has a link budget, its [`Propagation`], and a battery, its [`DeviceEnergy`]. Distances are
//! in km and powers in mW.
//!
//! ```
//! use m2m_system_model::{Key, Scenario};
//!
//! let scenario = Scenario::default().with(Key::Stages, 2.0)?;
//! assert_eq!(scenario.stage(1).mean_load(), 9.0);
//! assert!(scenario.with(Key::PathLossExponent, 2.0).is_err());
//! # Ok::<(), m2m_system_model::ScenarioError>(())
//! ```

mod energy;
mod hierarchy;
mod key;
mod load;
mod mode;
mod preset;
mod propagation;
mod radio;
mod scenario;
mod text;
mod tree;

pub use energy::{DeviceEnergy, Reporting, Retried, Spending};
pub use hierarchy::Stage;
pub use key::{Key, MAX_STAGES, Origin};
pub use load::{CELL_AREA_SHAPE, COVERING_AREA, LoadLaw};
pub use mode::Mode;
pub use preset::Preset;
pub use propagation::{PathLoss, Propagation, Receiver};
pub use radio::{PowerControl, Transceiver};
pub use scenario::{Scenario, ScenarioError};
pub use tree::{Parent, Tree, TreeError};

/// The power ratio that a level in decibels stands for.
pub fn from_db(db: f64) -> f64 {
    10f64.powf(db / 10.0)
}
