//! Scenarios, their errors, and Table II.

use m2m_system_model::{Key, Mode, Scenario};

#[test]
fn hierarchy_matches_table_two() {
    let changes =
        [(Key::Stages, 4.0), (Key::AggregatorFraction, 0.5), (Key::BaseStationsPerKm2, 5.0)];
    let scenario = Scenario::default().with_all(&changes).unwrap();
    let densities: Vec<_> =
        scenario.stages().map(|s| (s.sender_density, s.receiver_density)).collect();
    assert_eq!(densities, [(125.0, 500.0), (500.0, 250.0), (250.0, 125.0), (125.0, 5.0)]);
    assert_eq!(scenario.direct().stage(1).mean_load(), 200.0);
}

#[test]
fn power_control_inverts_the_channel_up_to_the_cap() {
    let scenario = Scenario::default().with(Key::MaxPowerMw, 1600.0).unwrap();
    let control = scenario.power_control();
    assert_eq!(control.critical_distance_km(), 2.0);
    assert_eq!((control.transmit_mw(1.0), control.received_mw(1.0)), (100.0, 100.0));
    assert_eq!((control.transmit_mw(4.0), control.received_mw(4.0)), (1600.0, 6.25));
    assert_eq!(scenario.transceiver().transmit_path_mw(40.0), 205.0);
}

#[test]
fn modes_group_the_stages() {
    let with_first = |mode: Mode| (1..=5).filter(|&k| mode.together(5, 1, k)).collect::<Vec<_>>();
    assert_eq!(with_first(Mode::Sequential), [1]);
    assert_eq!(with_first(Mode::HalfDuplex), [1, 3, 5]);
    assert_eq!(with_first(Mode::FullDuplex), [1, 2, 3, 4, 5]);
}

#[test]
fn errors_name_the_key_the_value_and_the_rule() {
    for (line, message) in [
        (
            "path_loss_exponent = 2",
            "path_loss_exponent = 2: must be a finite number greater than 2",
        ),
        ("pa_efficiency = nan", "pa_efficiency = nan: must be above 0 and at most 1"),
        ("aggregator_fraction = 0.6", "aggregator_fraction = 0.6: must be above 0 and at most 0.5"),
        ("stages = 2.5", "stages = 2.5: must be a whole number from 1 to 32"),
        ("stages = true", "stages = true: must be a whole number from 1 to 32"),
        ("stagse = 2", "unknown key `stagse` (set to 2); did you mean `stages`?"),
        ("alpha = 3", "unknown key `alpha` (set to 3); did you mean `path_loss_exponent`?"),
        ("max_power = 3", "unknown key `max_power` (set to 3); did you mean `max_power_mw`?"),
    ] {
        assert_eq!(Scenario::from_toml(line).unwrap_err().to_string(), message);
        assert_eq!(Scenario::default().with_assignment(line).unwrap_err().to_string(), message);
    }
}

#[test]
fn idle_power_follows_the_oscillator_until_it_is_set() {
    let scenario = Scenario::from_toml("oscillator_mw = 50").unwrap();
    assert_eq!(scenario.get(Key::IdleMw), 50.0);
    assert_eq!(scenario.with_assignment("idle_mw=1").unwrap().get(Key::IdleMw), 1.0);
}

#[test]
fn json_round_trips_with_infinity() {
    let scenario = Scenario::from_toml("aggregator_fraction = 0.123456789\nsnr_db = -3").unwrap();
    let json = serde_json::to_string(&scenario).unwrap();
    assert!(json.contains(r#""max_power_mw":"inf""#));
    assert_eq!(serde_json::from_str::<Scenario>(&json).unwrap(), scenario);
}

#[test]
fn a_quoted_number_is_refused_for_its_quotes() {
    let error = Scenario::from_toml("aggregator_fraction = \"0.05\"").unwrap_err();
    assert_eq!(
        error.to_string(),
        "aggregator_fraction = \"0.05\": must be a number, without quotes"
    );
}
