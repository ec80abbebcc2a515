//! The time to deliver a payload, as printed and as meant.

use anyhow::Result;
use m2m_design::Model;
use m2m_numerics::log_grid;
use m2m_plot::{Axis, Panel};
use m2m_results::{Label, Quantity, Results, Thresholds};
use m2m_system_model::{Mode, Scenario};

use crate::product::Product;
use crate::study::{Curve, SOURCES, compared, comparison_keys, point, sampled, simulate, value};

const TRIALS: u64 = 100;
const MODES: [Mode; 2] = [Mode::Sequential, Mode::FullDuplex];

pub fn build() -> Result<Product> {
    let (scenario, fine, coarse) = (
        Scenario::default(),
        log_grid(10.0, 3000.0, 40),
        [20.0, 50.0, 100.0, 200.0, 500.0, 1e3, 2e3],
    );
    let analyze = |model: Model, rates: &[f64]| {
        anyhow::Ok(model.analyze(&scenario, &Thresholds::new(&[], rates)?, &MODES)?)
    };
    let (paper, refined) = (analyze(Model::Paper, &fine)?, analyze(Model::Refined, &fine)?);
    let simulated = simulate(&scenario, &Thresholds::new(&[], &coarse)?, &MODES, TRIALS)?;
    let label = |mode, rate| Label::of(Quantity::Duration).mode(mode).at(rate);
    let mut panel = Panel::new(Curve::Rate.axis(&fine), Axis::log("Duration (s)"));
    for (colour, mode) in MODES.into_iter().enumerate() {
        let tables = [(&paper, &fine[..]), (&refined, &fine), (&simulated, &coarse)];
        for (source, (results, rates)) in SOURCES.iter().zip(tables) {
            let points = rates.iter().map(|&rate| point(rate, results, label(mode, rate)));
            panel = panel.with([compared(source, mode, colour, points.collect::<Result<_>>()?)]);
        }
    }
    let at_100 = |results: &Results| value(results, label(Mode::Sequential, 100.0));
    let numbers =
        [("paper", at_100(&analyze(Model::Paper, &[100.0])?)?), ("simulated", at_100(&simulated)?)];
    let parameters = format!("Default scenario. {}", sampled(TRIALS));
    Ok(Product::figure("The duration of a delivery", parameters, [panel.with(comparison_keys())])
        .with_numbers(numbers))
}
