//! The best K over device density and idle power.

use anyhow::Result;
use m2m_multi_stage::fraction_grid;
use m2m_numerics::{log_grid, significant};
use m2m_plot::{Axis, Colour, Panel, Series, Style};
use m2m_refined::energy_density;
use m2m_system_model::{Key, Scenario};
use rayon::prelude::*;

use crate::product::Product;
use crate::study::scenario;

const MOST_STAGES: usize = 8;

/// The best K at each idle power. Energy is linear in that, so two values per design suffice.
fn column(density: f64, idle_mw: &[f64]) -> Result<Vec<usize>> {
    let (base, mut designs) = (scenario(&[(Key::DevicesPerKm2, density)])?, Vec::new());
    for stages in 1..=MOST_STAGES {
        for fraction in fraction_grid(&base, 120) {
            let design = base
                .with_all(&[(Key::Stages, stages as f64), (Key::AggregatorFraction, fraction)])?;
            let energy = |idle| anyhow::Ok(energy_density(&design.with(Key::IdleMw, idle)?)?);
            let fixed = energy(0.0)?;
            designs.push((stages, fixed, energy(1.0)? - fixed));
        }
    }
    let best = |idle: &f64| {
        designs
            .iter()
            .min_by(|a, b| (a.1 + idle * a.2).total_cmp(&(b.1 + idle * b.2)))
            .map_or(1, |design| design.0)
    };
    Ok(idle_mw.iter().map(best).collect())
}

pub fn build() -> Result<Product> {
    let (densities, idles) = (log_grid(10.0, 1e5, 81), log_grid(0.001, 100.0, 201));
    let middles =
        |edges: &[f64]| Vec::from_iter(edges.windows(2).map(|pair| (pair[0] * pair[1]).sqrt()));
    let columns = middles(&densities)
        .into_par_iter()
        .map(|density| column(density, &middles(&idles)))
        .collect::<Result<Vec<_>>>()?;
    // Each K is painted from its threshold to the top right, over the last, so that no seams show.
    let region = |stages: usize| {
        let start = |(column, density): (&Vec<usize>, &f64)| {
            Some((
                significant(*density, 4),
                significant(idles[column.iter().position(|&best| best >= stages)?], 4),
            ))
        };
        let mut corners: Vec<_> = columns.iter().zip(&densities).filter_map(start).collect();
        corners.dedup_by_key(|corner| corner.1);
        let cells = corners.into_iter().flat_map(|corner| [corner, (1e5, 100.0)]);
        Series::new(
            format!("K = {stages}"),
            Style::Cells,
            Colour::Scale(1.0 - (stages - 1) as f64 / (MOST_STAGES - 1) as f64),
            cells,
        )
    };
    let default = Scenario::default();
    let panel = Panel::new(
        Axis::log("Devices per km², λ").between(10.0, 1e5),
        Axis::log("Idle power (mW)").between(0.001, 100.0),
    )
    .with((1..=MOST_STAGES).map(region).filter(|region| !region.points.is_empty()))
    .with([Series::new(
        "default",
        Style::Markers,
        Colour::Ink,
        [(default.device_density(), default.transceiver().idle_mw)],
    )]);
    let fine = log_grid(0.01, 10.0, 1000);
    let break_even = fine
        [column(default.device_density(), &fine)?.iter().position(|&best| best > 1).unwrap_or(0)];
    let parameters = "Default scenario, refined model, least energy density.";
    Ok(Product::figure("The best number of stages", parameters, [panel])
        .with_numbers([("break_even_mw", break_even)]))
}
