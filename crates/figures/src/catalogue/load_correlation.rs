//! The correlation of consecutive loads, redrawn from the paper's model for its Figure 2.

use anyhow::Result;
use m2m_ledger::sample::{Estimate, correlation, load_moments, measure};
use m2m_plot::{Axis, Colour, Panel, Series, Style};

use crate::product::Product;
use crate::study::{SEED, balanced};

const FRACTIONS: [f64; 8] = [0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4];

pub fn build() -> Result<Product> {
    let mut curves = [Vec::new(), Vec::new(), Vec::new()];
    for fraction in FRACTIONS {
        let scenario = balanced(4, fraction)?;
        let stations = (2e5 * fraction.powi(4)).max(20.0);
        let side_km = (stations / scenario.base_station_density()).sqrt();
        let moments = measure(&scenario, side_km, 16, |network| {
            [1, 2, 3].map(|stage| load_moments(&network, stage))
        })?;
        for (index, curve) in curves.iter_mut().enumerate() {
            let Estimate { mean, std_error } =
                correlation(&Vec::from_iter(moments.iter().map(|network| network[index])));
            curve.push((fraction, mean, Some(std_error)));
        }
    }
    let values = || curves.iter().flatten().map(|point| point.1);
    let numbers = [
        ("weakest", values().fold(f64::MIN, f64::max)),
        ("strongest", values().fold(f64::MAX, f64::min)),
    ];
    let series = curves.into_iter().enumerate().map(|(k, points)| {
        Series::new(format!("ρ_{{{},{}}}", k + 1, k + 2), Style::Joined, k, points)
    });
    let panel = Panel::new(
        Axis::linear("Aggregator fraction γ").between(0.0, 0.42),
        Axis::linear("Correlation of a load with its parent's"),
    )
    .with([Series::new("zero", Style::Segments, Colour::Ink, [(0.0, 0.0), (0.42, 0.0)]).unlisted()])
    .with(series);
    let parameters = format!(
        "K = 4 and base_stations_per_km2 = 1000 γ⁴ (assumed). 16 networks of at least 200,000 devices each, seed {SEED}; bars are 95% intervals."
    );
    Ok(Product::figure("Correlation of loads in consecutive stages", parameters, [panel])
        .with_numbers(numbers))
}
