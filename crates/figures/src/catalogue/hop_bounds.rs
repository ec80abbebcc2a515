//! Bounds on the number of stages, redrawn from the paper's equations for its Figure 3.

use std::f64::consts::PI;

use anyhow::Result;
use m2m_coverage::{stage_lower_bound, stage_upper_bound, uncapped_coverage};
use m2m_numerics::linear_grid;
use m2m_plot::{Axis, Colour, Panel, Series, Style};
use m2m_system_model::Scenario;

use crate::product::Product;
use crate::study::trace;

/// The corners of a staircase through these points.
fn steps(points: &[(f64, f64)]) -> Vec<(f64, f64)> {
    let rises = points.windows(2).filter(|pair| pair[0].1 != pair[1].1);
    let corners = rises.flat_map(|pair| [(pair[1].0, pair[0].1), pair[1]]);
    points.first().copied().into_iter().chain(corners).chain(points.last().copied()).collect()
}

pub fn build() -> Result<Product> {
    let (scenario, outages) = (Scenario::default(), linear_grid(0.001, 0.9, 900));
    let mut panel = Panel::new(
        Axis::linear("End-to-end outage allowed, ε").between(0.0, 0.9),
        Axis::log("Number of stages").between(0.8, 300.0),
    );
    for (colour, threshold) in [0.01, 0.1, 1.0].into_iter().enumerate() {
        let coverage = uncapped_coverage(&scenario, threshold);
        let bound = trace(&outages, |outage| anyhow::Ok(stage_upper_bound(coverage, outage)))?;
        panel = panel.with([Series::new(
            format!("K_{{U}}, T = {threshold}"),
            Style::Solid,
            colour,
            steps(&bound),
        )]);
    }
    let direct = scenario.direct().stage(1);
    let range_km = |outage: f64| (-outage.ln() / (PI * direct.receiver_density)).sqrt();
    let lower = trace(&outages, |outage| stage_lower_bound(&direct, range_km(outage)))?;
    let panel = panel.with([Series::new("K_{L}", Style::Dashed, Colour::Ink, steps(&lower))]);
    let parameters = "Default scenario. For the lower bound, the range is the distance that a share ε of direct links exceed (assumed).";
    let two_hops = uncapped_coverage(&scenario, 0.1).powi(2);
    Ok(Product::figure("Bounds on the number of stages", parameters, [panel])
        .with_numbers([("two_hops", two_hops)]))
}
