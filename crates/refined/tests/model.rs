//! The refined model against the simulation, closed forms and its own laws.

use m2m_refined::analyze;
use m2m_results::{Label, Quantity, Results, Thresholds};
use m2m_simulation::{Settings, Simulation};
use m2m_system_model::{Key, Mode, Scenario};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn scenario(changes: &[(Key, f64)]) -> Scenario {
    Scenario::default().with_all(changes).unwrap()
}

#[test]
fn real_radios_meet_the_target_against_the_simulation() {
    let thresholds = Thresholds::new(&[-15.0, -8.0], &[100.0, 1000.0]).unwrap();
    for (stages, alpha, cap) in [(1.0, 3.0, 5.0), (2.0, 4.5, f64::INFINITY), (3.0, 3.5, 2.0)] {
        let scenario = scenario(&[
            (Key::Stages, stages),
            (Key::DevicesPerKm2, 100.0),
            (Key::AggregatorFraction, 0.2),
            (Key::PathLossExponent, alpha),
            (Key::MaxPowerMw, cap),
            (Key::IdleMw, 20.0),
            (Key::SnrDb, 3.0),
            (Key::ForwardedShare, 0.5),
        ]);
        let simulated = Simulation::new(&scenario, &thresholds, &Settings::default())
            .unwrap()
            .results(600)
            .unwrap();
        let refined = analyze(&scenario, &thresholds).unwrap();
        assert!(
            refined.rows.iter().map(|row| row.label).eq(simulated.rows.iter().map(|row| row.label))
        );
        for (ours, theirs) in refined.rows.iter().zip(&simulated.rows) {
            let allowed = match ours.label.quantity {
                Quantity::SirCoverage | Quantity::RateCoverage => 0.02,
                Quantity::EnergyDensity | Quantity::EnergyDensityWithOutage => 0.02 * theirs.value,
                // These divide by a coverage, which magnifies its error.
                Quantity::EnergyPerDeliveredBit | Quantity::Duration => 0.05 * theirs.value,
                Quantity::Delay => {
                    0.05 * simulated
                        .value(
                            Label::of(Quantity::Duration)
                                .mode(Mode::FullDuplex)
                                .at(ours.label.threshold.unwrap()),
                        )
                        .unwrap()
                }
                _ => 4.0 * theirs.std_error.unwrap() + 1e-12,
            };
            assert!((ours.value - theirs.value).abs() <= allowed, "{ours:?} {theirs:?}");
        }
    }
}

#[test]
fn survivors_of_a_capped_stage_above_pay_for_its_larger_cells() {
    let scenario = scenario(&[
        (Key::Stages, 2.0),
        (Key::DevicesPerKm2, 400.0),
        (Key::IdleMw, 100.0),
        (Key::MaxPowerMw, 0.5),
    ]);
    let thresholds = Thresholds::new(&[0.0], &[]).unwrap();
    // The mean cost of a relayed payload under outage, over that when nothing is lost.
    let excess = |results: Results| {
        let value = |label| results.value(label).unwrap();
        let under_outage = |quantity| Label::of(quantity).mode(Mode::FullDuplex).at(0.0);
        let stage_energy = |stage| value(Label::of(Quantity::EnergyDensity).stage(stage));
        let sent = 0.1 + 0.9 * value(under_outage(Quantity::SirCoverage).stage(1));
        let spent = value(under_outage(Quantity::EnergyDensityWithOutage)) - stage_energy(1);
        spent / sent / stage_energy(2) - 1.0
    };
    let simulation = Simulation::new(&scenario, &thresholds, &Settings::default()).unwrap();
    let simulated = excess(simulation.results(400).unwrap());
    let refined = excess(analyze(&scenario, &thresholds).unwrap());
    assert!((0.5..1.5).contains(&(refined / simulated)), "{refined} {simulated}");
}

#[test]
fn a_lone_sender_has_the_closed_forms_of_a_noisy_link() {
    let lone = scenario(&[(Key::Stages, 1.0), (Key::DevicesPerKm2, 1e-9), (Key::SnrDb, 0.0)]);
    let results = analyze(&lone, &Thresholds::new(&[0.0], &[5e4]).unwrap()).unwrap();
    let value =
        |quantity, at| results.value(Label::of(quantity).mode(Mode::Sequential).at(at)).unwrap();
    assert!((value(Quantity::SirCoverage, 0.0) - (-1.0_f64).exp()).abs() < 1e-8);
    let least_gain = 2f64.sqrt() - 1.0;
    assert!((value(Quantity::RateCoverage, 5e4) - (-least_gain).exp()).abs() < 1e-6);
    let seconds = |excess: f64| Ok((-excess).exp() * 1e-3 / (1.0 + least_gain + excess).log2());
    let expected = m2m_numerics::integrate(seconds, 0.0, 40.0, 1e-9).unwrap();
    assert!((value(Quantity::Duration, 5e4) / expected - 1.0).abs() < 1e-3);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 128, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn coverage_is_a_probability_that_falls_with_the_threshold(
        stages in 1..5_i32,
        fraction in 0.01..0.5,
        alpha in prop_oneof![2.001..2.1, 2.1..8.0],
        ln_load in -4.6..13.8_f64,
        cap in prop_oneof![Just(f64::INFINITY), (-60.0..15.0).prop_map(f64::exp)],
        snr in prop_oneof![Just(f64::INFINITY), -20.0..60.0],
    ) {
        let devices = ln_load.exp() / f64::powi(fraction, stages - 1);
        let scenario = scenario(&[
            (Key::Stages, stages.into()), (Key::AggregatorFraction, fraction), (Key::PathLossExponent, alpha),
            (Key::DevicesPerKm2, devices), (Key::MaxPowerMw, cap), (Key::SnrDb, snr),
        ]);
        let results = analyze(&scenario, &Thresholds::new(&[-60.0, -10.0, 10.0, 100.0], &[0.01, 100.0, 1e7]).unwrap()).unwrap();
        let coverages: Vec<_> = results.rows.iter().filter(|row| row.label.quantity.unit().is_empty()).collect();
        prop_assert!(coverages.iter().all(|row| (0.0..=1.0).contains(&row.value)));
        for pair in coverages.windows(2).filter(|pair| pair[0].label.at(0.0) == pair[1].label.at(0.0)) {
            prop_assert!(pair[1].value <= pair[0].value + 1e-12, "{:?}", pair);
        }
        for row in results.rows.iter().filter(|row| row.label.quantity == Quantity::Duration) {
            prop_assert!(row.value > 0.0 && row.value <= 100.001 / row.label.threshold.unwrap(), "{:?}", row);
        }
    }
}
