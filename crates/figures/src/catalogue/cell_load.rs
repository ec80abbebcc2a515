//! The load of a typical receiver, and of a typical sender's receiver.

use anyhow::Result;
use m2m_ledger::sample::{Estimate, loads, measure, ratio};
use m2m_plot::{Axis, Panel, Series, Style};
use m2m_rate::load_pmf;
use m2m_system_model::Key;

use crate::product::Product;
use crate::study::{describe, sampled, scenario};

const NETWORKS: u64 = 100;

pub fn build() -> Result<Product> {
    let scenario = scenario(&[(Key::Stages, 1.0), (Key::DevicesPerKm2, 9.0)])?;
    let (stage, networks) =
        (scenario.stage(1), measure(&scenario, 30.0, NETWORKS, |network| loads(&network, 1))?);
    let mut panel = Panel::new(
        Axis::count("Load n").between(-0.5, 30.5),
        Axis::linear("Probability").between(0.0, 0.1),
    );
    for (power, name) in [(0, "a typical receiver's"), (1, "a typical sender's")] {
        let weight = |load: f64| (load / stage.mean_load()).powi(power);
        let share = |load: f64| {
            let sums = |cells: &Vec<f64>| {
                [
                    cells.iter().filter(|&&n| n == load).count() as f64 * weight(load),
                    cells.iter().copied().map(weight).sum(),
                ]
            };
            let Estimate { mean: value, std_error: error } =
                ratio(&Vec::from_iter(networks.iter().map(sums)));
            (load, value, Some(error))
        };
        let formula =
            (0..=30).map(|load| (load as f64, load_pmf(&stage, load) * weight(load as f64)));
        panel = panel.with([
            Series::new(format!("{name}, formula"), Style::Solid, power as usize, formula)
                .listed_as(name),
            Series::new(
                format!("{name}, simulation"),
                Style::Markers,
                power as usize,
                (0..=30).map(f64::from).map(share),
            )
            .unlisted(),
        ]);
    }
    let panel = panel.with([Series::key("simulation", Style::Markers)]);
    let numbers = [("seen", stage.load().second_moment() / stage.mean_load())];
    Ok(Product::figure(
        "The law of the load",
        format!("{}. {}", describe(&scenario), sampled(NETWORKS)),
        [panel],
    )
    .with_numbers(numbers))
}
