//! The refined model's error in physical units, on scenarios that played no part in its form.

use anyhow::{Context, Result};
use m2m_calibration::{Case, Recording};
use m2m_design::Model;
use m2m_results::{ModelError, Quantity};
use m2m_system_model::Mode;
use rayon::prelude::*;

use crate::product::Product;
use crate::study::gaps::{Gaps, Line, error_table};

const DELIVERY_TARGET: f64 = 0.02;
const YEARS_TARGET: f64 = 0.05;

fn is_years(quantity: &Quantity) -> bool {
    quantity.unit() == "years"
}

/// `None` if the model refuses the scenario.
fn gaps(case: &Case) -> Result<Option<Gaps>> {
    let predicted =
        match m2m_refined::analyze_modes(&case.scenario, &case.thresholds, &[Mode::Sequential]) {
            Err(ModelError::NeedsSimulation { .. }) => return Ok(None),
            predicted => predicted?,
        };
    let simulated = Recording::RADIO.results(case).context("the survey is not recorded")?;
    Gaps::new(case, Model::Refined, &predicted, &Vec::from_iter(&simulated.rows)).map(Some)
}

pub fn build() -> Result<Product> {
    let cases = Recording::RADIO.cases();
    let by_case = cases.par_iter().map(gaps).collect::<Result<Vec<_>>>()?;
    let refused = by_case.iter().filter(|gaps| gaps.is_none()).count();
    let gaps = Gaps::stack(by_case.into_iter().flatten())?;
    let years = Quantity::ALL.iter().copied().filter(is_years).map(Quantity::name).collect();
    let mut lines = Vec::new();
    for (name, quantities, target) in [
        ("delivery", vec![Quantity::Delivery.name()], DELIVERY_TARGET),
        ("battery years", years, YEARS_TARGET),
    ] {
        for reporting in ["Spread", "Together"] {
            let gaps = gaps.having("quantity", &quantities)?.having("reporting", &[reporting])?;
            lines.push(Line::new(format!("{name}, {reporting}").to_lowercase(), &gaps, target)?);
        }
    }
    Ok(Product::default()
        .with_numbers([("scenarios", cases.len() as f64), ("refused", refused as f64)])
        .with_table("radio-accuracy", error_table(&lines)))
}
