//! Coverage for more stages than the paper simulates.

use anyhow::Result;
use m2m_plot::{Axis, Panel};
use m2m_system_model::Mode;

use crate::product::Product;
use crate::study::{Curve, SOURCES, balanced, compared, comparison_keys, probability, sampled};

const TRIALS: u64 = 100;

fn panel(curve: Curve, name: &str, threshold: f64) -> Result<Panel> {
    let mut series = Vec::new();
    for source in &SOURCES {
        let at = |stages: usize| match source.0 {
            Some(model) => curve.predict(model, &balanced(stages, 0.3)?, Mode::ALL, &[threshold]),
            None => curve.simulate(&balanced(stages, 0.3)?, Mode::ALL, &[threshold], TRIALS),
        };
        let by_stages = (1..=6).map(at).collect::<Result<Vec<_>>>()?;
        for (index, &mode) in Mode::ALL.iter().enumerate() {
            let points = by_stages.iter().zip(1..).map(|(modes, stages)| {
                (f64::from(stages), modes[index][0].y, modes[index][0].std_error).into()
            });
            series.push(compared(source, mode, index, points.collect()));
        }
    }
    Ok(Panel::new(Axis::count("Number of stages K"), probability(name))
        .with(series)
        .with(comparison_keys()))
}

pub fn build() -> Result<Product> {
    let panels = [
        panel(Curve::Sir, "SIR coverage at −10 dB", -10.0)?,
        panel(Curve::Rate, "Rate coverage at 300 bit/s", 300.0)?,
    ];
    let parameters = format!(
        "Default scenario with aggregator_fraction = 0.3 and base_stations_per_km2 = 1000 × 0.3^K. {}",
        sampled(TRIALS)
    );
    Ok(Product::figure("Coverage for up to six stages", parameters, panels))
}
