//! One stage's link budget, in the paper's terms.

use std::f64::consts::PI;

use m2m_numerics::{NotConverged, Result};
use m2m_single_stage::{pa_power, received_power};
use m2m_system_model::{Key, Scenario, Stage, from_db};

/// A fixed power is power control that reaches its cap on all but this share of the links.
const FIXED_POWER_REACH: f64 = 1e-5;

/// What the paper's formulas need to know of a stage that has its own law of path loss.
pub struct StageLink {
    /// A scenario without shadowing, in which this stage's senders radiate the same powers.
    pub equivalent: Scenario,
    /// Noise over the mean power at which an uncapped link arrives.
    pub noise: f64,
    /// The real received power over the equivalent's. `None` at a fixed power, where the nearest
    /// senders make the mean infinite.
    received_scale: Option<f64>,
}

impl StageLink {
    pub fn new(scenario: &Scenario, stage: &Stage) -> Result<Self> {
        if !scenario.is_physical() {
            let noise = scenario.noise_to_signal();
            return Ok(Self { equivalent: *scenario, noise, received_scale: Some(1.0) });
        }
        let (propagation, receiver) = (scenario.propagation(), scenario.receiver_of(stage.number));
        let law = propagation.law(receiver);
        // Receivers that seem denser are as good as links that are shorter.
        let loss_db = |km: f64| law.loss_db(km / propagation.density_gain(receiver).sqrt());
        let is_controlled = propagation.target_dbm.is_finite();
        let target_dbm = if is_controlled {
            propagation.target_dbm
        } else {
            let shortest_km = (FIXED_POWER_REACH / (PI * stage.receiver_density)).sqrt();
            propagation.max_power_dbm - loss_db(shortest_km)
        };
        let equivalent = scenario.with_all(&[
            (Key::PathLossExponent, law.exponent),
            (Key::PowerAt1KmMw, from_db(target_dbm + loss_db(1.0))),
        ]);
        Ok(Self {
            equivalent: equivalent.map_err(|_| NotConverged("the link budget"))?,
            noise: from_db(propagation.noise_dbm - target_dbm),
            received_scale: is_controlled.then(|| from_db(-loss_db(1.0))),
        })
    }

    /// What is radiated over a link whose length is v = π λ_a r².
    pub fn radiated_mw(&self, stage: &Stage, link: f64) -> f64 {
        self.equivalent.power_control().transmit_mw((link / (PI * stage.receiver_density)).sqrt())
    }

    pub fn pa_power(&self, stage: &Stage) -> Result<f64> {
        pa_power(&self.equivalent, stage)
    }

    pub fn received_power(&self, stage: &Stage) -> Result<Option<f64>> {
        let scaled = |scale: f64| Ok(scale * received_power(&self.equivalent, stage)?);
        self.received_scale.map(scaled).transpose()
    }
}
