//! The search by analysis.

use m2m_results::{ModelError, Results, Thresholds};
use m2m_system_model::{Key, Mode, Scenario};
use rayon::prelude::*;

use crate::search::Search;
use crate::{Constraint, Design, DesignError, Goal, Model, Objective, Ranking, Stop};

/// No results for a design whose traffic is too heavy for the model, so that it ranks last.
fn analyze(
    model: Model,
    scenario: &Scenario,
    thresholds: &Thresholds,
    modes: &[Mode],
) -> Result<Results, DesignError> {
    match model.analyze(scenario, thresholds, modes) {
        Err(ModelError::NeedsSimulation { key: Key::ReportIntervalS, .. }) => {
            Ok(Results::default())
        }
        results => Ok(results?),
    }
}

/// The best γ for each K. The scenario's own K and γ are ignored.
///
/// Designs whose traffic is too heavy for the model are passed over, unless all are.
pub fn optimize(scenario: &Scenario, model: Model, goal: &Goal) -> Result<Ranking, DesignError> {
    let thresholds = goal.check()?;
    model.check(scenario)?;
    let scenario = &goal.prepare(scenario)?;
    let counts_losses = goal.objective != Objective::EnergyDensity
        || goal.constraints.iter().any(|bound| matches!(bound, Constraint::MinDelivery(_)));
    if model == Model::Paper && counts_losses {
        let message = "the paper's model does not count delivered bits; use the refined model";
        return Err(DesignError::Goal(message.into()));
    }
    let evaluate = |scenario: &Scenario, goal: &Goal| {
        let (thresholds, modes) = goal.needs(scenario)?;
        analyze(model, scenario, &thresholds, &modes)
    };
    let sparsest_tier = scenario.base_station_density().min(scenario.device_density()) / 100.0;
    let search =
        Search { goal, grid_points: 32, tolerance: 1e-6, sparsest_tier, evaluate: &evaluate };
    let report = |scenario: &Scenario| analyze(model, scenario, &thresholds, &[goal.mode]);
    let stages = (1..goal.max_stages + 1).into_par_iter().with_max_len(1);
    let mut designs: Vec<Design> =
        stages.map(|stages| search.best(scenario, stages, report)).collect::<Result<_, _>>()?;
    if designs.iter().all(|design| design.stop == Stop::Refused) {
        // This fails, with the model's own reason.
        model.analyze(&designs[0].scenario, &thresholds, &[goal.mode])?;
    }
    let omissions = model.omissions(scenario, &[goal.mode]);
    for design in &mut designs {
        // They concern rows that a ranking does not show.
        design.results.notices.retain(|notice| !omissions.contains(notice));
    }
    Ok(Ranking { goal: goal.clone(), designs })
}
