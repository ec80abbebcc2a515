//! Physical units against closed forms, and against the paper's rule in other words.

use std::f64::consts::{LN_10, PI};
use std::sync::Arc;

use m2m_results::{Label, Quantity, Thresholds};
use m2m_simulation::{DeviceTraits, Settings, Simulation, Sites};
use m2m_system_model::{Key, Mode, Parent, Scenario, Tree, from_db};

const RADIO: &str = "
    loss_at_1km_db = 128\n path_loss_exponent = 3.76\n max_power_mw = 25\n snr_db = 15\n stages = 1
    attempts = 3\n header_bits = 104\n wake_mj = 2\n bit_rate_bps = 5000\n battery_wh = 5
    sleep_mw = 0.015\n report_interval_s = 900";
/// −174 dBm + 50 dB(Hz) + 5 dB.
const NOISE_DBM: f64 = -119.0;

fn radio(changes: &[(Key, f64)]) -> Scenario {
    Scenario::from_toml(RADIO).unwrap().with_all(changes).unwrap()
}

fn at_0_db() -> Thresholds {
    Thresholds::new(&[0.0], &[]).unwrap()
}

fn one_link(scenario: &Scenario, traits: DeviceTraits) -> Simulation {
    let region = [[0.0, 0.0], [2.0, 0.0], [0.0, 2.0]];
    let sites = Sites::new(Some(&[[1.2, 0.0]]), Some(&[[0.0, 0.0]]), &region).unwrap();
    let (sites, settings) =
        (sites.with_traits(vec![traits]).unwrap(), Settings::default().in_mode(Mode::Sequential));
    Simulation::on_sites(scenario, &at_0_db(), &settings, Arc::new(sites)).unwrap()
}

/// The radiated power over 1.2 km, and the chance that an attempt fails.
fn attempt(more_loss_db: f64) -> (f64, f64) {
    let loss_db = 128.0 + 37.6 * 1.2_f64.log10() + more_loss_db;
    let radiated = from_db(NOISE_DBM + 15.0 + loss_db).min(25.0);
    (radiated, 1.0 - (-from_db(NOISE_DBM + loss_db) / radiated).exp())
}

#[test]
fn one_link_has_the_closed_form_delivery_and_life() {
    let mut traits = DeviceTraits::default();
    for extra_db in [0.0, 4.0] {
        traits.extra_loss_db = extra_db;
        let (radiated, miss) = attempt(extra_db);
        let round_mj =
            (1.0 + miss + miss * miss) * (2.0 + 204.0 / 5000.0 * (105.0 + radiated / 0.4));
        let years = 5000.0 / (round_mj / 900.0 + 0.015) / 8766.0;
        let device = one_link(&radio(&[]), traits).device_outcomes(2, || ()).unwrap()[0];
        assert!((device.delivery - (1.0 - miss.powi(3))).abs() < 1e-4, "{device:?}");
        assert!((device.battery_years.unwrap() / years - 1.0).abs() < 1e-4, "{device:?}");
    }
    traits.has_mains = true;
    assert_eq!(
        one_link(&radio(&[]), traits).device_outcomes(1, || ()).unwrap()[0].battery_years,
        None
    );
}

#[test]
fn a_shadowed_link_has_the_closed_form_meta_distribution() {
    let results = one_link(&radio(&[(Key::ShadowingDb, 8.0)]), DeviceTraits::default())
        .results(40_000)
        .unwrap();
    let normal = (-8000..8000).map(|step| f64::from(step) / 1e3);
    let mean = |of: fn(f64) -> f64| -> f64 {
        let term = |z: f64| of(1.0 - attempt(8.0 * z).1.powi(3)) * (-z * z / 2.0).exp();
        normal.clone().map(term).sum::<f64>() / 1e3 / (2.0 * PI).sqrt()
    };
    let expected = [
        (Quantity::Delivery, mean(|p| p)),
        (Quantity::ShareMeetingTarget, mean(|p| f64::from(p >= 0.9))),
    ];
    for (quantity, expected) in expected {
        let row = results.row(Label::of(quantity).mode(Mode::Sequential).at(0.0)).unwrap();
        assert!((row.value - expected).abs() < 4.0 * row.std_error.unwrap(), "{row:?} {expected}");
    }
}

#[test]
fn shadowing_acts_as_more_base_stations() {
    for (alpha, trials) in [(4.0, 1500), (2.5, 250)] {
        let scenario = radio(&[
            (Key::PathLossExponent, alpha),
            (Key::ShadowingDb, 8.0),
            (Key::MaxPowerMw, f64::INFINITY),
            (Key::DevicesPerKm2, 10.0),
        ]);
        let half: f64 = alpha / 2.0;
        let density = ((0.8 * LN_10 / half).powi(2) / 2.0).exp();
        let loss = from_db(128.0) * libm::tgamma(1.0 + half) / (PI * density).powf(half);
        let mut settings = Settings::default();
        settings.modes.clear();
        let results =
            Simulation::new(&scenario, &at_0_db(), &settings).unwrap().results(trials).unwrap();
        let ratio = results.value(Label::of(Quantity::PaPower).stage(1)).unwrap()
            / (10.0 * from_db(NOISE_DBM + 15.0) * loss / 0.4);
        let error = results
            .row(Label::of(Quantity::PaPower).stage(1))
            .map(|row| row.std_error.unwrap() / row.value)
            .unwrap();
        assert!((ratio - 1.0).abs() < 4.0 * error && error < 0.01, "{alpha}: {ratio} ± {error}");
    }
}

