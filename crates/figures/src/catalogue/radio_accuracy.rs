//! The refined model's error in physical units, on scenarios that played no part in its form.

use anyhow::{Context, Result};
use m2m_calibration::{Case, Survey};
use m2m_numerics::significant;
use m2m_results::{ModelError, Quantity, Row};
use m2m_system_model::{Mode, Reporting};
use rayon::prelude::*;

use crate::product::{Product, numbers, texts};

const DELIVERY_TARGET: f64 = 0.02;
const YEARS_TARGET: f64 = 0.05;

/// The model's distance from the simulation in one row: absolute for delivery, relative for years.
struct Gap {
    reporting: Reporting,
    is_delivery: bool,
    size: f64,
    noise: f64,
}

/// `None` if the model refuses the scenario.
fn gaps(case: &Case) -> Result<Option<Vec<Gap>>> {
    let predicted =
        match m2m_refined::analyze_modes(&case.scenario, &case.thresholds, &[Mode::Sequential]) {
            Err(ModelError::NeedsSimulation { .. }) => return Ok(None),
            predicted => predicted?,
        };
    let gap = |row: &Row| {
        let is_delivery = row.label.quantity == Quantity::Delivery;
        let scale = if is_delivery { 1.0 } else { row.value };
        let value = predicted.value(row.label).with_context(|| format!("no {}", row.label))?;
        let (size, noise) =
            ((value - row.value).abs() / scale, row.std_error.unwrap_or(0.0) / scale);
        Ok(Gap { reporting: case.scenario.reporting(), is_delivery, size, noise })
    };
    let is_judged = |row: &&Row| {
        row.label.quantity == Quantity::Delivery || row.label.quantity.unit() == "years"
    };
    case.simulate()?.rows.iter().filter(is_judged).map(gap).collect::<Result<_>>().map(Some)
}

/// One line of the table.
struct Summary {
    name: String,
    rows: f64,
    missed: f64,
    mean: f64,
    worst: f64,
    noise: f64,
}

fn summary(gaps: &[Gap], is_delivery: bool, reporting: Reporting) -> Result<Summary> {
    let gaps = Vec::from_iter(
        gaps.iter().filter(|gap| gap.is_delivery == is_delivery && gap.reporting == reporting),
    );
    let (quantity, target) =
        if is_delivery { ("delivery", DELIVERY_TARGET) } else { ("battery years", YEARS_TARGET) };
    let worst = gaps.iter().max_by(|a, b| a.size.total_cmp(&b.size)).context("no rows")?;
    Ok(Summary {
        name: format!("{quantity}, {reporting:?}").to_lowercase(),
        rows: gaps.len() as f64,
        missed: gaps.iter().filter(|gap| gap.size > target).count() as f64,
        mean: gaps.iter().map(|gap| gap.size).sum::<f64>() / gaps.len() as f64,
        worst: worst.size,
        noise: worst.noise,
    })
}

pub fn build() -> Result<Product> {
    let cases = Survey::RadioHeldOut.cases();
    let by_case = cases.par_iter().map(gaps).collect::<Result<Vec<_>>>()?;
    let refused = by_case.iter().filter(|gaps| gaps.is_none()).count();
    let gaps = Vec::from_iter(by_case.into_iter().flatten().flatten());
    let mut lines = Vec::new();
    for is_delivery in [true, false] {
        for reporting in [Reporting::Spread, Reporting::Together] {
            lines.push(summary(&gaps, is_delivery, reporting)?);
        }
    }
    let percent = |name, of: fn(&Summary) -> f64| {
        numbers(name, lines.iter().map(|line| significant(100.0 * of(line), 2)))
    };
    let columns = vec![
        texts("Quantity", lines.iter().map(|line| &line.name)),
        numbers("Rows", lines.iter().map(|line| line.rows)),
        numbers("Off target", lines.iter().map(|line| line.missed)),
        percent("Mean", |line| line.mean),
        percent("Worst", |line| line.worst),
        percent("Noise", |line| line.noise),
    ];
    Ok(Product::default()
        .with_numbers([("scenarios", cases.len() as f64), ("refused", refused as f64)])
        .with_table("radio-accuracy", columns))
}
