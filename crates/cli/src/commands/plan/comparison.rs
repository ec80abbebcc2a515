//! The plan beside direct transmission and the best random design, all simulated.

use std::sync::Arc;

use anyhow::Result;
use m2m_design::{Goal, Objective, optimize_on_sites};
use m2m_results::{Label, Quantity, Results};
use m2m_simulation::Sites;
use m2m_system_model::{Key, Scenario};
use serde_json::Value;

use super::check::{Checked, Checker};
use crate::table::{optional, rounded};

const MEASURED: [Quantity; 5] = [
    Quantity::EnergyDensity,
    Quantity::Delivery,
    Quantity::ShareMeetingTarget,
    Quantity::LeafBatteryYears,
    Quantity::AggregatorBatteryYears,
];
/// Devices times trials for each row, and for each random design that is tried.
const COMPARED_DEVICES: f64 = 6e4;
const SCOUTED_DEVICES: f64 = 1e4;
/// Above this many devices, random designs are tried with two stages only if they are slow to judge.
const LARGE: usize = 20_000;

pub struct Design {
    pub name: &'static str,
    served: usize,
    aggregators: f64,
    hops: usize,
    fraction: Option<f64>,
    /// In the order of `MEASURED`.
    values: [Option<f64>; MEASURED.len()],
}

impl Design {
    pub fn delivery(&self) -> f64 {
        self.values[1].unwrap_or(0.0)
    }
}

pub struct Comparison {
    pub designs: Vec<Design>,
    /// What the simulation says of the plan's airtime.
    pub notices: Vec<String>,
    /// The delivery that `share_meeting_target` counts.
    pub target: f64,
    pub trials: u64,
}

/// The random hierarchy with two stages or more that costs the least, by the measure of `optimize`.
fn best_random(checker: &Checker, sites: &Sites) -> Result<Option<Scenario>> {
    let (problem, mut goal) = (checker.problem, Goal::default());
    let (devices, is_physical) = (problem.devices.len(), problem.scenario.is_physical());
    goal.objective = if is_physical { Objective::EnergyPerBit } else { Objective::EnergyDensity };
    goal.max_stages =
        problem.limits.max_hops.min(if is_physical && devices > LARGE { 2 } else { 4 });
    (goal.mode, goal.sir_db) = (checker.mode, problem.threshold_db);
    let trials = (SCOUTED_DEVICES / devices as f64).clamp(2.0, 50.0) as u64;
    let ranking = optimize_on_sites(
        &problem.scenario,
        &Arc::new(sites.clone()),
        &goal,
        (!problem.seed, trials),
        || (),
    )?;
    let costs = ranking
        .designs
        .iter()
        .skip(1)
        .filter_map(|design| Some((ranking.cost(design)?, design.scenario)));
    Ok(costs.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, scenario)| scenario))
}

impl Comparison {
    pub fn new(checker: &Checker, checked: &Checked) -> Result<Self> {
        let (problem, tree, devices) =
            (checker.problem, &checked.plan.tree, checker.problem.devices.len());
        let target = problem
            .limits
            .min_delivery
            .filter(|&least| least > 0.0)
            .unwrap_or(problem.scenario.get(Key::DeliveryTarget));
        let (sites, trials) = (
            checker.listed.sites_with(&checked.gateways.at)?,
            (COMPARED_DEVICES / devices as f64).clamp(2.0, 100.0) as u64,
        );
        let run = |scenario: &Scenario, sites: Sites, trials: u64| {
            let simulation = checker.simulation(
                &scenario.with(Key::DeliveryTarget, target)?,
                sites,
                problem.seed,
            )?;
            anyhow::Ok(simulation.results(trials)?)
        };
        let values = |results: &Results| {
            let label = |quantity| match quantity {
                Quantity::EnergyDensity => Label::of(quantity),
                _ => Label::of(quantity).mode(checker.mode).at(problem.threshold_db),
            };
            MEASURED.map(|quantity| results.value(label(quantity)))
        };
        let fixed = trials.min(checker.trials);
        let planned = match tree.served() {
            0 => Results::default(),
            _ => run(&problem.scenario, sites.clone().with_tree(tree.clone())?, fixed)?,
        };
        let direct = values(&run(&problem.scenario.direct(), sites.clone(), fixed)?);
        let mut designs = vec![
            Design {
                name: "plan",
                served: tree.served(),
                aggregators: tree.aggregators() as f64,
                hops: tree.depth(),
                fraction: None,
                values: values(&planned),
            },
            Design {
                name: "direct",
                served: devices,
                aggregators: 0.0,
                hops: 1,
                fraction: None,
                values: direct,
            },
        ];
        if let Some(random) = best_random(checker, &sites)? {
            designs.push(Design {
                name: "random",
                served: devices,
                aggregators: (devices as f64
                    * (1.0 - random.tier_density(0) / random.device_density()))
                .round(),
                hops: random.stage_count(),
                fraction: Some(random.aggregator_fraction()),
                values: values(&run(&random, sites, trials)?),
            });
        }
        Ok(Self { designs, notices: planned.notices, target, trials })
    }

    pub fn columns() -> Vec<&'static str> {
        let counts = ["design", "served", "aggregators", "hops", "aggregator_fraction"];
        counts.into_iter().chain(MEASURED.map(Quantity::name)).collect()
    }

    pub fn cells(&self) -> impl Iterator<Item = Vec<Value>> {
        self.designs.iter().map(|design| {
            let counts = [
                design.name.into(),
                design.served.into(),
                optional(Some(design.aggregators)),
                design.hops.into(),
                optional(design.fraction),
            ];
            counts.into_iter().chain(design.values.map(optional)).collect()
        })
    }

    /// For people: a column for each design, under a header.
    pub fn table(&self) -> Vec<Vec<String>> {
        let line = |name: &str, cell: &dyn Fn(&Design) -> Option<String>| {
            let cells = self.designs.iter().map(|design| cell(design).unwrap_or_default());
            Vec::from_iter([name.to_owned()].into_iter().chain(cells))
        };
        let amount = |name: &str, index: usize, digits: usize| {
            line(name, &|design| Some(rounded(design.values[index]?, digits)))
        };
        let share = |name: &str, index: usize| {
            line(name, &|design| Some(format!("{:.1}%", 100.0 * design.values[index]?)))
        };
        let lines = [
            line("", &|design| {
                Some(if design.fraction.is_some() { "best random" } else { design.name }.into())
            }),
            line("Devices with a link", &|design| Some(design.served.to_string())),
            line("Aggregators", &|design| Some(design.aggregators.to_string())),
            line("Most hops", &|design| Some(design.hops.to_string())),
            amount("Energy (mW/km²)", 0, 4),
            share("Reports that arrive", 1),
            share(&format!("Devices that deliver {}", self.target), 2),
            amount("Years of a leaf", 3, 3),
            amount("Years of an aggregator", 4, 3),
        ];
        lines.into_iter().filter(|line| line[1..].iter().any(|cell| !cell.is_empty())).collect()
    }
}
