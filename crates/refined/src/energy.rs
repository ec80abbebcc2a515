//! Energy, with every payload charged on every hop that it takes.

use m2m_numerics::Result;
use m2m_single_stage::mean_transmit_power;
use m2m_system_model::{Reporting, Scenario, Stage};

use crate::link::StageLink;
use crate::load::{siblings, siblings_of_relay};

/// What one payload costs on one hop, in mW.
pub struct HopCost {
    /// Without the wait for its siblings.
    alone: f64,
    /// That wait, for the sender's own payload.
    own_wait: f64,
    /// The same, for a payload that it relays.
    relayed_wait: f64,
}

/// How payloads fare on one hop.
#[derive(Clone, Copy)]
pub struct Passage {
    /// The coverage of the senders' own payloads.
    pub own: f64,
    /// The coverage of those that they relay.
    pub relayed: f64,
    /// The share by which the survivors have more siblings on the next hop.
    pub survivors_excess: f64,
}

impl Passage {
    pub const LOSSLESS: Self = Self { own: 1.0, relayed: 1.0, survivors_excess: 0.0 };
}

impl HopCost {
    fn new(scenario: &Scenario, stage: &Stage) -> Result<Self> {
        let radio = scenario.transceiver();
        let equivalent = StageLink::new(scenario, stage)?.equivalent;
        let amplifier = mean_transmit_power(&equivalent, stage)? / radio.pa_efficiency;
        let waiting_mw =
            if scenario.reporting() == Reporting::Spread { 0.0 } else { radio.idle_mw };
        Ok(Self {
            alone: radio.circuits_mw() + amplifier + radio.idle_mw,
            own_wait: waiting_mw * siblings(stage),
            relayed_wait: waiting_mw * siblings_of_relay(stage)?,
        })
    }

    pub fn of_stages(scenario: &Scenario) -> Result<Vec<Self>> {
        scenario.stages().map(|stage| Self::new(scenario, &stage)).collect()
    }
}

/// Energy by stage, and the payloads that reach a base station, both per km².
pub fn follow_payloads(
    scenario: &Scenario,
    costs: &[HopCost],
    passages: &[Passage],
) -> (Vec<f64>, f64) {
    let (mut energies, mut volume, mut payloads, mut excess) = (Vec::new(), 0.0, 0.0, 0.0);
    for ((stage, cost), passage) in scenario.stages().zip(costs).zip(passages) {
        let share = if stage.number == 1 { 1.0 } else { scenario.forwarded_share() };
        let own = stage.sender_density * (cost.alone + cost.own_wait);
        let relayed = volume * (cost.alone + cost.relayed_wait * (1.0 + excess));
        energies.push(share * (own + relayed));
        volume = share * (passage.own * stage.sender_density + passage.relayed * volume);
        payloads = passage.own * stage.sender_density + passage.relayed * payloads;
        excess = passage.survivors_excess;
    }
    (energies, payloads)
}

/// The energy density when nothing is lost, in mW/km² over the airtime of one payload.
/// It holds for the scenarios that [`check`](crate::check) accepts.
pub fn energy_density(scenario: &Scenario) -> Result<f64> {
    let lossless = vec![Passage::LOSSLESS; scenario.stage_count()];
    Ok(follow_payloads(scenario, &HopCost::of_stages(scenario)?, &lossless).0.iter().sum())
}
