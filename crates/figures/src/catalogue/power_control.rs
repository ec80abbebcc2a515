//! Truncated channel inversion.

use anyhow::Result;
use m2m_numerics::linear_grid;
use m2m_plot::{Axis, Panel, Series, Style};
use m2m_system_model::Key;

use crate::product::Product;
use crate::study::{describe, scenario};

pub fn build() -> Result<Product> {
    let scenario = scenario(&[(Key::MaxPowerMw, 50.0)])?;
    let (control, lengths) = (scenario.power_control(), linear_grid(0.0, 1.6, 161));
    let panel = Panel::new(
        Axis::linear("Link length r (km)").between(0.0, 1.6),
        Axis::linear("Power (mW)").between(0.0, 110.0),
    )
    .with([
        Series::new(
            "radiated",
            Style::Solid,
            0,
            lengths.iter().map(|&r| (r, control.transmit_mw(r))),
        ),
        Series::new(
            "mean received, over G",
            Style::Dashed,
            1,
            lengths.iter().map(|&r| (r, control.received_mw(r))),
        ),
    ]);
    let numbers = [("critical_km", control.critical_distance_km())];
    Ok(Product::figure("Power control", describe(&scenario) + ".", [panel]).with_numbers(numbers))
}
