//! The chance that one interferer breaks a link, against its distance.

use anyhow::Result;
use m2m_coverage::Kernel;
use m2m_numerics::linear_grid;
use m2m_plot::{Axis, Panel, Series, Style};
use m2m_rate::Network;
use m2m_system_model::{Mode, Scenario};

use crate::product::Product;
use crate::study::probability;

pub fn build() -> Result<Product> {
    let scenario = Scenario::default();
    let harm = |from, to| {
        linear_grid(from, to, 60)
            .into_iter()
            .map(|t| (t, 1.0 / (1.0 + t.powf(scenario.path_loss_exponent() / 2.0))))
    };
    let x = Axis::linear("t = (distance to the victim / own link length)²").between(0.0, 6.0);
    let panel = Panel::new(x, probability("Chance that it breaks the link")).with([
        Series::new("t < 1: other stages only", Style::Dashed, 1, harm(0.0, 1.0)),
        Series::new("t > 1: any stage", Style::Solid, 0, harm(1.0, 6.0)),
    ]);
    let kernel = Kernel::new(&scenario);
    let three_stages = Network::new(&scenario);
    let low = 0.01_f64.ln();
    let numbers = [
        ("outside", kernel.outside(0.0)),
        ("anywhere", kernel.anywhere(0.0)),
        ("ratio_at_minus_20_db", kernel.anywhere(low) / kernel.outside(low)),
        ("outside_at_minus_20_db", kernel.outside(low)),
        ("anywhere_at_minus_20_db", kernel.anywhere(low)),
        ("three_in_turn", three_stages.schedule(Mode::Sequential)?.sir_coverage(0.01)?),
        ("three_at_once", three_stages.schedule(Mode::FullDuplex)?.sir_coverage(0.01)?),
    ];
    Ok(Product::figure("The interference kernel", "α = 4 and T = 1.", [panel])
        .with_numbers(numbers))
}
