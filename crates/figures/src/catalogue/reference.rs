//! The manual's tables of keys, quantities and constants.

use anyhow::Result;
use m2m_refined::Constants;
use m2m_results::Quantity;
use m2m_system_model::{Key, Origin};

use crate::product::{Product, numbers, texts};

pub fn build() -> Result<Product> {
    let keys = || Key::ALL.iter().copied();
    let default = |key: Key| match (key.default_value(), key.follows()) {
        (Some(value), _) => match key.word(value) {
            Some(word) => format!("`\"{word}\"`"),
            None => format!("{value} {}", key.unit().replace("1/", "per ")).trim().to_owned(),
        },
        (None, Some(leader)) => format!("`{leader}`"),
        (None, None) => "none".into(),
    };
    let meaning = |key: Key| match key.symbol() {
        "" => format!("{}: {}", key.meaning(), key.rule()),
        symbol => {
            format!("{}, {}", key.meaning(), symbol.replace("_{", "<sub>").replace('}', "</sub>"))
        }
    };
    let origin = |key: Key| match key.origin() {
        Origin::Paper => "paper",
        Origin::Assumed => "**assumed**",
        _ => "added",
    };
    let quantities = || Quantity::ALL.iter().copied();
    let constants = Constants::default().list();
    let finite_default =
        |key: Key| Some((key.to_string(), key.default_value().filter(|value| value.is_finite())?));
    Ok(Product::default()
        .with_numbers(keys().filter(|key| key.words().is_empty()).filter_map(finite_default))
        .with_table(
            "keys",
            vec![
                texts("Key", keys().map(|key| format!("`{key}`"))),
                texts("Meaning", keys().map(meaning)),
                texts("Default", keys().map(default)),
                texts("From", keys().map(origin)),
            ],
        )
        .with_table(
            "quantities",
            vec![
                texts("Quantity", quantities().map(|quantity| format!("`{quantity}`"))),
                texts("Meaning", quantities().map(Quantity::meaning)),
                texts("Unit", quantities().map(Quantity::unit)),
                texts("Threshold", quantities().map(Quantity::threshold_unit)),
            ],
        )
        .with_table(
            "constants",
            vec![
                texts(
                    "Symbol",
                    (1..=constants.len()).map(|number| format!("β<sub>{number}</sub>")),
                ),
                texts("Name", constants.iter().map(|constant| format!("`{}`", constant.0))),
                numbers("Measured", constants.iter().map(|constant| constant.1)),
                texts("Meaning", constants.iter().map(|constant| constant.2)),
            ],
        ))
}
