//! Scenarios as text: TOML, `KEY=VALUE` and serde.

use std::collections::BTreeMap;
use std::str::FromStr;

use serde::ser::SerializeMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{Key, Scenario, ScenarioError};

fn key_named(name: &str, value: Option<&str>) -> Result<Key, ScenarioError> {
    let found = Key::ALL.iter().copied().find(|key| key.name() == name);
    found.ok_or_else(|| ScenarioError::UnknownKey {
        name: name.into(),
        value: value.map(Into::into),
        nearest: nearest_key(&name.to_lowercase()),
    })
}

fn nearest_key(name: &str) -> Key {
    // Readers of the paper reach for its symbols.
    match name {
        "alpha" | "α" => return Key::PathLossExponent,
        "gamma" | "γ" => return Key::AggregatorFraction,
        "lambda" | "λ" => return Key::DevicesPerKm2,
        "eta" | "η" => return Key::PaEfficiency,
        "k" | "hops" => return Key::Stages,
        _ => {}
    }
    let likeness = |key: &Key| {
        strsim::jaro_winkler(name, key.name()) + strsim::sorensen_dice(name, key.name())
    };
    let keys = Key::ALL.iter().copied();
    keys.max_by(|a, b| likeness(a).total_cmp(&likeness(b))).unwrap_or(Key::Stages)
}

impl FromStr for Key {
    type Err = ScenarioError;

    fn from_str(name: &str) -> Result<Self, ScenarioError> {
        key_named(name, None)
    }
}

impl Scenario {
    /// Reads flat TOML. Every key is optional.
    pub fn from_toml(text: &str) -> Result<Self, ScenarioError> {
        let table: toml::Table = text
            .parse()
            .map_err(|error: toml::de::Error| ScenarioError::Syntax(error.to_string()))?;
        table.iter().try_fold(Self::default(), |scenario, (name, value)| {
            if value.as_str().is_some_and(|text| text.trim().parse::<f64>().is_ok()) {
                let key = key_named(name, Some(&value.to_string()))?;
                let rule = "must be a number, without quotes";
                return Err(ScenarioError::Syntax(format!("{key} = {value}: {rule}")));
            }
            let number = value.as_float().or(value.as_integer().map(|whole| whole as f64));
            scenario.with_written(name, &value.to_string(), number)
        })
    }

    /// This scenario with one `KEY=VALUE` applied.
    pub fn with_assignment(self, assignment: &str) -> Result<Self, ScenarioError> {
        let (name, value) = assignment.split_once('=').ok_or_else(|| {
            ScenarioError::Syntax(format!("`{assignment}` must be KEY=VALUE, as in stages=2"))
        })?;
        self.with_written(name.trim(), value.trim(), value.trim().replace('_', "").parse().ok())
    }

    /// Errors quote the value as the user wrote it.
    fn with_written(
        self,
        name: &str,
        written: &str,
        number: Option<f64>,
    ) -> Result<Self, ScenarioError> {
        let key = key_named(name, Some(written))?;
        number
            .and_then(|number| self.with(key, number).ok())
            .ok_or_else(|| ScenarioError::BadValue { key, value: written.into() })
    }
}

/// A map of every key. JSON has no infinity, so that is written as the string `"inf"`.
impl Serialize for Scenario {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(Some(Key::ALL.len()))?;
        for &key in Key::ALL {
            match self.get(key) {
                f64::INFINITY => map.serialize_entry(key.name(), "inf")?,
                _ if key == Key::Stages => map.serialize_entry(key.name(), &self.stage_count())?,
                value => map.serialize_entry(key.name(), &value)?,
            }
        }
        map.end()
    }
}

impl<'de> Deserialize<'de> for Scenario {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        #[derive(Deserialize)]
        #[serde(untagged)]
        enum Written {
            Number(f64),
            Text(String),
        }
        BTreeMap::<String, Written>::deserialize(deserializer)?
            .into_iter()
            .try_fold(Self::default(), |scenario, (name, value)| match value {
                Written::Number(number) => scenario.with(name.parse()?, number),
                Written::Text(text) => scenario.with_written(&name, &text, text.parse().ok()),
            })
            .map_err(serde::de::Error::custom)
    }
}
