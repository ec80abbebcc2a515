//! Rate outage and energy, from the paper's equations.

use anyhow::Result;
use m2m_multi_stage::energy_with_outage;
use m2m_plot::{Axis, Panel, Series, Style};
use m2m_rate::Network;
use m2m_system_model::{Mode, Scenario};

use super::rates::{self, Rates};
use super::{Curve, probability, trace};

pub const TRIALS: u64 = 200;

/// Rate outage, and the energy when a stage carries only what kept up with the rate before it.
pub fn panels(cases: &[(&str, Scenario, Mode)]) -> Result<[Panel; 2]> {
    let rates = Rates::between(10.0, 1e5);
    let fine = &rates.fine;
    let mut outage = Panel::new(Curve::Rate.axis(fine), probability("Rate outage P(R ≤ ρ)"));
    let mut energy = Panel::new(Curve::Rate.axis(fine), Axis::linear("Energy density (W/km²)"));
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
        let mut series = rates.coverage(scenario, mode, TRIALS)?.series(name, colour);
        for point in series.iter_mut().flat_map(|series| &mut series.points) {
            point.y = 1.0 - point.y;
        }
        outage = outage.with(series);
        energy =
            energy.with([Series::new(name, Style::Solid, colour, trace(fine, watts)?).unlisted()]);
    }
    Ok([outage.with(rates::keys()), energy])
}
