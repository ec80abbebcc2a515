//! Rate coverage under a power cap, redrawn from the paper's equations for its Figure 6.

use anyhow::Result;
use m2m_system_model::{Key, Mode};

use crate::product::Product;
use crate::study::rates::{Rates, VIEWS, keys};
use crate::study::{describe, sampled, scenario};

const TRIALS: u64 = 200;

pub fn build() -> Result<Product> {
    let base =
        scenario(&[(Key::Stages, 1.0), (Key::DevicesPerKm2, 0.9), (Key::BaseStationsPerKm2, 0.1)])?;
    let rates = Rates::between(100.0, 1e5);
    let mut per_aggregator = rates.panel().titled("Simulated per aggregator");
    let mut per_device = rates.panel().titled("Simulated per device");
    for (colour, ratio) in [1.0, 5.0, 10.0, 20.0].into_iter().enumerate() {
        let network = base.with(Key::MaxPowerMw, ratio * base.get(Key::PowerAt1KmMw))?;
        let coverage = rates.coverage(&network, Mode::Sequential, TRIALS)?;
        let [formula, aggregator, device] =
            coverage.series(&format!("P_{{Tmax}}/P_{{T}} = {ratio}"), colour);
        per_aggregator = per_aggregator.with([formula.clone(), aggregator]);
        per_device = per_device.with([formula.unlisted(), device]);
    }
    let parameters = format!("{} (assumed). {VIEWS} {}", describe(&base), sampled(TRIALS));
    let panels = [per_aggregator.with(keys()), per_device];
    Ok(Product::figure("Rate coverage under a power cap", parameters, panels))
}
