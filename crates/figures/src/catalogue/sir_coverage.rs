//! Lemma 2 and Corollary 3 against the simulation.

use anyhow::Result;
use m2m_coverage::StageField;
use m2m_numerics::linear_grid;
use m2m_plot::{Panel, Series, Style};
use m2m_system_model::{Key, Mode, from_db};

use crate::product::Product;
use crate::study::{Curve, describe, probability, sampled, scenario, trace};

const TRIALS: u64 = 200;

pub fn build() -> Result<Product> {
    let base = scenario(&[(Key::Stages, 1.0), (Key::DevicesPerKm2, 50.0)])?;
    let (fine, coarse) = (linear_grid(-20.0, 20.0, 81), linear_grid(-15.0, 15.0, 7));
    let (mut panel, mut numbers) =
        (Panel::new(Curve::Sir.axis(&fine), probability("SIR coverage of one stage")), Vec::new());
    for (colour, (name, key, cap)) in
        [("no cap", "uncapped", f64::INFINITY), ("cap of 0.1 mW", "capped", 0.1)]
            .into_iter()
            .enumerate()
    {
        let network = base.with(Key::MaxPowerMw, cap)?;
        let field = StageField::new(&network, &network.stage(1));
        let simulated =
            Curve::Sir.simulate(&network, &[Mode::Sequential], &coarse, TRIALS)?.concat();
        numbers.extend([
            (format!("{key}_formula"), field.coverage(1.0)?),
            (format!("{key}_simulated"), simulated[3].y),
        ]);
        let bound = trace(&fine, |db| field.coverage_lower_bound(from_db(db)))?;
        panel = panel
            .with([Series::new(
                format!("{name}, Lemma 2"),
                Style::Solid,
                colour,
                trace(&fine, |db| field.coverage(from_db(db)))?,
            )
            .listed_as(name)])
            .with(
                cap.is_finite()
                    .then(|| Series::new("its lower bound", Style::Dotted, colour, bound)),
            )
            .with([Series::new(format!("{name}, simulation"), Style::Markers, colour, simulated)
                .unlisted()]);
    }
    let panel = panel.with([Series::key("simulation", Style::Markers)]);
    Ok(Product::figure(
        "SIR coverage of one stage",
        format!("{}. {}", describe(&base), sampled(TRIALS)),
        [panel],
    )
    .with_numbers(numbers))
}
