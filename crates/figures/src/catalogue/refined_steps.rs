//! One coverage, as the refined model's corrections are switched on in turn.

use anyhow::Result;
use m2m_coverage::uncapped_coverage;
use m2m_refined::{Constants, coverage_with};
use m2m_results::Thresholds;
use m2m_system_model::{Key, Mode};

use crate::product::Product;
use crate::study::{Curve, scenario, value};

const TRIALS: u64 = 1000;

pub fn build() -> Result<Product> {
    let network = scenario(&[(Key::Stages, 1.0), (Key::DevicesPerKm2, 9.0)])?;
    let without = |dropped: &[&str]| {
        let step =
            |(name, value, _): (&str, f64, _)| if dropped.contains(&name) { -value } else { 0.0 };
        let steps = Vec::from_iter(Constants::default().list().into_iter().map(step));
        let results = coverage_with(
            &network,
            &Thresholds::new(&[0.0], &[])?,
            &Constants::default().moved(&steps),
        )?;
        value(&results, Curve::Sir.label(Mode::Sequential, 0.0))
    };
    Ok(Product::default().with_numbers([
        ("paper", uncapped_coverage(&network, 1.0)),
        ("one_active", without(&["crowding", "regularity"])?),
        ("crowding", without(&["regularity"])?),
        ("regularity", without(&[])?),
        ("simulated", Curve::Sir.simulate(&network, &[Mode::Sequential], &[0.0], TRIALS)?[0][0].y),
    ]))
}
