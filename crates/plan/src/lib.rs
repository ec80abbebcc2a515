//! Chooses which devices aggregate, and who sends to whom.
//!
//! A first tree is grown from the base stations, and simulated annealing improves it. Effort is
//! counted in moves, so the seed alone fixes the plan.

mod anneal;
mod approaches;
mod check;
mod cover;
mod field;
mod forest;
mod grow;
mod limits;
mod matching;
mod moves;
mod outcome;
mod planner;
mod problem;
mod radio;
mod random;
mod reasons;
mod regions;
mod search;
mod siting;
mod space;
mod strain;

pub use outcome::{Forecast, Plan, PlanError, Reason, Score, WhatIf};
pub use problem::{Aggregation, Device, Limits, Objective, Problem};

use planner::Planner;
use radio::Radio;

/// The best plan that the search finds. `progress` is called with the share of the work done.
pub fn plan(problem: &Problem, progress: &(dyn Fn(f64) + Sync)) -> Result<Plan, PlanError> {
    check::check(problem)?;
    Planner::new(problem, &Radio::new(problem)).plan(progress)
}

/// What one more hop, or one more base station, would gain over a plan of this problem.
pub fn what_if(problem: &Problem, plan: &Plan) -> Result<WhatIf, PlanError> {
    check::check(problem)?;
    Planner::new(problem, &Radio::new(problem)).what_if(plan)
}
