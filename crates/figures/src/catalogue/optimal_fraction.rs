//! The best γ against K, under each objective.

use anyhow::Result;
use m2m_design::{Goal, Model, Objective, optimize};
use m2m_multi_stage::{energy_upper_bound, optimal_fraction};
use m2m_numerics::{linear_grid, significant};
use m2m_plot::{Axis, Colour, Panel, Series, Style};
use m2m_system_model::Key;

use crate::product::Product;
use crate::study::{describe, scenario};

pub fn build() -> Result<Product> {
    let base = scenario(&[(Key::OscillatorMw, 50.0)])?;
    let (mut least, mut interior) = (Vec::new(), Vec::new());
    for stages in (2..=7).map(f64::from) {
        let optimum = optimal_fraction(&base.with(Key::Stages, stages)?, energy_upper_bound)?;
        least.push((stages, significant(optimum.least.at, 3)));
        interior.extend(optimum.interior.map(|minimum| (stages, significant(minimum.at, 3))));
    }
    let refined =
        |objective| {
            let mut goal = Goal::default();
            (goal.objective, goal.max_stages) = (objective, 7);
            let designs = optimize(&base, Model::Refined, &goal)?
                .designs
                .into_iter()
                .skip(1)
                .map(|design| design.scenario);
            anyhow::Ok(Vec::from_iter(designs.map(|best| {
                (best.stage_count() as f64, significant(best.aggregator_fraction(), 3))
            })))
        };
    let charged = refined(Objective::EnergyDensity)?;
    let named = |name: &'static str, points: &[(f64, f64)]| {
        Vec::from_iter(
            points.iter().map(|(stages, fraction)| (format!("{name}_{stages}"), *fraction)),
        )
    };
    let balance = |stages: f64| {
        (stages, (base.base_station_density() / base.device_density()).powf(1.0 / stages))
    };
    let rule = [2.0, 3.0, 4.0].map(balance);
    let numbers =
        [named("paper", &interior), named("charged", &charged), named("rule", &rule)].concat();
    let panel = Panel::new(
        Axis::count("Number of stages K"),
        Axis::linear("Best aggregator fraction γ").between(0.0, 0.53),
    )
    .with([
        Series::new(
            "(λ_{BS}/λ)^{1/K}",
            Style::Dotted,
            Colour::Ink,
            linear_grid(2.0, 7.0, 51).into_iter().map(balance),
        ),
        Series::new("paper: least value", Style::Joined, 1, least),
        Series::new("paper: interior minimum", Style::Joined, 3, interior),
        Series::new("refined: energy density", Style::Joined, 0, charged),
        Series::new(
            "refined: energy per delivered bit",
            Style::Joined,
            2,
            refined(Objective::EnergyPerBit)?,
        ),
    ]);
    let parameters = format!("{}; per bit, sequential at −10 dB.", describe(&base));
    Ok(Product::figure("The best share of aggregators", parameters, [panel]).with_numbers(numbers))
}
