//! The half-duplex figure that the paper omits.

use anyhow::Result;
use m2m_system_model::Mode;

use crate::product::Product;
use crate::study::rates;

pub fn build() -> Result<Product> {
    // The formula gives an even K almost the curve of the odd K before it, so they go apart.
    rates::by_stages(Mode::HalfDuplex, &[&[1, 3], &[2, 4]], 1.0)
}
