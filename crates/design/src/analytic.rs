//! The search by analysis.

use m2m_system_model::Scenario;
use rayon::prelude::*;

use crate::search::Search;
use crate::{DesignError, Goal, Model, Objective, Ranking};

/// The best γ for each K. The scenario's own K and γ are ignored.
pub fn optimize(scenario: &Scenario, model: Model, goal: &Goal) -> Result<Ranking, DesignError> {
    let thresholds = goal.check()?;
    model.check(scenario)?;
    if model == Model::Paper && goal.objective == Objective::EnergyPerBit {
        let message = "the paper's model does not count delivered bits; use the refined model";
        return Err(DesignError::Goal(message.into()));
    }
    let evaluate = |scenario: &Scenario, goal: &Goal| {
        let (thresholds, modes) = goal.needs()?;
        Ok(model.analyze(scenario, &thresholds, &modes)?)
    };
    let sparsest_tier = scenario.base_station_density().min(scenario.device_density()) / 100.0;
    let search =
        Search { goal, grid_points: 32, tolerance: 1e-6, sparsest_tier, evaluate: &evaluate };
    let report = |scenario: &Scenario| Ok(model.analyze(scenario, &thresholds, &[goal.mode])?);
    let stages = (1..goal.max_stages + 1).into_par_iter().with_max_len(1);
    let designs =
        stages.map(|stages| search.best(scenario, stages, report)).collect::<Result<_, _>>()?;
    Ok(Ranking { goal: goal.clone(), designs })
}
