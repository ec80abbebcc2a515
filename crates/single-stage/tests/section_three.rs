//! Section III against the integrals of Appendices A and B.

use std::f64::consts::PI;

use m2m_numerics::integrate;
use m2m_single_stage::*;
use m2m_system_model::{Key, Scenario, Stage};

fn over_cell(stage: &Stage, f: impl Fn(f64) -> f64, from: f64, to: f64) -> f64 {
    let density = |r: f64| 2.0 * PI * r * (-PI * stage.receiver_density * r * r).exp();
    stage.sender_density * integrate(|r| Ok(f(r) * density(r)), from, to, 1e-11).unwrap()
}

#[test]
fn powers_match_their_integrals() {
    let stage = Stage::alone(30.0, 2.0).unwrap();
    for alpha in [2.05, 3.0, 4.0, 6.0] {
        for cap in [1e-9, 0.5, 20.0, f64::INFINITY] {
            let changes = [(Key::PathLossExponent, alpha), (Key::MaxPowerMw, cap)];
            let scenario = Scenario::default().with_all(&changes).unwrap();
            let control = scenario.power_control();
            let knee = control.critical_distance_km().min(4.0);
            let sum = |f: &dyn Fn(f64) -> f64| {
                over_cell(&stage, f, 0.0, knee) + over_cell(&stage, f, knee, 5.0)
            };
            let drawn = sum(&|r| control.transmit_mw(r) / 0.4);
            assert!((pa_power(&scenario, &stage).unwrap() / drawn - 1.0).abs() < 1e-9);
            let received = sum(&|r| control.received_mw(r));
            assert!((received_power(&scenario, &stage).unwrap() / received - 1.0).abs() < 1e-9);
        }
    }
}

#[test]
fn load_within_a_distance_matches_its_integral() {
    let stage = Stage::alone(30.0, 2.0).unwrap();
    assert!((mean_load_within(&stage, 0.3) - over_cell(&stage, |_| 1.0, 0.0, 0.3)).abs() < 1e-10);
    assert_eq!(mean_load_within(&stage, f64::INFINITY), 15.0);
}

#[test]
fn energy_matches_a_sum_by_hand() {
    let (scenario, stage) = (Scenario::default(), Stage::alone(14.0, 2.0).unwrap());
    let cell = 7.0 * 305.0 + (7.0 + 63.0) * 5.0 + 7.0 * 200.0 / (2.0 * PI).powi(2) / 0.4;
    assert!((cell_energy(&scenario, &stage).unwrap() - cell).abs() < 1e-9);
    assert!((energy_density(&scenario, &stage).unwrap() - 2.0 * cell).abs() < 1e-9);
}

#[test]
fn one_stage_alone_wants_as_many_aggregators_as_allowed() {
    let best = best_aggregator_density(&Scenario::default()).unwrap();
    assert!(best.at_edge && best.at == 500.0);
}
