//! Standard errors, windows and published values.

use std::f64::consts::PI;
use std::sync::Arc;

use m2m_results::{Label, Quantity, Results, Thresholds};
use m2m_simulation::{Settings, Simulation, Sites};
use m2m_system_model::{Key, Mode, Scenario};

fn small(alpha: f64) -> Scenario {
    Scenario::default()
        .with_all(&[
            (Key::DevicesPerKm2, 30.0),
            (Key::AggregatorFraction, 0.3),
            (Key::PathLossExponent, alpha),
        ])
        .unwrap()
}

fn simulation(scenario: &Scenario, settings: &Settings) -> Simulation {
    Simulation::new(scenario, &Thresholds::new(&[-10.0], &[1000.0]).unwrap(), settings).unwrap()
}

#[test]
fn intervals_cover_the_truth_95_times_in_100() {
    check_intervals(&small(4.0));
}

#[test]
fn so_they_do_with_tiles_and_a_lattice() {
    check_intervals(
        &small(4.0).with_all(&[(Key::DevicesPerKm2, 3000.0), (Key::BandwidthHz, 1e7)]).unwrap(),
    );
}

fn check_intervals(scenario: &Scenario) {
    let run = |seed, trials| {
        simulation(scenario, &Settings::seeded(seed).in_window(6.0)).results(trials).unwrap()
    };
    let (truth, runs) = (run(0, 20_000), Vec::from_iter((1..=400).map(|seed| run(seed, 50))));
    let mut shares = Vec::new();
    for exact in truth.rows.iter().filter(|row| row.label.quantity != Quantity::Airtime) {
        let covers = |run: &&Results| {
            run.row(exact.label)
                .is_some_and(|row| (row.value - exact.value).abs() < 1.96 * row.std_error.unwrap())
        };
        let share = runs.iter().filter(covers).count() as f64 / runs.len() as f64;
        // With 50 trials Student's t gives 94.4%, and 400 runs resolve that to ±1.1%.
        assert!((0.9..0.99).contains(&share), "{}: {share}", exact.label);
        shares.push(share);
    }
    let mean = shares.iter().sum::<f64>() / shares.len() as f64;
    assert!((0.93..0.96).contains(&mean), "{mean}");
}

#[test]
fn the_window_does_not_matter_even_where_interference_reaches_far() {
    let run = |side, trials| {
        simulation(&small(2.5), &Settings::default().in_window(side)).results(trials).unwrap()
    };
    let (narrow, wide) = (run(10.0, 400), run(40.0, 50));
    for (a, b) in narrow.rows.iter().zip(&wide.rows) {
        assert!(
            (a.value - b.value).abs()
                <= 4.0 * a.std_error.unwrap().hypot(b.std_error.unwrap()) + 1e-12,
            "{a:?} {b:?}"
        );
    }
}

#[test]
fn cells_have_the_published_second_moment_and_link_length() {
    let scenario =
        Scenario::default().with_all(&[(Key::Stages, 1.0), (Key::DevicesPerKm2, 100.0)]).unwrap();
    let simulation = simulation(&scenario, &Settings::default().in_window(100.0));
    let (mut pairs, mut mean_link) = (0.0, 0.0);
    for network in (0..20).map(|trial| simulation.network(trial)) {
        let (mut cells, count) =
            (vec![(0.0, 0.0); network.tiers[1].len()], network.tiers[1].len() as f64);
        for (&cell, &length) in network.parents[0].iter().zip(&network.lengths_km[0]) {
            cells[cell] = (cells[cell].0 + 1.0, cells[cell].1 + length);
        }
        pairs += count * cells.iter().map(|(load, _)| load * (load - 1.0)).sum::<f64>()
            / (network.tiers[0].len() as f64).powi(2)
            / 20.0;
        mean_link += cells.iter().map(|(load, length)| length / f64::max(*load, 1.0)).sum::<f64>()
            / count.sqrt()
            / 100.0
            / 20.0;
    }
    assert!((pairs - 1.280176).abs() < 0.005, "{pairs}");
    // A Rayleigh law at density c has the mean 1 / (2 √c).
    assert!((0.25 / mean_link.powi(2) - 1.244).abs() < 0.01, "{}", 0.25 / mean_link.powi(2));
}

#[test]
fn one_cell_with_noise_has_the_closed_form_coverage() {
    let scenario = Scenario::default()
        .with_all(&[(Key::Stages, 1.0), (Key::MaxPowerMw, 100.0), (Key::SnrDb, 0.0)])
        .unwrap();
    let (devices, region) =
        ([[0.0, 0.0], [0.5, 0.0], [0.0, 2.0]], [[0.0, 0.0], [PI, 0.0], [0.0, PI]]);
    let sites = Arc::new(Sites::new(Some(&devices), Some(&[[0.0, 0.0]]), &region).unwrap());
    let simulation =
        Simulation::on_sites(&scenario, &Thresholds::default(), &Settings::default(), sites)
            .unwrap();
    let expected = [-0.1, -0.1, -1.6].map(f64::exp);
    for (device, expected) in simulation.device_coverage(3, || ()).unwrap().iter().zip(expected) {
        assert!((device.sir - expected).abs() < 1e-5, "{device:?}");
    }
    let overall = simulation
        .results(3)
        .unwrap()
        .value(Label::of(Quantity::SirCoverage).mode(Mode::Sequential).at(-10.0));
    assert!((overall.unwrap() - expected.iter().sum::<f64>() / 3.0).abs() < 1e-5);
}

#[test]
fn the_cost_of_a_trial_does_not_grow_with_the_density() {
    let at = |density| Scenario::default().with(Key::DevicesPerKm2, density).unwrap();
    let points = |density| simulation(&at(density), &Settings::default()).points_per_trial();
    assert!(points(1e6) < 2.0 * points(1e3) && points(1e12) < 2.0 * points(1e3));
    let refusal = Simulation::new(&at(1e14), &Thresholds::default(), &Settings::default()).err();
    assert!(refusal.unwrap().to_string().contains("the limit is 1e15"));
}

#[test]
fn a_dense_network_has_the_exact_loads_powers_and_energy() {
    for density in [1e6, 1e12] {
        let changes =
            [(Key::DevicesPerKm2, density), (Key::Stages, 2.0), (Key::OscillatorMw, 50.0)];
        let scenario = Scenario::default().with_all(&changes).unwrap();
        let results = simulation(&scenario, &Settings::default()).results(2000).unwrap();
        let check = |label, exact: f64| {
            let row = results.row(label).unwrap();
            assert!((row.value - exact).abs() < 4.0 * row.std_error.unwrap(), "{row:?} {exact}");
        };
        for stage in scenario.stages() {
            let label = |quantity| Label::of(quantity).stage(stage.number);
            check(label(Quantity::MeanLoad), stage.mean_load());
            // E[r⁴] = 2 / (π λ)² to the nearest point of a Poisson process.
            let radiated = 100.0 * 2.0 / (PI * stage.receiver_density).powi(2);
            check(label(Quantity::PaPower), stage.mean_load() * radiated / 0.4);
        }
        // Nearly all of it is spent waiting in the last stage, in a cell picked by its area.
        let waiting = scenario.transceiver().idle_mw * 1.280176 * scenario.stage(2).mean_load();
        check(Label::of(Quantity::EnergyDensity).stage(2), density * (waiting + 300.0));
    }
}
