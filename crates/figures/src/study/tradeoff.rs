//! The paper's figures of rate outage and energy.

use anyhow::Result;
use m2m_multi_stage::energy_with_outage;
use m2m_numerics::log_grid;
use m2m_plot::{Axis, Panel, Series, Style};
use m2m_rate::Network;
use m2m_system_model::{Mode, Scenario};

use super::{Curve, probability, rates, trace};

pub const TRIALS: u64 = 100;

/// Rate outage, and the energy when a stage carries only what kept up with the rate before it.
pub fn panels(cases: &[(&str, Scenario, Mode)]) -> Result<[Panel; 2]> {
    let (fine, coarse) = (log_grid(10.0, 1e5, 97), log_grid(10.0, 1e5, 13));
    let mut outage = Panel::new(Curve::Rate.axis(&fine), probability("Rate outage P(R ≤ ρ)"));
    let mut energy = Panel::new(Curve::Rate.axis(&fine), Axis::linear("Energy density (W/km²)"));
    for (colour, &(name, ref scenario, mode)) in cases.iter().enumerate() {
        let network = Network::new(scenario);
        let schedule = network.schedule(mode)?;
        let watts = |rate| {
            let coverage = schedule.stage_rate_coverage(rate)?;
            let of_stage = |number| {
                coverage.iter().find(|stage| stage.0 == number).map_or(1.0, |stage| stage.1)
            };
            anyhow::Ok(energy_with_outage(scenario, |stage| of_stage(stage.number))? / 1e3)
        };
        let lost =
            trace(&fine, |rate| schedule.rate_coverage(rate).map(|coverage| 1.0 - coverage))?;
        let simulated = Curve::Rate.simulate(scenario, &[mode], &coarse[1..12], TRIALS)?.concat();
        let simulated = simulated.iter().map(|point| (point.x, 1.0 - point.y, point.std_error));
        outage = outage.with([
            Series::new(format!("{name}, analysis"), Style::Solid, colour, lost).listed_as(name),
            Series::new(format!("{name}, simulation"), Style::Markers, colour, simulated)
                .unlisted(),
        ]);
        energy =
            energy.with([Series::new(name, Style::Solid, colour, trace(&fine, watts)?).unlisted()]);
    }
    Ok([outage.with(rates::keys()), energy])
}
