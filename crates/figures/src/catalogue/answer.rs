//! The energy of the whole network, with every payload charged.

use anyhow::{Context, Result};
use m2m_design::{Goal, Model, optimize};
use m2m_numerics::{log_grid, significant};
use m2m_plot::{Axis, Colour, Panel, Series, Style};
use m2m_refined::energy_density;
use m2m_results::{Label, Quantity, Thresholds};
use m2m_system_model::{Key, Scenario};

use crate::product::Product;
use crate::study::{ENERGY, fraction_axis, point, sampled, simulate, trace, value};

const TRIALS: u64 = 100;

pub fn build() -> Result<Product> {
    let (base, mut series) = (Scenario::default(), Vec::new());
    let direct = energy_density(&base.direct())?;
    for (colour, fractions) in
        [[0.005, 0.01, 0.03, 0.1, 0.3], [0.04, 0.07, 0.1, 0.2, 0.4], [0.1, 0.15, 0.2, 0.3, 0.45]]
            .into_iter()
            .enumerate()
    {
        let name = format!("K = {}", colour + 2);
        let at = |fraction| {
            base.with_all(&[
                (Key::Stages, colour as f64 + 2.0),
                (Key::AggregatorFraction, fraction),
            ])
        };
        let formula = trace(&log_grid(0.004, 0.5, 120), |fraction| {
            anyhow::Ok(energy_density(&at(fraction)?)?)
        })?;
        let measured = |&fraction: &f64| {
            point(
                fraction,
                &simulate(&at(fraction)?, &Thresholds::new(&[], &[])?, &[], TRIALS)?,
                Label::of(Quantity::EnergyDensity),
            )
        };
        series.push(
            Series::new(format!("{name}, refined"), Style::Solid, colour, formula).listed_as(&name),
        );
        series.push(
            Series::new(
                format!("{name}, simulation"),
                Style::Markers,
                colour,
                fractions.iter().map(measured).collect::<Result<Vec<_>>>()?,
            )
            .unlisted(),
        );
    }
    let panel =
        Panel::new(fraction_axis().between(0.004, 0.5), Axis::log(ENERGY).between(8e5, 1e7))
            .with(series)
            .with([
                Series::new("direct", Style::Dashed, Colour::Ink, [(0.004, direct), (0.5, direct)]),
                Series::key("simulation", Style::Markers),
            ]);

    let ranking = optimize(&base, Model::Refined, &Goal::default())?;
    let (winner, coverage) =
        (ranking.winner().context("no winner")?, ranking.goal.label(Quantity::SirCoverage));
    let numbers = [
        ("stages", winner.scenario.stage_count() as f64),
        ("fraction", significant(winner.scenario.aggregator_fraction(), 3)),
        ("saving", ranking.saving(winner).context("no saving")?),
        ("coverage", significant(value(&winner.results, coverage)?, 4)),
        ("direct_coverage", value(&ranking.designs[0].results, coverage)?),
    ];
    let parameters = format!("Default scenario, refined model. {}", sampled(TRIALS));
    Ok(Product::figure("Energy against the aggregator fraction", parameters, [panel])
        .with_numbers(numbers))
}
