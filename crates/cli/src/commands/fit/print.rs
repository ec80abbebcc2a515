//! A fit as a scenario file, as CSV and as JSON.

use std::io::{self, Write};

use m2m_survey::{Assumptions, Estimate, Fit};
use m2m_system_model::{Key, Scenario};
use serde_json::{Value, json};

use super::survey::Survey;
use crate::args::Format;
use crate::table;

const COLUMNS: [&str; 4] = ["quantity", "value", "low_95", "high_95"];

pub struct Summary<'a> {
    pub survey: &'a Survey,
    pub assumptions: Assumptions,
    pub power_dbm: Option<f64>,
    pub fit: Fit,
    pub notices: Vec<String>,
}

impl Summary<'_> {
    fn loss_at_1km_db(&self) -> Option<Estimate> {
        let (power, Estimate { value, low, high }) = (self.power_dbm?, self.fit.level_at_1km_dbm);
        Some(Estimate { value: power - value, low: power - high, high: power - low })
    }

    fn keys(&self) -> Vec<(Key, Estimate)> {
        let loss = self.loss_at_1km_db().map(|loss| (Key::LossAt1KmDb, loss));
        let Fit { exponent, shadowing_db, .. } = self.fit;
        let others = [(Key::PathLossExponent, exponent), (Key::ShadowingDb, shadowing_db)];
        loss.into_iter().chain(others).collect()
    }

    fn estimates(&self) -> impl Iterator<Item = (&'static str, Estimate)> {
        let keys = self.keys().into_iter().map(|(key, estimate)| (key.name(), estimate));
        [("level_at_1km_dbm", self.fit.level_at_1km_dbm)].into_iter().chain(keys)
    }

    /// The values belong together, so if a scenario refuses one, all are commented out.
    fn scenario_lines(&self) -> Vec<String> {
        let lines = self.keys().into_iter().map(|(key, fit)| format!("{key} = {:.2}", fit.value));
        let mut lines: Vec<String> = lines.collect();
        if let Err(error) = Scenario::from_toml(&lines.join("\n")) {
            lines.insert(0, format!("A scenario cannot take this fit: {error}."));
            return lines.iter().map(|line| format!("# {line}")).collect();
        }
        lines.push(match self.power_dbm {
            Some(power) => {
                format!("{} = {power} # the survey's; put in your devices'", Key::MaxPowerDbm)
            }
            None => format!("# For {}, give the transmitter's --power-dbm.", Key::LossAt1KmDb),
        });
        lines
    }

    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        let Fit { readings, distances, .. } = self.fit;
        writeln!(out, "# {}: {readings} readings at {distances} distances.", self.survey.source)?;
        match self.assumptions.floor_dbm {
            Some(floor) => writeln!(out, "# Maximum likelihood, truncated at {floor} dBm.")?,
            None => writeln!(out, "# Least squares.")?,
        }
        writeln!(out, "#\n# {:<18} {:>8}   95% interval", "", "value")?;
        for (name, Estimate { value, low, high }) in self.estimates() {
            let is_held =
                name == Key::PathLossExponent.name() && self.assumptions.exponent.is_some();
            let interval =
                if is_held { "held fixed".into() } else { format!("{low:.2} to {high:.2}") };
            writeln!(out, "# {name:<18} {value:>8.2}   {interval}")?;
        }
        writeln!(out, "\n{}", self.scenario_lines().join("\n"))
    }

    pub fn write(&self, out: &mut dyn Write, format: Format) -> io::Result<()> {
        let rows = self.estimates().map(|(name, Estimate { value, low, high })| {
            vec![Value::from(name), value.into(), low.into(), high.into()]
        });
        match format {
            Format::Table => self.write_text(out),
            Format::Csv => table::write_csv(out, &COLUMNS, rows),
            Format::Json => {
                let about = json!({
                    "path_loss_exponent": self.fit.exponent.value,
                    "shadowing_db": self.fit.shadowing_db.value,
                    "level_at_1km_dbm": self.fit.level_at_1km_dbm.value,
                    "loss_at_1km_db": self.loss_at_1km_db().map(|loss| loss.value),
                    "power_dbm": self.power_dbm,
                    "floor_dbm": self.assumptions.floor_dbm,
                    "readings": self.fit.readings,
                    "distances": self.fit.distances,
                    "source": self.survey.source,
                    "scenario_lines": self.scenario_lines(),
                    "notices": self.notices,
                });
                table::write_json(out, &about, &COLUMNS, rows)
            }
        }
    }
}
