//! Section VI of the paper: SIR and rate coverage in the three modes, and the delay.
//!
//! ```
//! use m2m_rate::Network;
//! use m2m_system_model::{Mode, Scenario};
//!
//! let network = Network::new(&Scenario::default());
//! let sequential = network.schedule(Mode::Sequential)?.rate_coverage(1000.0)?;
//! let full_duplex = network.schedule(Mode::FullDuplex)?.rate_coverage(1000.0)?;
//! assert!(sequential > 0.5 && full_duplex < 0.1);
//! # Ok::<(), m2m_numerics::NotConverged>(())
//! ```

mod hop;
mod load;
mod schedule;

pub use load::load_pmf;
pub use schedule::{Network, Schedule};
