//! The half-duplex figure that the paper omits.

use anyhow::Result;
use m2m_system_model::Mode;

use crate::product::Product;
use crate::study::rates;

pub fn build() -> Result<Product> {
    rates::by_stages(Mode::HalfDuplex, 4, 1.0)
}
