//! Energy, with every payload charged on every hop that it takes.

use m2m_numerics::Result;
use m2m_single_stage::mean_transmit_power;
use m2m_system_model::{Scenario, Stage};

use crate::load::{siblings, siblings_of_relay};

/// What one payload costs on one hop, in mW.
pub struct HopCost {
    /// For the sender's own payload.
    own: f64,
    /// For a payload that it relays.
    relayed: f64,
}

impl HopCost {
    fn new(scenario: &Scenario, stage: &Stage) -> Result<Self> {
        let radio = scenario.transceiver();
        let alone =
            radio.circuits_mw() + mean_transmit_power(scenario, stage)? / radio.pa_efficiency;
        let with = |siblings: f64| alone + radio.idle_mw * (1.0 + siblings);
        Ok(Self { own: with(siblings(stage)), relayed: with(siblings_of_relay(stage)?) })
    }

    pub fn of_stages(scenario: &Scenario) -> Result<Vec<Self>> {
        scenario.stages().map(|stage| Self::new(scenario, &stage)).collect()
    }
}

/// Energy by stage, and the payloads that reach a base station, both per km².
pub fn follow_payloads(
    scenario: &Scenario,
    costs: &[HopCost],
    coverage: &[f64],
) -> (Vec<f64>, f64) {
    let (mut energies, mut volume, mut payloads) = (Vec::new(), 0.0, 0.0);
    for ((stage, cost), coverage) in scenario.stages().zip(costs).zip(coverage) {
        let share = if stage.number == 1 { 1.0 } else { scenario.forwarded_share() };
        energies.push(share * (stage.sender_density * cost.own + volume * cost.relayed));
        volume = coverage * share * (stage.sender_density + volume);
        payloads = coverage * (stage.sender_density + payloads);
    }
    (energies, payloads)
}

/// The energy density when nothing is lost, in mW/km² over the airtime of one payload.
pub fn energy_density(scenario: &Scenario) -> Result<f64> {
    let lossless = vec![1.0; scenario.stage_count()];
    Ok(follow_payloads(scenario, &HopCost::of_stages(scenario)?, &lossless).0.iter().sum())
}
