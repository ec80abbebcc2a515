//! The paper's figures of energy against γ.

use anyhow::Result;
use m2m_multi_stage::{direct_energy, energy_upper_bound, optimal_fraction};
use m2m_numerics::{Minimum, log_grid, significant};
use m2m_plot::{Axis, Colour, Panel, Series, Style};
use m2m_system_model::Key;

use super::{ENERGY, describe, fraction_axis, scenario, trace};
use crate::product::Product;

/// A minimum is flat, so its place is known to fewer digits than its value.
fn mark(minimum: Minimum) -> (f64, f64) {
    (significant(minimum.at, 4), minimum.value)
}

pub fn against_fraction(oscillator_mw: f64) -> Result<Product> {
    let base = scenario(&[(Key::OscillatorMw, oscillator_mw)])?;
    let (direct, mut series) = (direct_energy(&base)?, Vec::new());
    let (mut least, mut interior) = (Vec::new(), Vec::new());
    // Energy plunges just before γ = 0.5, so the points crowd there.
    let fractions = [&log_grid(0.005, 0.4, 80)[..79], &log_grid(0.4, 0.5, 25)].concat();
    for stages in 2..=10 {
        let network = base.with(Key::Stages, stages.into())?;
        let energy = |fraction| {
            anyhow::Ok(energy_upper_bound(&network.with(Key::AggregatorFraction, fraction)?)?)
        };
        let colour = Colour::Scale(f64::from(stages - 2) / 8.0);
        series.push(Series::new(
            format!("K = {stages}"),
            Style::Solid,
            colour,
            trace(&fractions, energy)?,
        ));
        let optimum = optimal_fraction(&network, energy_upper_bound)?;
        least.push(mark(optimum.least));
        interior.extend(optimum.interior.filter(|_| optimum.least.at_edge).map(mark));
    }
    let numbers = [
        ("direct", direct),
        ("two_fraction", least[0].0),
        ("two_energy", least[0].1),
        ("ten_energy", least[8].1),
    ];
    let panel = Panel::new(
        fraction_axis().between(0.005, 0.55),
        Axis::log(ENERGY).between(5e3, 5.0 * direct),
    )
    .with(series)
    .with([
        Series::new("direct", Style::Dashed, Colour::Ink, [(0.005, direct), (0.5, direct)]),
        Series::new("least value", Style::Filled, Colour::Ink, least),
    ])
    .with(
        (!interior.is_empty())
            .then(|| Series::new("local minimum", Style::Markers, Colour::Ink, interior)),
    );
    let title = format!("The paper's energy density at P_LO = {oscillator_mw} mW");
    Ok(Product::figure(&title, describe(&base) + ".", [panel]).with_numbers(numbers))
}
