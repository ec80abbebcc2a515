//! The search by simulation, on given positions.

use std::sync::Arc;

use m2m_results::Thresholds;
use m2m_simulation::{Settings, Simulation, Sites};
use m2m_system_model::{Mode, Scenario};

use crate::search::Search;
use crate::{DesignError, Goal, Ranking};

/// Two costs closer than this many standard errors of their difference cannot be told apart.
const TIE: f64 = 1.96;
/// Enough devices, over all trials, to place a minimum.
const SCOUTED_DEVICES: f64 = 8e5;

/// The best γ for each K, on given positions. Every design is run with the same seed, so their
/// differences carry less noise than their costs do. `tick` is called after each K.
///
/// K stops where even γ = 0.5 would leave the top tier without a device, on average.
pub fn optimize_on_sites(
    scenario: &Scenario,
    sites: &Arc<Sites>,
    goal: &Goal,
    (seed, trials): (u64, u64),
    tick: impl Fn(),
) -> Result<Ranking, DesignError> {
    let thresholds = goal.check()?;
    let scenario = sites.at_own_densities(scenario);
    let simulation = |scenario: &Scenario, thresholds: &Thresholds, modes: Vec<Mode>| {
        let mut settings = Settings::seeded(seed);
        settings.modes = modes;
        Simulation::on_sites(scenario, thresholds, &settings, Arc::clone(sites))
    };
    let devices = scenario.device_density() * sites.area_km2();
    // Near its minimum the cost hardly depends on γ, so large networks can find γ in few trials.
    // A constraint is judged on all of them, so that the search and the report agree.
    let scouting = trials.min((SCOUTED_DEVICES / devices) as u64).max(trials.div_ceil(5));
    let evaluate =
        |scenario: &Scenario, goal: &Goal| {
            let (thresholds, modes) = goal.needs()?;
            Ok(simulation(scenario, &thresholds, modes)?
                .results(if goal.constraints.is_empty() { scouting } else { trials })?)
        };
    let sparsest_tier = 1.0 / sites.area_km2();
    let search =
        Search { goal, grid_points: 8, tolerance: 0.03, sparsest_tier, evaluate: &evaluate };
    let most_stages = 1 + devices.log2() as usize;

    let (mut designs, mut runs) = (Vec::new(), Vec::new());
    for stages in 1..=goal.max_stages.min(most_stages) {
        designs.push(search.best(&scenario, stages, |scenario| {
            let simulation = simulation(scenario, &thresholds, vec![goal.mode])?;
            simulation.estimator().check_trials(trials)?;
            let tallies = simulation.run(0..trials, || ());
            let results = simulation.estimator().results(&tallies)?;
            runs.push((simulation, tallies));
            Ok(results)
        })?);
        tick();
    }
    let mut ranking = Ranking { goal: goal.clone(), designs };
    if let Some(winner) = ranking.winner().map(|winner| winner.scenario.stage_count() - 1) {
        let (best, best_tallies) = &runs[winner];
        for (index, (design, (run, tallies))) in ranking.designs.iter_mut().zip(&runs).enumerate() {
            let gap = run.estimator().difference(
                goal.cost_label(),
                tallies,
                best.estimator(),
                best_tallies,
            );
            let close = gap.is_some_and(|gap| gap.value <= TIE * gap.std_error.unwrap_or(0.0));
            design.tied = index != winner && design.unmet.is_empty() && (close || trials == 1);
        }
    }
    Ok(ranking)
}
