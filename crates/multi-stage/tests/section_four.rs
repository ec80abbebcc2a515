//! Section IV against its closed forms.

use m2m_multi_stage::*;
use m2m_single_stage::pa_power;
use m2m_system_model::{Key, Scenario};

fn with_stages(stages: f64, oscillator: f64) -> Scenario {
    Scenario::default().with_all(&[(Key::Stages, stages), (Key::OscillatorMw, oscillator)]).unwrap()
}

#[test]
fn stage_energy_matches_the_three_cases_of_proposition_one() {
    let scenario = with_stages(3.0, 5.0);
    let pa = |k| pa_power(&scenario, &scenario.stage(k)).unwrap();
    let (leaves, spread) = (0.89, 4.5 / 3.5);
    let printed = [
        1e3 * (leaves * 305.0 + 0.1 * pa(1) + (leaves + spread * leaves * leaves / 0.1) * 5.0),
        1e3 * leaves * (305.0 + 0.1 * pa(2) + (1.0 + spread / 0.1) * 5.0),
        1e3 * leaves * (305.0 + pa(3) / 10.0 + (1.0 + spread * 10.0) * 5.0),
    ];
    for (stage, expected) in scenario.stages().zip(printed) {
        assert!((stage_energy(&scenario, &stage).unwrap() / expected - 1.0).abs() < 1e-12);
    }
    let halved = printed[0] + printed[1] / 2.0 + printed[2] / 4.0;
    assert!((energy_with_outage(&scenario, |_| 0.5).unwrap() / halved - 1.0).abs() < 1e-12);
}

#[test]
fn last_stage_fraction_matches_remark_one() {
    assert!((last_stage_fraction(&Scenario::default()) - 1.0 / 11.0).abs() < 1e-15);
}

/// The expected values come from the independent Python implementation.
#[test]
fn interior_minima_grow_with_the_stages_and_then_vanish() {
    let optimum =
        |stages| optimal_fraction(&with_stages(stages, 50.0), energy_upper_bound).unwrap();
    for (stages, expected) in [(2.0, 0.033), (3.0, 0.113), (4.0, 0.243)] {
        assert!((optimum(stages).interior.unwrap().at - expected).abs() < 5e-4);
    }
    assert_eq!(optimum(5.0).interior, None);
}

#[test]
fn the_least_energy_is_at_the_edge_from_three_stages_on() {
    for stages in 2..=16 {
        let found = optimal_fraction(&with_stages(stages.into(), 5.0), energy_upper_bound).unwrap();
        assert_eq!(found.least.at_edge && found.least.at == 0.5, stages >= 3, "{stages}");
    }
}
