//! Coverage in a generated town.

use std::sync::Arc;

use anyhow::{Context, Result};
use m2m_results::Thresholds;
use m2m_simulation::{Settings, Simulation, Sites};
use m2m_system_model::{Key, Mode};

use crate::product::Product;
use crate::study::{SEED, describe, scenario};
use crate::{coverage_map, street_grid};

const TRIALS: u64 = 200;

pub fn build() -> Result<Product> {
    let (meters, gateways) = street_grid();
    let scenario = scenario(&[
        (Key::Stages, 2.0),
        (Key::AggregatorFraction, 0.06),
        (Key::MaxPowerMw, 1.0),
        (Key::SnrDb, 10.0),
    ])?;
    let sites = Sites::new(
        Some(&meters),
        Some(&gateways),
        &[[0.0, 0.0], [3.0, 0.0], [3.0, 2.0], [0.0, 2.0]],
    )?;
    let settings = Settings::seeded(SEED).in_mode(Mode::Sequential);
    let simulation =
        Simulation::on_sites(&scenario, &Thresholds::default(), &settings, Arc::new(sites))?;
    let coverage = simulation.device_coverage(TRIALS, || ()).context("no devices")?;
    let chart = coverage_map(
        "Generated street grid: SIR coverage at −10 dB",
        &meters,
        &coverage,
        &gateways,
    );
    let parameters =
        format!("{}, on generated positions. {TRIALS} trials, seed {SEED}.", describe(&scenario));
    Ok(Product::figure(&chart.title, parameters, chart.panels))
}
