//! Further columns of a device file.

use anyhow::{Result, anyhow, bail};
use m2m_simulation::{DeviceTraits, MAX_EXTRA_LOSS_DB};
use m2m_sites::Positions;
use m2m_system_model::Scenario;

use super::PositionArgs;
use crate::console;

#[rustfmt::skip]
const YES: [&str; 15] = ["yes", "y", "true", "t", "1", "1.0", "x", "ja", "wahr", "oui", "vrai", "si", "sí", "sim", "tak"];
#[rustfmt::skip]
const NO: [&str; 13] = ["no", "n", "false", "f", "0", "0.0", "nein", "falsch", "non", "faux", "nee", "não", "nie"];

/// A column that is used if an option names it, or if it has one of its usual names.
pub struct Further<'a> {
    pub option: &'static str,
    pub given: Option<&'a str>,
    pub usual: &'static [&'static str],
    /// What its cells may hold, worded to follow "must be".
    pub rule: &'static str,
}

pub fn yes_or_no(cell: &str) -> Option<bool> {
    let cell = cell.to_lowercase();
    Some(YES.contains(&&*cell)).filter(|&yes| yes || NO.contains(&&*cell))
}

impl Further<'_> {
    /// The name under which the file has it.
    pub fn find(&self, file: &Positions) -> Result<Option<String>> {
        let plain = |name: &str| name.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
        let is_usual = |name: &&str| self.usual.iter().any(|usual| plain(usual) == plain(name));
        match self.given {
            Some(name) if file.column(name).is_none() => {
                bail!("{} {name}: the device file has no such column", self.option)
            }
            given => Ok(given.or_else(|| file.column_names().find(is_usual)).map(String::from)),
        }
    }

    /// Each device's value, which is `None` for an empty cell; empty if there is no such column.
    pub fn read<T>(
        &self,
        file: &Positions,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Result<Vec<Option<T>>> {
        let Some(name) = self.find(file)? else { return Ok(Vec::new()) };
        let value = |(device, cell): (usize, &str)| match cell.trim() {
            "" => Ok(None),
            cell => parse(cell).map(Some).ok_or_else(|| {
                anyhow!(
                    "{} of the device file: {name:?} holds {cell:?}, and must be {}",
                    file.place_in_file(device),
                    self.rule
                )
            }),
        };
        file.column(&name).into_iter().flatten().enumerate().map(value).collect()
    }
}

impl PositionArgs {
    /// Each device's extra loss and mains power, if its file has either.
    pub(super) fn traits(
        &self,
        file: &Positions,
        scenario: &Scenario,
    ) -> Result<Option<Vec<DeviceTraits>>> {
        let loss = Further {
            option: "--extra-loss-column",
            given: self.extra_loss_column.as_deref(),
            usual: &["extra_loss_db", "extra_loss"],
            rule: "a loss from 0 to 200 dB, or empty",
        };
        let mains = Further {
            option: "--mains-column",
            given: self.mains_column.as_deref(),
            usual: &["mains", "mains_power", "mains_powered"],
            rule: "yes, no or empty",
        };
        if !scenario.is_physical() {
            for column in [&loss, &mains] {
                let Some(name) = column.find(file)? else { continue };
                let cause = format!(
                    "the column {name:?} needs a scenario in physical units, such as `m2m scenario lora` prints"
                );
                match column.given {
                    Some(_) => bail!(cause),
                    None => console::notice(format_args!("Not used: {cause}.")),
                }
            }
            return Ok(None);
        }
        let decibels = |cell: &str| {
            let number =
                cell.to_lowercase().trim_end_matches("db").trim().replace(',', ".").parse().ok();
            number.filter(|db| (0.0..=MAX_EXTRA_LOSS_DB).contains(db))
        };
        let (losses, powered) = (loss.read(file, decibels)?, mains.read(file, yes_or_no)?);
        if losses.is_empty() && powered.is_empty() {
            return Ok(None);
        }
        let mut all = vec![DeviceTraits::default(); file.coordinates.len()];
        all.iter_mut()
            .zip(losses)
            .for_each(|(traits, loss)| traits.extra_loss_db = loss.unwrap_or(0.0));
        all.iter_mut()
            .zip(powered)
            .for_each(|(traits, mains)| traits.has_mains = mains.unwrap_or(false));
        console::notice(format_args!(
            "{} device(s) have an extra loss, and {} have mains power.",
            all.iter().filter(|traits| traits.extra_loss_db > 0.0).count(),
            all.iter().filter(|traits| traits.has_mains).count()
        ));
        Ok(Some(all))
    }
}
