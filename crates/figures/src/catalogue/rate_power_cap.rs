//! The paper's Figure 6.

use anyhow::Result;
use m2m_system_model::{Key, Mode};

use crate::product::Product;
use crate::study::{describe, rates, sampled, scenario};

const TRIALS: u64 = 200;

pub fn build() -> Result<Product> {
    let base =
        scenario(&[(Key::Stages, 1.0), (Key::DevicesPerKm2, 0.9), (Key::BaseStationsPerKm2, 0.1)])?;
    let capped = |ratio: &f64| {
        let network = base.with(Key::MaxPowerMw, ratio * base.get(Key::PowerAt1KmMw))?;
        Ok((format!("P_{{Tmax}}/P_{{T}} = {ratio}"), network))
    };
    let networks = [1.0, 5.0, 10.0, 20.0].iter().map(capped).collect::<Result<Vec<_>>>()?;
    let panel = rates::panel(&networks, Mode::Sequential, (100.0, 1e5), TRIALS)?;
    let parameters = format!("{} (assumed). {}", describe(&base), sampled(TRIALS));
    Ok(Product::figure("Rate coverage under a power cap", parameters, [panel]))
}
