//! Scenarios for real radios.

use crate::{Scenario, ScenarioError};

/// A real radio on this project's scheduled network. It is not a model of the protocol.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Preset {
    /// An NB-IoT module at its deepest coverage.
    NbIot,
    /// LoRa at spreading factor 7.
    Lora,
    /// Wi-SUN's FSK at 50 kbit/s.
    WiSun,
}

impl Preset {
    /// Every preset.
    pub const ALL: &'static [Preset] = &[Preset::NbIot, Preset::Lora, Preset::WiSun];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Preset::NbIot => "nb-iot",
            Preset::Lora => "lora",
            Preset::WiSun => "wi-sun",
        }
    }

    /// Its scenario file, with the source of each value.
    pub fn toml(self) -> &'static str {
        match self {
            Preset::NbIot => include_str!("../presets/nb-iot.toml"),
            Preset::Lora => include_str!("../presets/lora.toml"),
            Preset::WiSun => include_str!("../presets/wi-sun.toml"),
        }
    }

    /// The scenario of that file.
    pub fn scenario(self) -> Result<Scenario, ScenarioError> {
        Scenario::from_toml(self.toml())
    }
}
