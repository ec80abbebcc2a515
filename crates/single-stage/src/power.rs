//! Sums over the senders of a typical cell.

use std::f64::consts::PI;

use m2m_numerics::{Result, exponential_integral, ln_lower_gamma};
use m2m_system_model::{Scenario, Stage};

/// E\[N_a(d)\], the mean number of a cell's senders within `distance_km` of its receiver.
pub fn mean_load_within(stage: &Stage, distance_km: f64) -> f64 {
    -stage.mean_load() * (-PI * stage.receiver_density * distance_km.powi(2)).exp_m1()
}

/// The mean power, in mW, that one sender radiates.
pub fn mean_transmit_power(scenario: &Scenario, stage: &Stage) -> Result<f64> {
    let control = scenario.power_control();
    let (half, reach) = (control.path_loss_exponent / 2.0, control.reach(stage));
    let ln_scale = control.power_at_1km_mw.ln() - half * (PI * stage.receiver_density).ln();
    let inverting = (ln_scale + ln_lower_gamma(half + 1.0, reach)?).exp();
    let capped = if reach.is_finite() { control.max_power_mw * (-reach).exp() } else { 0.0 };
    Ok(inverting + capped)
}

/// Theorem 1 and Corollary 1: the mean power, in mW, that all the amplifiers of a cell draw.
pub fn pa_power(scenario: &Scenario, stage: &Stage) -> Result<f64> {
    let efficiency = scenario.transceiver().pa_efficiency;
    Ok(stage.mean_load() * mean_transmit_power(scenario, stage)? / efficiency)
}

/// Lemma 1: the mean received powers of a cell's senders, summed, in mW.
pub fn received_power(scenario: &Scenario, stage: &Stage) -> Result<f64> {
    let control = scenario.power_control();
    // Outside this range the capped links' share is below any rounding error.
    let reach = control.reach(stage).clamp(1e-300, 1e3);
    let capped = reach * exponential_integral(control.path_loss_exponent / 2.0, reach)?;
    Ok(stage.mean_load() * control.power_at_1km_mw * (capped - (-reach).exp_m1()))
}
