//! Full-duplex rate coverage, redrawn from the paper's equations for its Figure 8.

use anyhow::Result;
use m2m_system_model::Mode;

use crate::product::Product;
use crate::study::rates;

pub fn build() -> Result<Product> {
    rates::by_stages(Mode::FullDuplex, &[&[1, 2, 3, 4]], 1.0)
}
