//! One round of reports, stage by stage: what arrives, and what each device spends.

use m2m_results::ModelError;
use m2m_system_model::{CELL_AREA_SHAPE, DeviceEnergy, Reporting, Scenario, Spending, Stage};

use crate::load::{siblings, siblings_of_relay};
use crate::packets::{Links, Turnover};
use crate::scope;

/// The means over one stage's senders.
pub struct StageRound {
    pub stage: Stage,
    /// The chance that one attempt succeeds.
    pub coverage: f64,
    /// What a sender spends, in mJ.
    pub spending: Spending,
    /// A sender's time on the air, over all its attempts.
    pub on_air_s: f64,
}

pub struct Round {
    pub device: DeviceEnergy,
    pub stages: Vec<StageRound>,
    /// The payloads that reach a base station, per km².
    pub delivered: f64,
    /// What devices and base stations spend, in mJ per km².
    pub energy_mj: f64,
}

impl Round {
    pub fn new(scenario: &Scenario, network: &[Links], threshold: f64) -> Result<Self, ModelError> {
        let round = Self::with(scenario, network, threshold, Turnover::Redrawn)?;
        if round.device.reporting == Reporting::Together && round.device.attempts > 1 {
            let worst = Self::with(scenario, network, threshold, Turnover::Fixed)?;
            scope::check_retries((round.delivered - worst.delivered) / scenario.device_density())?;
        }
        Ok(round)
    }

    fn with(
        scenario: &Scenario,
        network: &[Links],
        threshold: f64,
        turnover: Turnover,
    ) -> Result<Self, ModelError> {
        let (device, mut stages) = (scenario.device_energy(threshold), Vec::new());
        // Per km²: the payloads that arrive, their size after compression, and the airtime heard.
        let (mut delivered, mut volume, mut heard_s, mut energy_mj) = (0.0, 0.0, 0.0, 0.0);
        for links in network {
            let (stage, senders) = (links.stage, links.stage.sender_density);
            let share = if stage.number == 1 { 1.0 } else { scenario.forwarded_share() };
            let payloads = share * (1.0 + volume / senders);
            let airtime_s = device.airtime_s(payloads);
            let outcomes = links.outcomes(threshold, &device, airtime_s, turnover)?;
            let on_air_s = airtime_s * links.mean(&outcomes, |outcome| outcome.attempts);
            if device.reporting == Reporting::Spread {
                scope::check_traffic(stage.mean_load() * on_air_s / device.interval_s)?;
            }

            // The relayed part of a packet waits for fewer siblings, and a long link for more.
            let relayed = 1.0 - device.airtime_s(share) / airtime_s;
            let others = (1.0 - relayed) * siblings(&stage) + relayed * siblings_of_relay(&stage)?;
            let mut spending = device.reception(heard_s / senders);
            for (link, outcome) in links.nodes.iter().zip(&outcomes) {
                let load = 1.0 + others * (CELL_AREA_SHAPE + link.length) / (CELL_AREA_SHAPE + 1.0);
                let attempt = device.attempt(airtime_s, link.radiated_mw, load);
                spending = spending + attempt.times(link.weight * outcome.attempts);
            }

            let success = links.mean(&outcomes, |outcome| outcome.success).min(1.0);
            delivered = success * (senders + delivered);
            volume = success * senders * payloads;
            heard_s = senders * on_air_s;
            energy_mj += senders * spending.total();
            let coverage = links.mean(&outcomes, |outcome| outcome.coverage).min(1.0);
            stages.push(StageRound { stage, coverage, spending, on_air_s });
        }
        energy_mj += device.reception(heard_s).total();
        Ok(Self { device, stages, delivered, energy_mj })
    }

    /// The battery over the mean power of these stages' senders.
    pub fn battery_years(&self, stages: &[StageRound]) -> Option<f64> {
        let senders: f64 = stages.iter().map(|round| round.stage.sender_density).sum();
        let power = |round: &StageRound| {
            round.stage.sender_density / senders * self.device.mean_power(round.spending).total()
        };
        self.device.battery_years(stages.iter().map(power).sum())
    }
}
