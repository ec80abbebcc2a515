//! A Poisson process, thinned in two, with the cells of the thinner part.

use anyhow::Result;
use m2m_ledger::sample::measure;
use m2m_plot::{Colour, Series, Style};
use m2m_system_model::Key;

use crate::geometry::Strip;
use crate::product::Product;
use crate::study::{SEED, scenario};

const STRIP: Strip = Strip { side: 6.0, height: 3.0 };

pub fn build() -> Result<Product> {
    let scenario = scenario(&[(Key::DevicesPerKm2, 15.0), (Key::Stages, 2.0)])?;
    let network = &measure(&scenario, STRIP.side, 1, |network| network)?[0];
    let panel = STRIP.map(&network.tiers[1], Colour::Ink)?.with([
        Series::new("senders", Style::Dots, 0, STRIP.points(&network.tiers[0])),
        Series::new("receivers", Style::Filled, 1, STRIP.points(&network.tiers[1])),
    ]);
    Ok(Product::figure(
        "Thinning and Voronoi cells",
        format!("15 points per km², one in ten a receiver; seed {SEED}."),
        [panel],
    ))
}
