//! The energy of one stage, and the aggregator density that minimises it.

use m2m_numerics::{Minimum, NotConverged, Result, log_grid, scan_minima};
use m2m_system_model::{Scenario, Stage};

use crate::pa_power;

/// Definition 1: the mean energy of a cell whose senders have one payload each.
pub fn cell_energy(scenario: &Scenario, stage: &Stage) -> Result<f64> {
    let (radio, load) = (scenario.transceiver(), stage.load());
    let receiving = load.mean() * radio.receive_path_mw();
    let waiting = load.second_moment() * radio.idle_mw;
    let sending = load.mean() * radio.transmit_mw + pa_power(scenario, stage)?;
    Ok(receiving + waiting + sending)
}

/// Definition 2: the same energy per km².
pub fn energy_density(scenario: &Scenario, stage: &Stage) -> Result<f64> {
    Ok(stage.receiver_density * cell_energy(scenario, stage)?)
}

/// The aggregator density, up to half the devices, at which the hop from the other devices to the
/// aggregators costs least.
///
/// Every term of that cost falls as aggregators are added, so the minimum is at the edge: only the
/// onward hop, which Section IV adds, makes aggregators costly.
pub fn best_aggregator_density(scenario: &Scenario) -> Result<Minimum> {
    let failure = NotConverged("the search for the aggregator density");
    let devices = scenario.device_density();
    let energy = |aggregators: f64| {
        energy_density(scenario, &Stage::alone(devices - aggregators, aggregators).ok_or(failure)?)
    };
    let minima = scan_minima(energy, &log_grid(devices * 1e-6, devices / 2.0, 100))?;
    minima.into_iter().min_by(|a, b| a.value.total_cmp(&b.value)).ok_or(failure)
}
