//! The paper's figures of rate coverage.

use anyhow::Result;
use m2m_design::Model;
use m2m_numerics::log_grid;
use m2m_plot::{Panel, Series, Style};
use m2m_system_model::{Mode, Scenario};

use super::{Curve, balanced, probability, sampled};
use crate::product::Product;

/// The paper's model as lines, and the simulation as points, for each named network.
pub fn panel(
    networks: &[(String, Scenario)],
    mode: Mode,
    (from, to): (f64, f64),
    trials: u64,
) -> Result<Panel> {
    let marks = 3 * (to / from).log10().round() as usize;
    let (fine, coarse) = (log_grid(from, to, 8 * marks + 1), log_grid(from, to, marks + 1));
    let mut panel = Panel::new(Curve::Rate.axis(&fine), probability("Rate coverage P(R > ρ)"));
    for (colour, (name, network)) in networks.iter().enumerate() {
        let analysis = Curve::Rate.predict(Model::Paper, network, &[mode], &fine)?.concat();
        let simulation =
            Curve::Rate.simulate(network, &[mode], &coarse[1..marks], trials)?.concat();
        panel = panel.with([
            Series::new(format!("{name}, analysis"), Style::Solid, colour, analysis)
                .listed_as(name),
            Series::new(format!("{name}, simulation"), Style::Markers, colour, simulation)
                .unlisted(),
        ]);
    }
    Ok(panel.with(keys()))
}

pub fn keys() -> [Series; 2] {
    [Series::key("paper's analysis", Style::Solid), Series::key("simulation", Style::Markers)]
}

pub fn by_stages(mode: Mode, most_stages: usize, least_rate: f64) -> Result<Product> {
    const TRIALS: u64 = 30;
    let networks =
        (1..=most_stages).map(|stages| Ok((format!("K = {stages}"), balanced(stages, 0.1)?)));
    let mut panel = panel(&networks.collect::<Result<Vec<_>>>()?, mode, (least_rate, 1e5), TRIALS)?;
    if mode == Mode::HalfDuplex {
        // The formula gives an even K almost the curve of the odd K before it.
        panel
            .series
            .iter_mut()
            .skip(2)
            .step_by(4)
            .take(most_stages / 2)
            .for_each(|line| line.style = Style::Dashed);
    }
    let parameters = format!(
        "Default scenario with base_stations_per_km2 = 1000 × 0.1^K (assumed). {}",
        sampled(TRIALS)
    );
    Ok(Product::figure(&format!("Rate coverage in {mode} mode"), parameters, [panel]))
}
