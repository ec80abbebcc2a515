//! Rate outage and energy in half duplex, redrawn from the paper's equations for its Figure 10.

use anyhow::Result;
use m2m_multi_stage::energy_upper_bound;
use m2m_system_model::{Key, Mode};

use crate::product::Product;
use crate::study::rates::VIEWS;
use crate::study::{balanced, describe, sampled, tradeoff};

pub fn build() -> Result<Product> {
    let network = balanced(2, 0.1)?;
    let squared = network.with(Key::AggregatorFraction, 0.01)?;
    let panels = tradeoff::panels(&[
        ("half duplex", network, Mode::HalfDuplex),
        ("full duplex", network, Mode::FullDuplex),
        ("half duplex, γ² of the devices aggregate", squared, Mode::HalfDuplex),
    ])?;
    let parameters =
        format!("{} (assumed). {VIEWS} {}", describe(&network), sampled(tradeoff::TRIALS));
    let ratio = energy_upper_bound(&squared)? / energy_upper_bound(&network)?;
    Ok(Product::figure("Rate outage and energy in half duplex", parameters, panels)
        .with_numbers([("ratio", ratio)]))
}
