//! The least energy per delivered bit that each coverage allows.

use anyhow::Result;
use m2m_design::Model;
use m2m_numerics::{linear_grid, log_grid};
use m2m_plot::{Axis, Colour, Panel, Series, Style};
use m2m_results::{Label, Quantity, Thresholds};
use m2m_system_model::{Key, Mode, Scenario};

use crate::product::Product;
use crate::study::{probability, value};

/// At each coverage, the least energy of any γ and threshold that give at least that much.
fn frontier(scenario: &Scenario, mode: Mode, fractions: &[f64]) -> Result<Vec<(f64, f64)>> {
    let thresholds = Thresholds::new(&linear_grid(-70.0, 6.0, 305), &[])?;
    let mut least: Vec<_> = linear_grid(0.005, 0.995, 199)
        .into_iter()
        .map(|coverage| (coverage, f64::INFINITY))
        .collect();
    for &fraction in fractions {
        let results = Model::Refined.analyze(
            &scenario.with(Key::AggregatorFraction, fraction)?,
            &thresholds,
            &[mode],
        )?;
        let at = |quantity, db| value(&results, Label::of(quantity).mode(mode).at(db));
        let pair = |&db: &f64| {
            Ok((at(Quantity::SirCoverage, db)?, at(Quantity::EnergyPerDeliveredBit, db)?))
        };
        let curve = thresholds.sir_db().iter().map(pair).collect::<Result<Vec<_>>>()?;
        for &[(high, from), (low, to)] in curve.array_windows() {
            for (wanted, energy) in least.iter_mut().filter(|point| point.0 <= high) {
                let along = ((high - *wanted) / (high - low)).min(1.0);
                *energy = energy.min(from * (to / from).powf(along));
            }
        }
    }
    least.retain(|point| point.1.is_finite());
    Ok(least)
}

pub fn build() -> Result<Product> {
    let (scenario, fractions) = (Scenario::default(), log_grid(0.02, 0.5, 60));
    let mut series = Vec::new();
    for (colour, &mode) in Mode::ALL.iter().enumerate() {
        series.push(Series::new(
            mode.name(),
            Style::Solid,
            colour,
            frontier(&scenario, mode, &fractions)?,
        ));
    }
    series.push(Series::new(
        "direct",
        Style::Dashed,
        Colour::Ink,
        frontier(&scenario.direct(), Mode::Sequential, &[0.1])?,
    ));
    let panel = Panel::new(
        probability("SIR coverage, end to end"),
        Axis::log("Energy per delivered bit (J/bit)").between(1e-5, 1e-1),
    );
    let parameters = "Default scenario (K = 3), refined model. The least energy over all thresholds and over γ from 0.02 to 0.5.";
    Ok(Product::figure("The frontier of energy against coverage", parameters, [panel.with(series)]))
}
