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
    let radiated = lengths.iter().map(|&r| (r, control.transmit_mw(r)));
    let received = lengths.iter().map(|&r| (r, control.received_mw(r) / control.power_at_1km_mw));
    let length = Axis::linear("Link length r (km)").between(0.0, 1.6);
    let panels = [
        Panel::new(length.clone(), Axis::linear("Power (mW)").between(0.0, 55.0))
            .titled("Radiated power")
            .with([Series::new("radiated", Style::Solid, 0, radiated).unlisted()]),
        Panel::new(length, Axis::linear("Normalised power").between(0.0, 1.1))
            .titled("Mean received power, over that of an uncapped link")
            .with([Series::new("received", Style::Solid, 1, received).unlisted()]),
    ];
    let numbers = [("critical_km", control.critical_distance_km())];
    Ok(Product::figure("Power control", describe(&scenario) + ".", panels).with_numbers(numbers))
}
