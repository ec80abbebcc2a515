//! Chooses which devices aggregate, and who sends to whom.

mod outcome;
mod problem;

pub use outcome::{Forecast, Plan, PlanError, Reason, Score, WhatIf};
pub use problem::{Aggregation, Device, Limits, Objective, Problem};

/// The best plan that the search finds. `progress` is called with the share of the work done.
pub fn plan(_problem: &Problem, _progress: &(dyn Fn(f64) + Sync)) -> Result<Plan, PlanError> {
    Err(PlanError("there is no search yet".into()))
}

/// What one more hop, or one more base station, would gain over a plan of this problem.
pub fn what_if(_problem: &Problem, _plan: &Plan) -> Result<WhatIf, PlanError> {
    Err(PlanError("there is no search yet".into()))
}
