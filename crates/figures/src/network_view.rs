//! The data behind the book's page that draws one network.

use std::sync::Arc;

use anyhow::{Context, Result};
use m2m_results::Thresholds;
use m2m_simulation::{Realization, Settings, Simulation, Sites};
use m2m_system_model::{Key, Scenario};
use serde_json::{Map, Value, json};

use crate::geometry::cell_edges_in_square;
use crate::study::{SEED, scenario};

const STAGES: [f64; 4] = [1.0, 2.0, 3.0, 4.0];
const FRACTIONS: [f64; 7] = [0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.5];
const SIDE_KM: f64 = 2.0;
/// A tenth of the default, so that single devices can be told apart.
const DEVICES_PER_KM2: f64 = 100.0;
/// Placed so that their cells differ in size.
const STATIONS_KM: [[f64; 2]; 3] = [[0.4, 0.55], [1.6, 0.35], [1.1, 1.3]];

/// The positions that every design shares.
struct Town {
    /// The devices, and then the base stations.
    points: Vec<[f64; 2]>,
    sites: Arc<Sites>,
}

/// A device's part in one design.
#[derive(Clone, Copy, Default)]
struct Role {
    tier: usize,
    /// Its receiver's place among the town's points.
    parent: usize,
    /// The length of its cell's round, in airtimes of one payload.
    awake: usize,
}

impl Town {
    fn new() -> Result<Self> {
        let square = [[0.0, 0.0], [SIDE_KM, 0.0], [SIDE_KM, SIDE_KM], [0.0, SIDE_KM]];
        let devices = Sites::new(None, None, &square)?.scatter(DEVICES_PER_KM2, SEED)?;
        let sites = Arc::new(Sites::new(Some(&devices), Some(&STATIONS_KM), &square)?);
        Ok(Self { points: [&devices[..], &STATIONS_KM].concat(), sites })
    }

    fn simulation(&self, design: &Scenario) -> Result<Simulation> {
        let settings = Settings::seeded(SEED);
        Ok(Simulation::on_sites(design, &Thresholds::default(), &settings, self.sites.clone())?)
    }

    /// The simulator reorders the points, and rounds them to single precision.
    fn place_of(&self, [x, y]: [f64; 2]) -> Result<usize> {
        let same = |at: &[f64; 2]| (at[0] - x).abs() + (at[1] - y).abs() < 1e-5;
        self.points.iter().position(same).context("the simulator moved a point")
    }

    fn roles(&self, network: &Realization) -> Result<Vec<Role>> {
        let mut roles = vec![Role::default(); self.points.len() - STATIONS_KM.len()];
        let mut collected = vec![0; self.points.len()];
        for (tier, parents) in network.parents.iter().enumerate() {
            let receivers = receivers(network, tier);
            for (&at, &parent) in network.tiers[tier].iter().zip(parents) {
                let (sender, parent) = (self.place_of(at)?, self.place_of(receivers[parent])?);
                collected[parent] += 1 + collected[sender];
                roles[sender] = Role { tier, parent, awake: 0 };
            }
        }
        roles.iter_mut().for_each(|role| role.awake = collected[role.parent]);
        Ok(roles)
    }

    fn view(&self, design: &Scenario) -> Result<Value> {
        let network = self.simulation(design)?.network(0);
        let roles = self.roles(&network)?;
        let stage = |tier: usize| {
            let edges = cell_edges_in_square(receivers(&network, tier), SIDE_KM)?;
            let mut stage = waiting(roles.iter().filter(|role| role.tier == tier));
            stage["edges"] = edges.into_iter().map(|ends| json!(ends.map(metres))).collect();
            Ok(stage)
        };
        let column = |of: fn(&Role) -> usize| Vec::from_iter(roles.iter().map(of));
        Ok(json!({
            "tier": column(|role| role.tier),
            "parent": column(|role| role.parent),
            "awake": column(|role| role.awake),
            "all": waiting(roles.iter()),
            "stages": (0..design.stage_count()).map(stage).collect::<Result<Vec<_>>>()?,
        }))
    }
}

/// A tier that drew no device is skipped. There are always base stations.
fn receivers(network: &Realization, senders_tier: usize) -> &[[f64; 2]] {
    network.tiers[senders_tier + 1..].iter().find(|tier| !tier.is_empty()).map_or(&[], |tier| tier)
}

fn waiting<'a>(senders: impl Iterator<Item = &'a Role>) -> Value {
    let awake = Vec::from_iter(senders.map(|role| role.awake));
    let mean = awake.iter().sum::<usize>() as f64 / awake.len().max(1) as f64;
    json!({ "senders": awake.len(), "mean": mean, "longest": awake.iter().max() })
}

fn metres(at: [f64; 2]) -> [i64; 2] {
    at.map(|km| (1e3 * km).round() as i64)
}

fn design(stages: f64, fraction: f64) -> Result<Scenario> {
    scenario(&[(Key::Stages, stages), (Key::AggregatorFraction, fraction)])
}

/// A JSON object with the values of each control, the points in metres, and views keyed by `K γ`.
pub fn network_data() -> Result<String> {
    let (town, mut views) = (Town::new()?, Map::new());
    for stages in STAGES {
        for fraction in FRACTIONS {
            views.insert(format!("{stages} {fraction}"), town.view(&design(stages, fraction)?)?);
        }
    }
    let controls = json!({ "stages": STAGES, "fraction": FRACTIONS });
    let points = Vec::from_iter(town.points.into_iter().map(metres));
    Ok(json!({ "controls": controls, "side": 1e3 * SIDE_KM, "points": points, "views": views })
        .to_string())
}

#[cfg(test)]
mod tests {
    use m2m_results::{Label, Quantity};

    use super::*;

    /// One more mW of waiting power costs as much energy as there is time awake.
    #[test]
    fn the_time_awake_is_what_the_simulator_charges_for() -> Result<()> {
        const TRIALS: u64 = 2;
        let town = Town::new()?;
        // The last has empty tiers.
        for design in [design(1.0, 0.1)?, design(3.0, 0.2)?, design(4.0, 0.02)?] {
            let energy = |idle_mw| {
                let results =
                    town.simulation(&design.with(Key::IdleMw, idle_mw)?)?.results(TRIALS)?;
                results.value(Label::of(Quantity::EnergyDensity)).context("no energy")
            };
            let charged = (energy(2.0)? - energy(1.0)?) * SIDE_KM * SIDE_KM * TRIALS as f64;
            let mut awake = 0;
            for trial in 0..TRIALS {
                let roles = town.roles(&town.simulation(&design)?.network(trial))?;
                awake += roles.iter().map(|role| role.awake).sum::<usize>();
            }
            assert!((charged - awake as f64).abs() < 0.5, "{charged} against {awake}");
        }
        Ok(())
    }
}
