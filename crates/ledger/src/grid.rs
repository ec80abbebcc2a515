//! The scenarios on which a general statement is tried.

use anyhow::Result;
use m2m_numerics::linear_grid;
use m2m_system_model::{Key, Scenario};

use crate::sample::scenario;
use crate::{Finding, Verdict};

/// Scenarios for K from 2 to 8 and γ from 0.02 to 0.48, with and without a cap.
fn grid() -> Result<Vec<Scenario>> {
    let mut scenarios = Vec::new();
    for (stages, cap) in (2..=8).flat_map(|stages| [(stages, f64::INFINITY), (stages, 1.0)]) {
        for fraction in linear_grid(0.02, 0.48, 24) {
            scenarios.push(scenario(&[
                (Key::Stages, stages.into()),
                (Key::MaxPowerMw, cap),
                (Key::AggregatorFraction, fraction),
            ])?);
        }
    }
    Ok(scenarios)
}

/// Judges a statement by the number of scenarios of the grid that break it.
pub fn on_grid(holds: impl Fn(&Scenario) -> Result<bool>) -> Result<Finding> {
    let outcomes = grid()?.iter().map(holds).collect::<Result<Vec<_>>>()?;
    let broken = outcomes.iter().filter(|holds| !**holds).count();
    let text = format!(
        "{broken} of {} scenarios break it, over K from 2 to 8 and γ from 0.02 to 0.48, capped and not.",
        outcomes.len()
    );
    Ok(Finding::new(Verdict::of(broken == 0), broken as f64, text))
}
