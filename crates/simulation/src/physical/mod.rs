//! The network in physical units: a link budget, shadowing, retries and batteries.
//!
//! Retries and the meta distribution depend on each link's own probability of success, and a few
//! slots would only estimate that. So this part plays none. Given the positions and the shadowing,
//! it computes the Laplace transform of the interference at each receiver, which gives the
//! probability itself.

mod association;
mod field;
mod outage;
mod round;
mod shadowing;
mod tally;
mod topology;
mod trial;

pub use self::field::FarField;
pub use self::trial::{DeviceOutcome, Trial};
