//! The three parts of the energy of one stage.

use anyhow::{Context, Result};
use m2m_numerics::log_grid;
use m2m_plot::{Axis, Colour, Panel, Series, Style};
use m2m_single_stage::{energy_density, mean_transmit_power, pa_power};
use m2m_system_model::{Scenario, Stage};

use crate::product::Product;
use crate::study::{ENERGY, trace};

pub fn build() -> Result<Product> {
    let scenario = Scenario::default();
    let (radio, densities) = (scenario.transceiver(), log_grid(0.1, 500.0, 75));
    let part = |of: &dyn Fn(&Stage) -> Result<f64>| {
        trace(&densities, |density| {
            of(&Stage::alone(scenario.device_density() - density, density)
                .context("no such stage")?)
        })
    };
    let panel = Panel::new(
        Axis::log("Receivers per km², λ_{a}").between(0.1, 500.0),
        Axis::log(ENERGY).between(1e2, 1e8),
    )
    .with([
        Series::new(
            "total",
            Style::Solid,
            Colour::Ink,
            part(&|stage| Ok(energy_density(&scenario, stage)?))?,
        ),
        Series::new(
            "waiting",
            Style::Dashed,
            1,
            part(&|stage| {
                Ok(stage.receiver_density * stage.load().second_moment() * radio.idle_mw)
            })?,
        ),
        Series::new(
            "circuits",
            Style::Dotted,
            0,
            part(&|stage| Ok(stage.sender_density * radio.circuits_mw()))?,
        ),
        Series::new(
            "amplifiers",
            Style::Solid,
            2,
            part(&|stage| Ok(stage.receiver_density * pa_power(&scenario, stage)?))?,
        ),
    ]);
    let direct = scenario.direct().stage(1);
    let numbers = [
        ("circuits", radio.circuits_mw()),
        ("amplifier", mean_transmit_power(&scenario, &direct)? / radio.pa_efficiency),
        ("waiting", radio.idle_mw * direct.load().second_moment() / direct.mean_load()),
    ];
    Ok(Product::figure("The energy of one stage", "Default scenario.", [panel])
        .with_numbers(numbers))
}