/// On networks this large, most interferers are heard in groups.
#[test]
fn the_transform_gives_what_the_slots_give() {
    for (alpha, cap) in [(4.0, f64::INFINITY), (2.8, 5.0)] {
        let changes = [
            (Key::DevicesPerKm2, 100.0),
            (Key::AggregatorFraction, 0.2),
            (Key::PathLossExponent, alpha),
            (Key::MaxPowerMw, cap),
            (Key::SnrDb, 20.0),
        ];
        let paper = Scenario::default().with_all(&changes).unwrap();
        let budget = paper.with(Key::LossAt1KmDb, 20.0 - NOISE_DBM - 20.0).unwrap();
        let run = |scenario, trials| {
            Simulation::new(scenario, &Thresholds::default(), &Settings::default())
                .unwrap()
                .results(trials)
                .unwrap()
        };
        let (slots, exact) = (run(&paper, 400), run(&budget, 60));
        let is_compared = |row: &&m2m_results::Row| {
            row.label.quantity != Quantity::ReceivedPower
                && row.std_error.unwrap() < 0.05 * row.value.abs()
        };
        assert!(slots.rows.iter().filter(is_compared).count() > 50);
        for sampled in slots.rows.iter().filter(is_compared) {
            let computed = exact.row(sampled.label).unwrap();
            let error = sampled.std_error.unwrap().hypot(computed.std_error.unwrap());
            assert!(
                (sampled.value - computed.value).abs() <= 4.0 * error + 1e-12,
                "{sampled:?} {computed:?}"
            );
        }
    }
}

#[test]
fn too_much_airtime_gets_a_notice() {
    let notices = |interval, duty| {
        let scenario = radio(&[(Key::ReportIntervalS, interval), (Key::DutyCycle, duty)]);
        one_link(&scenario, DeviceTraits::default()).results(2).unwrap().notices.join(" ")
    };
    assert_eq!(notices(10.0, 0.01), "");
    assert!(
        notices(5.0, 0.01).contains("duty cycle of 1%") && !notices(5.0, 0.01).contains("interval")
    );
    assert!(notices(0.05, 1.0).contains("report interval of 0.05 s"));
}

/// A line of three devices, 0.2, 0.25 and 1 km long, and one that the plan leaves out.
#[test]
fn a_planned_chain_has_the_closed_form_delivery_and_lives() {
    let scenario = radio(&[(Key::RelayLossAt1KmDb, 150.0), (Key::RelayPathLossExponent, 3.0)]);
    let devices = [[1.25, 0.0], [1.45, 0.0], [0.1, 0.1], [1.0, 0.0]];
    let parents =
        vec![Some(Parent::Device(3)), Some(Parent::Device(0)), None, Some(Parent::Station(1))];
    let sites = Sites::new(
        Some(&devices),
        Some(&[[1.5, 0.1], [0.0, 0.0]]),
        &[[0.0, 0.0], [2.0, 0.0], [2.0, 1.0]],
    );
    let sites = Arc::new(sites.unwrap().with_tree(Tree::new(parents, 2).unwrap()).unwrap());
    let settings = Settings::default().in_mode(Mode::Sequential);
    let simulation = Simulation::on_sites(&scenario, &at_0_db(), &settings, sites).unwrap();
    let outcomes = simulation.device_outcomes(2, || ()).unwrap();

    let (mut arrived, mut heard_mj, mut end_to_end) = (0.0, 0.0, 1.0);
    for (device, loss_db) in
        [(1, 150.0 + 30.0 * 0.2_f64.log10()), (0, 150.0 + 30.0 * 0.25_f64.log10()), (3, 128.0)]
    {
        let (radiated, miss) = attempt(loss_db - 128.0 - 37.6 * 1.2_f64.log10());
        let (tries, seconds) = (1.0 + miss + miss * miss, (204.0 + 100.0 * arrived) / 5000.0);
        let round_mj = heard_mj + tries * (2.0 + seconds * (105.0 + radiated / 0.4));
        let years = 5000.0 / (round_mj / 900.0 + 0.015) / 8766.0;
        assert!((outcomes[device].battery_years.unwrap() / years - 1.0).abs() < 1e-4, "{device}");
        (arrived, heard_mj) = ((1.0 - miss.powi(3)) * (1.0 + arrived), tries * seconds * 205.0);
        end_to_end *= 1.0 - miss.powi(3);
    }
    assert!((outcomes[1].delivery - end_to_end).abs() < 1e-4);
    assert_eq!((outcomes[2].delivery, outcomes[2].battery_years), (0.0, None));
    let label = Label::of(Quantity::Delivery).mode(Mode::Sequential).at(0.0);
    assert!((simulation.results(2).unwrap().value(label).unwrap() - arrived / 4.0).abs() < 1e-4);
}
