//! Theorem 1 and Lemma 1 against the reach.

use std::f64::consts::PI;

use anyhow::Result;
use m2m_numerics::log_grid;
use m2m_plot::{Axis, Colour, Panel, Series, Style};
use m2m_single_stage::{pa_power, received_power};
use m2m_system_model::{Key, Scenario, Stage};

use crate::product::Product;
use crate::study::{probability, trace};

pub fn build() -> Result<Product> {
    let (uncapped, reaches) = (Scenario::default().direct(), log_grid(0.03, 30.0, 91));
    let (stage, control) = (uncapped.stage(1), uncapped.power_control());
    let share_kept = |power: fn(&Scenario, &Stage) -> m2m_numerics::Result<f64>| {
        trace(&reaches, |reach| {
            let critical_km = (reach / (PI * stage.receiver_density)).sqrt();
            let capped = uncapped.with(Key::MaxPowerMw, control.transmit_mw(critical_km))?;
            anyhow::Ok(power(&capped, &stage)? / power(&uncapped, &stage)?)
        })
    };
    let panel = Panel::new(
        Axis::log("Reach u").between(0.03, 30.0),
        probability("Share of the value without a cap"),
    )
    .with([
        Series::new("received (Lemma 1)", Style::Solid, 1, share_kept(received_power)?),
        Series::new("radiated (Theorem 1)", Style::Solid, 0, share_kept(pa_power)?),
        Series::new(
            "links not capped",
            Style::Dotted,
            Colour::Ink,
            reaches.iter().map(|&reach| (reach, -(-reach).exp_m1())),
        ),
    ]);
    Ok(Product::figure("What a cap saves and costs", "α = 4; no other parameter matters.", [panel]))
}
