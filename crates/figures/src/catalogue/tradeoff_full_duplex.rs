//! Rate outage and energy in full duplex, redrawn from the paper's equations for its Figure 9.

use anyhow::Result;
use m2m_system_model::Mode;

use crate::product::Product;
use crate::study::rates::VIEWS;
use crate::study::{balanced, describe, sampled, tradeoff};

pub fn build() -> Result<Product> {
    let network = balanced(2, 0.1)?;
    let panels = tradeoff::panels(&[
        ("sequential", network, Mode::Sequential),
        ("full duplex", network, Mode::FullDuplex),
    ])?;
    let parameters =
        format!("{} (assumed). {VIEWS} {}", describe(&network), sampled(tradeoff::TRIALS));
    Ok(Product::figure("Rate outage and energy, sequential and full duplex", parameters, panels))
}
