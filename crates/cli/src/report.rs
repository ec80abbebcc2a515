//! The tidy table of `analyze`, `simulate`, `sweep` and `merge`.

use std::collections::HashMap;
use std::io::{self, Write};

use anyhow::Result;
use m2m_refined::UNCHECKED;
use m2m_results::{Label, Quantity, Results, Row};
use m2m_system_model::{Key, Mode};
use serde_json::Value;

use crate::args::{Format, OutputArgs};
use crate::table::{self, marked, measured, number, optional, plain, rounded};
use crate::{console, files};

const COLUMNS: [&str; 7] = ["quantity", "mode", "stage", "threshold", "value", "std_error", "unit"];
const MOST_NOTICES: usize = 10;

pub struct Report {
    /// What was run, for the JSON format.
    pub about: Value,
    /// The keys that a sweep varies.
    pub keys: Vec<Key>,
    /// The values of those keys, and the results there.
    pub points: Vec<(Vec<f64>, Results)>,
    /// For listed positions, the refined model at the same densities.
    pub prediction: Option<Results>,
}

/// The value of a key: a number, or one of its words.
fn setting(key: Key, value: f64) -> Value {
    key.word(value).map_or(number(value), Value::from)
}

/// `stages=2, oscillator_mw=5`.
pub fn describe(keys: &[Key], values: &[f64]) -> String {
    let pairs = keys
        .iter()
        .zip(values)
        .map(|(&key, &value)| format!("{key}={}", plain(&setting(key, value))));
    pairs.collect::<Vec<_>>().join(", ")
}

impl Report {
    pub fn single(about: Value, results: Results) -> Self {
        Self { about, keys: Vec::new(), points: vec![(Vec::new(), results)], prediction: None }
    }

    fn rows(&self) -> impl Iterator<Item = (&[f64], &Row)> {
        self.points
            .iter()
            .flat_map(|(values, results)| results.rows.iter().map(move |row| (&values[..], row)))
    }

    fn predicted(&self, row: &Row) -> Option<&Row> {
        self.prediction.as_ref()?.row(row.label)
    }

    /// Whether the analysis in a row, be it the value or the prediction, is unchecked.
    fn is_unchecked(&self, row: &Row) -> bool {
        self.predicted(row).unwrap_or(row).is_unchecked
    }

