//! Numbers for findings of ours, on questions that the paper does not ask.

use anyhow::Result;
use m2m_design::Model;
use m2m_multi_stage::energy_upper_bound;
use m2m_refined::energy_density;
use m2m_results::{Label, Quantity, Thresholds};
use m2m_simulation::{Settings, Simulation};
use m2m_system_model::Mode::{FullDuplex, Sequential};
use m2m_system_model::{Key, Scenario};

use crate::product::Product;
use crate::study::{Curve, SEED, balanced, scenario, value};

/// Simulated coverage at −10 dB of radios with a short range, over three hops and over one.
fn short_range() -> Result<[(&'static str, f64); 2]> {
    let weak = scenario(&[(Key::MaxPowerMw, 1.0), (Key::SnrDb, 0.0)])?;
    let arriving = |network: &Scenario| {
        anyhow::Ok(Curve::Sir.simulate(network, &[Sequential], &[-10.0], 400)?[0][0].y)
    };
    Ok([
        ("short_range_relayed", arriving(&weak)?),
        ("short_range_direct", arriving(&weak.direct())?),
    ])
}

/// Full duplex over the sequential mode, by the refined model at the defaults and −10 dB.
fn full_duplex_per_bit() -> Result<[(&'static str, f64); 1]> {
    let (thresholds, modes) = (Thresholds::new(&[-10.0], &[])?, [Sequential, FullDuplex]);
    let results = Model::Refined.analyze(&Scenario::default(), &thresholds, &modes)?;
    let per_bit =
        |mode| value(&results, Label::of(Quantity::EnergyPerDeliveredBit).mode(mode).at(-10.0));
    Ok([("full_duplex_per_bit", per_bit(FullDuplex)? / per_bit(Sequential)?)])
}

/// The share of the energy that is left out with the aggregators' own payloads, at K = 3.
fn uncharged_energy() -> Result<[(&'static str, f64); 2]> {
    let missing = |fraction| {
        let network = balanced(3, fraction)?;
        anyhow::Ok(1.0 - energy_upper_bound(&network)? / energy_density(&network)?)
    };
    Ok([("uncharged_at_tenth", missing(0.1)?), ("uncharged_at_limit", missing(0.3)?)])
}

/// The rate coverage of one stage with a load of 10, at 10 kbit/s.
fn rate_views() -> Result<[(&'static str, f64); 3]> {
    let (network, rate) = (balanced(1, 0.1)?, 1e4);
    let settings = Settings::seeded(SEED).in_mode(Sequential);
    let views =
        Simulation::new(&network, &Thresholds::new(&[], &[rate])?, &settings)?.rate_views(400)?;
    let label = Curve::Rate.label(Sequential, rate);
    Ok([
        (
            "rate_formula",
            Curve::Rate.predict(Model::Paper, &network, &[Sequential], &[rate])?[0][0].y,
        ),
        ("rate_per_aggregator", value(&views.aggregator, label)?),
        ("rate_per_device", value(&views.device, label)?),
    ])
}

pub fn build() -> Result<Product> {
    Ok(Product::default()
        .with_numbers(short_range()?)
        .with_numbers(full_duplex_per_bit()?)
        .with_numbers(uncharged_energy()?)
        .with_numbers(rate_views()?))
}
