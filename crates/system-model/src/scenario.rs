//! A checked set of parameters.

use crate::Key;

/// Why a scenario was refused.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ScenarioError {
    /// A value breaks its key's rule.
    #[error("{key} = {value}: must be {}", key.rule())]
    BadValue {
        /// The key.
        key: Key,
        /// The value as it was given.
        value: String,
    },
    /// No key has this name.
    #[error("unknown key `{name}`{}; did you mean `{nearest}`?",
            value.as_ref().map(|value| format!(" (set to {value})")).unwrap_or_default())]
    UnknownKey {
        /// The name as it was given.
        name: String,
        /// The value given for it, if any.
        value: Option<String>,
        /// The key whose name is most alike.
        nearest: Key,
    },
    /// The text is not TOML, or not `KEY=VALUE`.
    #[error("{0}")]
    Syntax(String),
}

/// The parameters of a network. Every value obeys its [`Key`]'s rule.
#[derive(Clone, Copy, Debug)]
pub struct Scenario {
    values: [Option<f64>; Key::ALL.len()],
}

impl Default for Scenario {
    fn default() -> Self {
        Self { values: std::array::from_fn(|i| Key::ALL[i].default_value()) }
    }
}

impl PartialEq for Scenario {
    fn eq(&self, other: &Self) -> bool {
        Key::ALL.iter().all(|&key| self.get(key) == other.get(key))
    }
}

impl Scenario {
    /// The value of one key.
    pub fn get(&self, key: Key) -> f64 {
        // Only `idle_mw` can be unset.
        self.values[key as usize].unwrap_or_else(|| self.get(Key::OscillatorMw))
    }

    /// This scenario with one value changed.
    pub fn with(mut self, key: Key, value: f64) -> Result<Self, ScenarioError> {
        if !key.accepts(value) {
            let written = format!("{value:?}");
            let value = written.strip_suffix(".0").unwrap_or(&written).to_owned();
            return Err(ScenarioError::BadValue { key, value });
        }
        self.values[key as usize] = Some(value);
        Ok(self)
    }

    /// This scenario with several values changed.
    pub fn with_all(self, changes: &[(Key, f64)]) -> Result<Self, ScenarioError> {
        changes.iter().try_fold(self, |scenario, &(key, value)| scenario.with(key, value))
    }

    /// The same devices, each sending straight to a base station (K = 1).
    pub fn direct(mut self) -> Self {
        self.values[Key::Stages as usize] = Some(1.0);
        self
    }

    /// Whether a key holds the value it would have if it had never been set.
    pub fn is_default(&self, key: Key) -> bool {
        self.get(key) == key.default_value().unwrap_or_else(|| self.get(Key::OscillatorMw))
    }

    /// λ, devices per km², aggregators included.
    pub fn device_density(&self) -> f64 {
        self.get(Key::DevicesPerKm2)
    }

    /// λ_BS, base stations per km².
    pub fn base_station_density(&self) -> f64 {
        self.get(Key::BaseStationsPerKm2)
    }

    /// K, the number of stages.
    pub fn stage_count(&self) -> usize {
        self.get(Key::Stages) as usize
    }

    /// γ, the density of each aggregator tier over that of the one before.
    pub fn aggregator_fraction(&self) -> f64 {
        self.get(Key::AggregatorFraction)
    }

    /// α, the path-loss exponent.
    pub fn path_loss_exponent(&self) -> f64 {
        self.get(Key::PathLossExponent)
    }

    /// W, in Hz.
    pub fn bandwidth_hz(&self) -> f64 {
        self.get(Key::BandwidthHz)
    }

    /// M, in bits.
    pub fn payload_bits(&self) -> f64 {
        self.get(Key::PayloadBits)
    }

    /// φ, the share of the bits it holds that an aggregator sends on.
    pub fn forwarded_share(&self) -> f64 {
        self.get(Key::ForwardedShare)
    }

    /// Noise power over the mean received power of an uncapped link; 0 without noise.
    pub fn noise_to_signal(&self) -> f64 {
        crate::from_db(-self.get(Key::SnrDb))
    }

    /// Seconds that one payload is on the air, sent at the rate that an SIR of `threshold`
    /// (a ratio) supports: M / (W log₂(1 + T)).
    pub fn airtime_s(&self, threshold: f64) -> f64 {
        self.payload_bits() * std::f64::consts::LN_2 / (self.bandwidth_hz() * threshold.ln_1p())
    }
}