    /// The name of the column that marks unchecked rows, if there are any.
    fn unchecked_column(&self) -> Option<&'static str> {
        let name = if self.prediction.is_some() { "poisson_unchecked" } else { "unchecked" };
        self.rows().any(|(_, row)| self.is_unchecked(row)).then_some(name)
    }

    fn cells(&self, values: &[f64], row: &Row) -> Vec<Value> {
        let (label, unit) = (row.label, row.label.quantity.unit());
        let mut cells = vec![
            label.quantity.name().into(),
            label.mode.map(Mode::name).into(),
            label.stage.into(),
            optional(label.threshold),
            number(row.value),
            optional(row.std_error),
            Some(unit).filter(|unit| !unit.is_empty()).into(),
        ];
        cells.extend(self.keys.iter().zip(values).map(|(&key, &value)| setting(key, value)));
        cells.extend(
            self.prediction.as_ref().map(|_| optional(self.predicted(row).map(|row| row.value))),
        );
        cells
    }

    /// Of the points that have unchecked rows, only the first says why.
    fn notices(&self) -> Vec<String> {
        let all = self.points.iter().flat_map(|(values, results)| {
            results.notices.iter().map(move |notice| (values, notice))
        });
        let (unchecked, others): (Vec<_>, Vec<_>) =
            all.partition(|(_, notice)| notice.starts_with(UNCHECKED));
        let placed = |&(values, notice): &(&Vec<f64>, &String), more: usize| match more {
            _ if values.is_empty() => notice.clone(),
            0 => format!("At {}: {notice}", describe(&self.keys, values)),
            _ => format!(
                "At {}, the first of {} such points: {notice}",
                describe(&self.keys, values),
                more + 1
            ),
        };
        let first = unchecked.first().map(|first| placed(first, unchecked.len() - 1));
        first.into_iter().chain(others.iter().map(|other| placed(other, 0))).collect()
    }

    /// One quantity. The modes stand side by side, unless a prediction needs the room.
    fn write_section(&self, out: &mut dyn Write, quantity: Quantity) -> io::Result<()> {
        let rows = || self.rows().filter(|(_, row)| row.label.quantity == quantity);
        let by_stage = rows().any(|(_, row)| row.label.stage.is_some());
        let pivot = self.prediction.is_none() && rows().any(|(_, row)| row.label.mode.is_some());
        let mut header: Vec<String> = self.keys.iter().map(Key::to_string).collect();
        header.extend(["mode", "stage", "threshold"].map(String::from));
        let (first_value, mut places) = (header.len(), HashMap::new());
        let value_names = if pivot {
            Mode::ALL.iter().map(|mode| mode.name()).collect()
        } else {
            vec!["value", "Poisson prediction"]
        };
        header.extend(value_names.into_iter().map(String::from));

        let mut lines = vec![header];
        for (values, row @ Row { label, .. }) in rows() {
            let mut line: Vec<String> = self
                .keys
                .iter()
                .zip(values)
                .map(|(&key, &value)| {
                    plain(&setting(key, rounded(value, 5).parse().unwrap_or(value)))
                })
                .collect();
            line.push(
                label.mode.filter(|_| !pivot).map(|mode| mode.to_string()).unwrap_or_default(),
            );
            line.push(
                label
                    .stage
                    .map_or(if by_stage { "all" } else { "" }.into(), |stage| stage.to_string()),
            );
            line.push(
                label
                    .threshold
                    .map(|at| format!("{} {}", number(at), quantity.threshold_unit()))
                    .unwrap_or_default(),
            );
            let place = *places.entry((values.as_ptr(), line.clone())).or_insert_with(|| {
                line.resize(lines[0].len(), String::new());
                lines.push(line);
                lines.len() - 1
            });
            let column =
                Mode::ALL.iter().position(|&mode| pivot && Some(mode) == label.mode).unwrap_or(0);
            lines[place][first_value + column] =
                marked(measured(row.value, row.std_error), row.is_unchecked);
            if let Some(predicted) = self.predicted(row) {
                lines[place][first_value + 1] =
                    marked(rounded(predicted.value, 4), predicted.is_unchecked);
            }
        }
        let unit = if quantity.unit().is_empty() { "probability" } else { quantity.unit() };
        writeln!(out, "{quantity} ({unit})")?;
        table::write_aligned(out, &lines, 1)
    }

    /// What a designer came for, in a sentence: delivery and life, at the first mode and threshold.
    fn summary(&self) -> Option<String> {
        let [(_, results)] = &self.points[..] else { return None };
        let delivery = results.rows.iter().find(|row| row.label.quantity == Quantity::Delivery)?;
        let (mode, db) = (delivery.label.mode?, delivery.label.threshold?);
        let years = |quantity, whom: &str| {
            let years = results.value(Label::of(quantity).mode(mode).at(db))?;
            Some(format!(" {whom} last {} years.", rounded(years, 3)))
        };
        let lives = [
            years(Quantity::LeafBatteryYears, "The batteries of leaves"),
            years(Quantity::AggregatorBatteryYears, "Those of aggregators"),
        ];
        let lives: String = lives.into_iter().flatten().collect();
        Some(format!(
            "In {mode} mode at {db} dB, {:.1}% of the reports arrive.{lives}{}",
            100.0 * delivery.value,
            if delivery.is_unchecked { " This is unchecked." } else { "" }
        ))
    }

    pub fn print(mut self, output: &OutputArgs) -> Result<()> {
        let notices = self.notices();
        notices.iter().take(MOST_NOTICES).for_each(console::notice);
        if notices.len() > MOST_NOTICES {
            console::notice(format_args!(
                "And {} more, which --format json lists.",
                notices.len() - MOST_NOTICES
            ));
        }
        self.about["notices"] = notices.into();
        let mut columns = COLUMNS.to_vec();
        columns.extend(self.keys.iter().map(|key| key.name()));
        columns.extend(self.prediction.as_ref().map(|_| "poisson_prediction"));
        let unchecked_column = self.unchecked_column();
        columns.extend(unchecked_column);
        let cells = self.rows().map(|(values, row)| {
            let mut cells = self.cells(values, row);
            cells.extend(unchecked_column.map(|_| self.is_unchecked(row).into()));
            cells
        });
        files::write(output.out.as_deref(), |out| match output.format() {
            Format::Csv => table::write_csv(out, &columns, cells),
            Format::Json => table::write_json(out, &self.about, &columns, cells),
            Format::Table => {
                let present = |quantity: &&Quantity| {
                    self.rows().any(|(_, row)| row.label.quantity == **quantity)
                };
                Quantity::ALL.iter().filter(present).enumerate().try_for_each(
                    |(index, &quantity)| {
                        out.write_all(if index > 0 { b"\n" } else { b"" })?;
                        self.write_section(out, quantity)
                    },
                )?;
                self.summary().map_or(Ok(()), |summary| {
                    writeln!(out).and_then(|()| table::write_wrapped(out, &summary))
                })
            }
        })
    }
}
