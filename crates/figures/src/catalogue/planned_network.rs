//! Random and planned aggregators in a generated town.

use std::sync::Arc;

use anyhow::{Context, Result};
use m2m_maps::{plan_map, street_grid};
use m2m_plan::{Device, Problem, plan};
use m2m_results::{Label, Quantity, Thresholds};
use m2m_simulation::{Realization, Settings, Simulation, Sites};
use m2m_system_model::{Key, Mode, Parent, Scenario, Tree};

use crate::product::Product;
use crate::study::{SEED, scenario, value};

const TRIALS: u64 = 50;
const THRESHOLD_DB: f64 = -10.0;
const HOPS: usize = 2;
const FRACTIONS: [f64; 8] = [0.01, 0.015, 0.02, 0.03, 0.04, 0.06, 0.08, 0.12];
const TOWN: [[f64; 2]; 4] = [[0.0, 0.0], [3.0, 0.0], [3.0, 2.0], [0.0, 2.0]];

/// What the simulation finds of a design.
struct Outcome {
    energy_mw: f64,
    delivery: f64,
    network: Realization,
}

fn simulated(scenario: &Scenario, sites: Sites) -> Result<Outcome> {
    let settings = Settings::seeded(SEED).in_mode(Mode::Sequential);
    let thresholds = Thresholds::new(&[THRESHOLD_DB], &[100.0])?;
    let simulation = Simulation::on_sites(
        &scenario.in_physical_units(),
        &thresholds,
        &settings,
        Arc::new(sites),
    )?;
    let results = simulation.results(TRIALS)?;
    Ok(Outcome {
        energy_mw: value(&results, Label::of(Quantity::EnergyDensity))? * simulation.area_km2(),
        delivery: value(
            &results,
            Label::of(Quantity::Delivery).mode(Mode::Sequential).at(THRESHOLD_DB),
        )?,
        network: simulation.network(0),
    })
}

/// A network of two stages as a tree, whose devices are its leaves and then its aggregators.
fn as_tree(network: &Realization) -> Result<Tree> {
    let leaves =
        network.parents[0].iter().map(|head| Parent::Device(network.tiers[0].len() + head));
    let heads = network.parents[1].iter().copied().map(Parent::Station);
    Ok(Tree::new(leaves.chain(heads).map(Some).collect(), network.tiers[HOPS].len())?)
}

pub fn build() -> Result<Product> {
    let (meters, gateways) = street_grid();
    let sites = Sites::new(Some(&meters), Some(&gateways), &TOWN)?;
    let designs = FRACTIONS.iter().map(|&fraction| {
        let design = scenario(&[(Key::Stages, HOPS as f64), (Key::AggregatorFraction, fraction)])?;
        Ok((fraction, simulated(&design, sites.clone())?))
    });
    let (fraction, random) = (designs.collect::<Result<Vec<_>>>()?.into_iter())
        .min_by(|a, b| a.1.energy_mw.total_cmp(&b.1.energy_mw))
        .context("no design")?;
    let (tiers, random_tree) = (&random.network.tiers, as_tree(&random.network)?);

    let mut problem = Problem::default();
    problem.devices = Vec::from_iter(meters.iter().map(|&at| {
        let mut device = Device::default();
        device.at = at;
        device
    }));
    (problem.stations, problem.limits.max_hops, problem.seed) = (gateways.clone(), HOPS, SEED);
    problem.threshold_db = THRESHOLD_DB;
    let tree = plan(&problem, &|_| ())?.tree;
    let planned = simulated(&problem.scenario, sites.with_tree(tree.clone())?)?;

    let title = |name: &str, Outcome { energy_mw, delivery, .. }: &Outcome| {
        format!("{name}: {:.0} W, and {:.0}% delivered", energy_mw / 1e3, 100.0 * delivery)
    };
    let maps = [
        plan_map(&title("Random", &random), &tiers[..HOPS].concat(), &tiers[HOPS], &random_tree),
        plan_map(&title("Planned for energy", &planned), &meters, &gateways, &tree),
    ];
    let parameters = format!(
        "Default scenario on generated positions, with at most {HOPS} hops. The random network is one draw at aggregator_fraction = {fraction}, the cheapest of {} fractions. Energy and delivery are means of {TRIALS} trials in the sequential mode at −10 dB, seed {SEED}.",
        FRACTIONS.len()
    );
    let numbers = [
        ("devices", meters.len() as f64),
        ("random_fraction", fraction),
        ("random_energy_mw", random.energy_mw),
        ("random_aggregators", random_tree.aggregators() as f64),
        ("planned_energy_mw", planned.energy_mw),
        ("planned_aggregators", tree.aggregators() as f64),
        ("random_delivery", random.delivery),
        ("planned_delivery", planned.delivery),
        ("saving", 1.0 - planned.energy_mw / random.energy_mw),
    ];
    let panels = maps.into_iter().flat_map(|map| map.panels);
    Ok(Product::figure("A random and a planned network", parameters, panels).with_numbers(numbers))
}
