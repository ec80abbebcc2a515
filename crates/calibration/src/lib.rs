//! Measures the refined model's constants on one set of simulated networks, and supplies another
//! set to judge it on.
//!
//! ```
//! use m2m_calibration::Survey;
//!
//! let (fitted, held_out) = (Survey::Calibration.cases(), Survey::HeldOut.cases());
//! assert!(held_out.iter().all(|a| fitted.iter().all(|b| a.scenario != b.scenario)));
//! ```

mod fit;
mod radios;
mod survey;

pub use fit::fit;
pub use survey::{Case, Survey};
