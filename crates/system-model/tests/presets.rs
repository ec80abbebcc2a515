//! The presets against the figures of their radios.

use m2m_system_model::{Key, Preset, Scenario, from_db};

fn scenario(preset: Preset) -> Scenario {
    preset.scenario().unwrap()
}

#[test]
fn every_value_says_where_it_comes_from() {
    for &preset in Preset::ALL {
        scenario(preset).check().unwrap();
        for line in preset.toml().lines().filter(|line| line.starts_with(char::is_alphabetic)) {
            let marks = ["assumed", "derived", "source", "second-hand", "Ghent"];
            assert!(marks.iter().any(|mark| line.contains(mark)), "{line}");
        }
    }
}

#[test]
fn the_receivers_have_their_sensitivities() {
    for (preset, dbm) in
        [(Preset::NbIot, 23.0 - 164.0), (Preset::Lora, -124.0), (Preset::WiSun, -107.0)]
    {
        let radio = scenario(preset);
        let sensitivity = radio.propagation().noise_dbm + radio.get(Key::ThresholdDb);
        assert!((sensitivity - dbm).abs() < 0.1, "{preset:?}: {sensitivity}");
    }
}

#[test]
fn the_radios_draw_their_currents() {
    for (preset, dbm, expected_mw, tolerance) in [
        (Preset::NbIot, 23.0, 589.0, 0.01),
        (Preset::Lora, 0.0, 3.3 * 9.8, 0.13),
        (Preset::Lora, 10.0, 3.3 * 18.5, 0.13),
        (Preset::Lora, 14.0, 3.3 * 25.5, 0.03),
        (Preset::WiSun, 0.0, 3.6 * 8.0, 0.01),
        (Preset::WiSun, 10.0, 3.6 * 14.3, 0.01),
        (Preset::WiSun, 14.0, 3.6 * 24.9, 0.01),
    ] {
        let second = scenario(preset).device_energy(1.0).attempt(1.0, from_db(dbm), 1.0);
        let drawn = second.total() - second.waking;
        assert!((drawn / expected_mw - 1.0).abs() < tolerance, "{preset:?} at {dbm} dBm: {drawn}");
    }
    for (preset, expected_mw) in
        [(Preset::NbIot, 80.0), (Preset::Lora, 3.3 * 4.6), (Preset::WiSun, 3.6 * 5.4)]
    {
        let drawn = scenario(preset).device_energy(1.0).reception(1.0).total();
        assert!((drawn / expected_mw - 1.0).abs() < 0.01, "{preset:?}: {drawn}");
    }
}

/// LoRa pads a packet to blocks of five symbols, so a straight line is right to half a block.
#[test]
fn lora_packets_take_their_time_on_air() {
    let (energy, symbol_s) = (scenario(Preset::Lora).device_energy(1.0), 128.0 / 125e3);
    for bytes in (1..=222).map(f64::from) {
        let blocks = ((8.0 * (bytes + 13.0) + 16.0) / 28.0).ceil();
        let on_air_s = (12.25 + 8.0 + 5.0 * blocks) * symbol_s;
        assert!((energy.airtime_s(bytes / 20.0) - on_air_s).abs() < 2.5 * symbol_s, "{bytes}");
    }
}
