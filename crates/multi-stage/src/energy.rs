//! Energy per km², summed over the stages.

use m2m_numerics::Result;
use m2m_system_model::{Scenario, Stage};

/// t̄_tx(k): how many payloads a sender of this stage holds, on average.
pub fn relative_airtime(scenario: &Scenario, stage: &Stage) -> f64 {
    scenario.tier_density(0) / stage.sender_density
}

/// c_k of Proposition 1: the energy density of one stage when nothing is lost.
pub fn stage_energy(scenario: &Scenario, stage: &Stage) -> Result<f64> {
    Ok(relative_airtime(scenario, stage) * m2m_single_stage::energy_density(scenario, stage)?)
}

/// The energy density when a stage carries only what the stages before it delivered.
/// `coverage` gives each stage's probability of success.
pub fn energy_with_outage(scenario: &Scenario, coverage: impl Fn(&Stage) -> f64) -> Result<f64> {
    let (mut total, mut surviving) = (0.0, 1.0);
    for stage in scenario.stages() {
        total += surviving * stage_energy(scenario, &stage)?;
        surviving *= coverage(&stage);
    }
    Ok(total)
}

/// The upper bound of Section IV-A: the energy density when nothing is lost.
pub fn energy_upper_bound(scenario: &Scenario) -> Result<f64> {
    energy_with_outage(scenario, |_| 1.0)
}

/// The energy density when every device sends straight to a base station.
pub fn direct_energy(scenario: &Scenario) -> Result<f64> {
    energy_upper_bound(&scenario.direct())
}

/// Remark 1: the share of the last stage's nodes that receive.
pub fn last_stage_fraction(scenario: &Scenario) -> f64 {
    1.0 / (1.0 + scenario.stage(scenario.stage_count()).mean_load())
}
