//! The paper's model, the refined model and the simulation, side by side.

use anyhow::Result;
use m2m_numerics::{linear_grid, log_grid};
use m2m_plot::Panel;
use m2m_system_model::{Mode, Scenario};

use crate::product::Product;
use crate::study::{Curve, SOURCES, compared, comparison_keys, probability, sampled};

const TRIALS: u64 = 200;

fn panel(curve: Curve, name: &str, fine: &[f64], coarse: &[f64]) -> Result<Panel> {
    let (scenario, mut panel) =
        (Scenario::default(), Panel::new(curve.axis(fine), probability(name)));
    for source in &SOURCES {
        let curves = match source.0 {
            Some(model) => curve.predict(model, &scenario, Mode::ALL, fine)?,
            None => curve.simulate(&scenario, Mode::ALL, coarse, TRIALS)?,
        };
        let by_mode = Mode::ALL.iter().zip(curves).enumerate();
        panel = panel
            .with(by_mode.map(|(colour, (&mode, points))| compared(source, mode, colour, points)));
    }
    Ok(panel.with(comparison_keys()))
}

pub fn build() -> Result<Product> {
    let panels = [
        panel(
            Curve::Sir,
            "SIR coverage, end to end",
            &linear_grid(-40.0, 10.0, 76),
            &linear_grid(-35.0, 5.0, 9),
        )?,
        panel(
            Curve::Rate,
            "Rate coverage",
            &log_grid(1.0, 1e4, 73),
            &log_grid(1.0, 1e4, 13)[1..12],
        )?,
    ];
    Ok(Product::figure(
        "Both models against the simulation",
        format!("Default scenario. {}", sampled(TRIALS)),
        panels,
    ))
}
