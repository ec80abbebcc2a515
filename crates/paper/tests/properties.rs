//! Seeded properties of the paper's model, over the whole range that it promises.

use m2m_paper::analyze;
use m2m_results::{Label, ModelError, Quantity, Thresholds};
use m2m_system_model::{Key, Mode, Scenario};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const SIR_DB: [f64; 7] = [-60.0, -20.0, -3.0, 0.0, 10.0, 40.0, 100.0];
const RATES: [f64; 5] = [0.01, 10.0, 1e3, 1e5, 1e9];

fn scenarios() -> impl Strategy<Value = Scenario> {
    let cap = prop_oneof![Just(f64::INFINITY), -8.0..5.0, -200.0..-8.0];
    (1..5, -4.0..1.2, -2.0..6.0, 0.01..0.5, cap).prop_map(|(stages, alpha, load, fraction, cap)| {
        let changes = [
            (Key::Stages, f64::from(stages)),
            (Key::PathLossExponent, 2.0 + 10f64.powf(alpha)),
            (Key::DevicesPerKm2, 10f64.powf(load)),
            (Key::AggregatorFraction, fraction),
            (Key::MaxPowerMw, 10f64.powf(cap)),
        ];
        Scenario::default().with_all(&changes).unwrap()
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 60, rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 0,
        ..ProptestConfig::default()
    })]

    #[test]
    fn coverage_is_a_probability_that_falls_with_the_threshold(scenario in scenarios()) {
        let results = analyze(&scenario, &Thresholds::new(&SIR_DB, &RATES).unwrap()).unwrap();
        for &mode in Mode::ALL {
            for (quantity, at) in [(Quantity::SirCoverage, &SIR_DB[..]), (Quantity::RateCoverage, &RATES)] {
                let mut previous = 1.0;
                for &threshold in at {
                    let value = results.value(Label::of(quantity).mode(mode).at(threshold)).unwrap();
                    prop_assert!((0.0..=1.0).contains(&value) && value <= previous + 1e-9);
                    previous = value;
                }
            }
        }
    }

    #[test]
    fn bounds_lie_on_the_right_side(scenario in scenarios()) {
        let results = analyze(&scenario, &Thresholds::new(&SIR_DB, &[]).unwrap()).unwrap();
        let lossless = results.value(Label::of(Quantity::EnergyDensity)).unwrap();
        for row in &results.rows {
            if row.label.quantity == Quantity::SirCoverageLowerBound {
                let mut label = row.label;
                label.quantity = Quantity::SirCoverage;
                prop_assert!(row.value >= 0.0 && row.value <= results.value(label).unwrap() + 1e-9);
            } else if row.label.quantity == Quantity::EnergyDensityWithOutage {
                prop_assert!(row.value <= lossless);
            }
        }
    }
}

#[test]
fn capped_tends_to_uncapped() {
    let run = |cap| {
        let scenario = Scenario::default().with(Key::MaxPowerMw, cap).unwrap();
        analyze(&scenario, &Thresholds::default()).unwrap().rows
    };
    let gap = |cap| {
        let pairs = run(cap).into_iter().zip(run(f64::INFINITY));
        pairs.map(|(a, b)| (a.value - b.value).abs() / (b.value.abs() + 1e-3)).fold(0.0, f64::max)
    };
    // The last two caps lie on either side of the switch to the uncapped formulas.
    let gaps = [10.0, 100.0, 1e3, 1e5, 1.1e5].map(gap);
    assert!(gaps[0] > gaps[1] && gaps[1] > gaps[2] && gaps[3].max(gaps[4]) < 1e-8, "{gaps:?}");
}

#[test]
fn parameters_beyond_the_paper_are_refused_by_name() {
    for key in [Key::IdleMw, Key::SnrDb, Key::ForwardedShare] {
        let refused = analyze(&Scenario::default().with(key, 0.5).unwrap(), &Thresholds::default());
        assert_eq!(refused, Err(ModelError::Unsupported { key, value: 0.5 }));
    }
    assert!(m2m_paper::check(&Scenario::default().with(Key::IdleMw, 5.0).unwrap()).is_ok());
}

#[test]
fn overflow_is_an_error() {
    let changes = [(Key::PathLossExponent, 900.0), (Key::BaseStationsPerKm2, 1e-3)];
    let scenario = Scenario::default().with_all(&changes).unwrap();
    let none = Thresholds::new(&[], &[]).unwrap();
    assert!(matches!(analyze(&scenario, &none), Err(ModelError::Overflow(_))));
}
