//! Theorem 1 as the book writes it, against the library's form in log space.

use std::f64::consts::PI;

use m2m_numerics::integrate;
use m2m_single_stage::mean_transmit_power;
use m2m_system_model::{Key, PowerControl, Scenario, Stage};

fn lower_gamma(a: f64, u: f64) -> f64 {
    integrate(|v| Ok(v.powf(a - 1.0) * (-v).exp()), 0.0, u, 1e-11).unwrap()
}

/// The mean radiated power of one sender, in mW.
fn radiated(control: &PowerControl, stage: &Stage) -> f64 {
    let (alpha, u) = (control.path_loss_exponent, control.reach(stage));
    let uncapped = control.power_at_1km_mw * lower_gamma(1.0 + alpha / 2.0, u)
        / (PI * stage.receiver_density).powf(alpha / 2.0);
    uncapped + control.max_power_mw * (-u).exp()
}

#[test]
fn radiated_power_matches_its_plain_form() {
    let stage = Stage::alone(20.0, 2.0).unwrap();
    for (alpha, cap) in [(2.5, 1.0), (4.0, 10.0), (6.0, 500.0)] {
        let changes = [(Key::PathLossExponent, alpha), (Key::MaxPowerMw, cap)];
        let scenario = Scenario::default().with_all(&changes).unwrap();
        let plain = radiated(&scenario.power_control(), &stage);
        assert!((mean_transmit_power(&scenario, &stage).unwrap() / plain - 1.0).abs() < 1e-9);
    }
}
