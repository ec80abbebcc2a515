//! Energy against γ, from the paper's equations.

use anyhow::Result;
use m2m_ledger::STATED_FRACTION_LIMIT as LIMIT;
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
    let (direct, mut near, mut whole) = (direct_energy(&base)?, Vec::new(), Vec::new());
    let (mut least, mut valleys) = (Vec::new(), Vec::new());
    // Energy plunges just before γ = 0.5, so the points crowd there.
    let fractions = [&log_grid(0.005, 0.4, 50)[..49], &log_grid(0.4, 0.5, 25)].concat();
    for stages in 2..=10 {
        let network = base.with(Key::Stages, stages.into())?;
        let energy = |fraction| {
            anyhow::Ok(energy_upper_bound(&network.with(Key::AggregatorFraction, fraction)?)?)
        };
        let colour = Colour::Scale(f64::from(stages - 2) / 8.0);
        let curve = |points| Series::new(format!("K = {stages}"), Style::Solid, colour, points);
        near.push(curve(trace(&log_grid(0.01, LIMIT, 70), energy)?));
        whole.push(curve(trace(&fractions, energy)?).unlisted());
        let optimum = optimal_fraction(&network, energy_upper_bound)?;
        least.push(mark(optimum.least));
        valleys.extend(optimum.interior.map(mark));
    }
    let numbers = [
        ("direct", direct),
        ("two_fraction", least[0].0),
        ("two_energy", least[0].1),
        ("ten_energy", least[8].1),
    ];
    let lowest = near.iter().flat_map(|curve| &curve.points).fold(direct, |low, at| low.min(at.y));
    let highest_valley = valleys.iter().fold(lowest, |high, &(_, energy)| high.max(energy));
    let close_up = Panel::new(
        fraction_axis().between(0.01, LIMIT),
        Axis::linear(ENERGY).between(0.85 * lowest, 1.6 * highest_valley),
    )
    .titled("Close up, for γ below 0.3")
    .with(near)
    .with([Series::new("minimum", Style::Filled, Colour::Ink, valleys)]);

    let (bottom, top) = (5e3, 5.0 * direct);
    let limit = [(LIMIT, bottom), (LIMIT, top)];
    let overview =
        Panel::new(fraction_axis().between(0.005, 0.55), Axis::log(ENERGY).between(bottom, top))
            .titled("Up to γ = 0.5")
            .with(whole)
            .with([
                Series::new("direct", Style::Dashed, Colour::Ink, [(0.005, direct), (0.5, direct)]),
                Series::new("Section IV-A keeps γ below 0.3", Style::Dotted, Colour::Ink, limit),
            ]);
    let title = format!("Energy density at P_LO = {oscillator_mw} mW, from the paper's equations");
    Ok(Product::figure(&title, describe(&base) + ".", [close_up, overview]).with_numbers(numbers))
}
