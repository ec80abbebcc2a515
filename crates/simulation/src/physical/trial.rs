//! One trial in physical units: deploy, connect, and settle the rounds.

use m2m_system_model::{DeviceEnergy, Mode, Reporting, Spending, from_db};

use super::field::{FarField, Outages};
use super::round::{Round, Traffic};
use super::shadowing::{decibels, ratio};
use super::topology::{Nodes, Stage, Tier, Topology};
use crate::deployment::Deployment;
use crate::lanes::{decay, exp2_m1};
use crate::random::{Purpose, TrialSeed};
use crate::world::World;
use crate::{Estimator, Realization, Simulation};

/// Retries and interference are settled once they would move the mean chance by less than this.
const SETTLED: f64 = 3e-4;
const MOST_ITERATIONS: usize = 30;

/// How one listed device fares, on average over the roles that it draws.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct DeviceOutcome {
    /// The probability that each hop of its path passes the threshold at the first attempt.
    pub sir_coverage: f64,
    /// The same for the rate threshold; `None` if there is none, or reports are spread out.
    pub rate_coverage: Option<f64>,
    /// The probability that its payload reaches a base station.
    pub delivery: f64,
    /// Its mean power, in mW.
    pub power: Spending,
    /// The share of the time that it is on the air.
    pub duty_cycle: f64,
    /// `None` if it has mains power or is unserved, or no battery is stated.
    pub battery_years: Option<f64>,
    /// The standard error of the delivery.
    pub delivery_error: f64,
    /// The standard error of the total power, in mW.
    pub power_error: f64,
}

impl DeviceOutcome {
    /// Until [`Self::finish`], the errors hold the means of the squares.
    pub(crate) fn add(&mut self, trial: &Self, share: f64) {
        self.sir_coverage += share * trial.sir_coverage;
        self.rate_coverage =
            trial.rate_coverage.map(|rate| self.rate_coverage.unwrap_or(0.0) + share * rate);
        self.delivery += share * trial.delivery;
        self.power = self.power + trial.power.times(share);
        self.duty_cycle += share * trial.duty_cycle;
        self.delivery_error += share * trial.delivery.powi(2);
        self.power_error += share * trial.power.total().powi(2);
    }

    pub(crate) fn finish(&mut self, trials: u64, battery_years: Option<f64>) {
        let error = |square: f64, mean: f64| {
            ((square - mean * mean).max(0.0) / (trials as f64 - 1.0).max(1.0)).sqrt()
        };
        self.delivery_error = error(self.delivery_error, self.delivery);
        self.power_error = error(self.power_error, self.power.total());
        self.battery_years = battery_years;
    }
}

pub struct Trial<'a> {
    pub(super) estimator: &'a Estimator,
    world: &'a World,
    far: &'a FarField,
    pub(super) seed: TrialSeed,
    pub(super) network: Topology,
    /// For listed devices, the place of each in the user's list.
    listed: Vec<u32>,
}

impl<'a> Trial<'a> {
    pub fn new(simulation: &'a Simulation, far: &'a FarField, trial: u64) -> Self {
        let (estimator, world) = (simulation.estimator(), &simulation.world);
        let (scenario, seed) = (&estimator.scenario, TrialSeed { seed: simulation.seed, trial });
        let (mut deployment, stages) = (Deployment::default(), scenario.stage_count());
        world.deploy(scenario, &simulation.tiling, seed, &mut deployment);
        if world.period().is_finite() {
            deployment.sort_along_hilbert_curve(world.period());
        }
        let (points, mut keys) = (deployment.tiers(0, stages), seed.stream(Purpose::Shadowing));
        let extra_db = |node: usize| {
            deployment
                .listed
                .get(node)
                .map_or(0.0, |&device| world.traits(device).extra_loss_db as f32)
        };
        let nodes = Nodes {
            x: points.x.to_vec(),
            y: points.y.to_vec(),
            key: (0..points.len()).map(|_| keys.bits() as u32).collect(),
            extra_db: (0..points.len()).map(extra_db).collect(),
            period: world.period(),
            unit_km: world.extent().unit_km,
        };
        let range = |tier: usize| deployment.start(tier)..deployment.start(tier + 1);
        let tier = |&[from, to]: &[usize; 2]| Tier {
            stage: from + 1,
            senders: range(from),
            receivers: range(to),
        };
        let tiers = deployment.occupied_tiers(stages).array_windows().map(tier).collect();
        let planned = world.sites().and_then(|sites| sites.planned_parents(&deployment));
        let network = Topology::new(nodes, tiers, planned, &scenario.propagation());
        Self { estimator, world, far, seed, network, listed: deployment.listed }
    }

    pub(super) fn area_km2(&self) -> f64 {
        self.world.extent().area_km2()
    }

    /// The listed devices that a plan leaves out.
    pub(super) fn unserved(&self) -> usize {
        self.world.listed_devices().map_or(0, |listed| listed - self.network.devices())
    }

    pub(super) fn has_battery(&self, device: usize) -> bool {
        self.listed.get(device).is_none_or(|&device| !self.world.traits(device).has_mains)
    }

    /// In the paper's round every busy cell is on the air, with one of its senders at random.
    pub(super) fn outages_together(&self, network: &Topology, modes: &[Mode]) -> Vec<Outages> {
        if self.estimator.scenario.reporting() != Reporting::Together {
            return Vec::new();
        }
        let weights: Vec<f32> =
            (0..network.devices()).map(|device| 1.0 / network.cell_load(device) as f32).collect();
        Outages::in_modes(network, &weights, self.far, modes, self.estimator.columns.stages)
    }

    /// The same devices, each sending to a base station.
    pub(super) fn direct(&self) -> Topology {
        let (nodes, devices) = (self.network.nodes.clone(), self.network.devices());
        let tier = Tier { stage: 1, senders: 0..devices, receivers: devices..nodes.x.len() };
        Topology::new(nodes, vec![tier], None, &self.estimator.scenario.propagation())
    }

    /// Retries add to the interference, which adds to the retries. From a quiet start, this rises
    /// to the least activity that explains itself.
    fn spread_round(&self, traffic: &Traffic, energy: &DeviceEnergy, mode: Mode, db: f32) -> Round {
        let (network, stages) = (&self.network, self.estimator.columns.stages);
        let against_noise = network
            .links
            .iter()
            .map(|link| decay(ratio(db + network.noise_dbm - link.received_dbm())));
        let mut round = traffic.round(energy, against_noise.map(f64::from).collect());
        let (quiet, mut activity): (f64, _) =
            (round.chance.iter().sum(), round.activity(network, energy));
        for _ in 0..MOST_ITERATIONS {
            let outages = Outages::in_modes(network, &activity, self.far, &[mode], stages);
            round = traffic.round(energy, outages[0].chances(network, |_| db));
            let harm = (quiet - round.chance.iter().sum::<f64>()) / network.devices() as f64;
            let before = std::mem::replace(&mut activity, round.activity(network, energy));
            let moved = |stage: &Stage| {
                let pairs = stage
                    .tier
                    .senders
                    .clone()
                    .map(|device| [before[device], activity[device]].map(f64::from));
                pairs.clone().map(|[old, new]| (new - old).abs()).sum::<f64>()
                    / pairs.map(|[old, _]| old).sum::<f64>()
            };
            if !network.stages.iter().any(|stage| harm * moved(stage) > SETTLED) {
                break;
            }
        }
        round
    }

    /// The round at one threshold. `together` holds the outages, unless reports are spread out.
    pub(super) fn round(
        &self,
        traffic: &Traffic,
        energy: &DeviceEnergy,
        mode: Mode,
        db: f64,
        together: Option<&Outages>,
    ) -> Round {
        match together {
            Some(outages) => traffic.round(energy, outages.chances(&self.network, |_| db as f32)),
            None => self.spread_round(traffic, energy, mode, db as f32),
        }
    }

    /// The hertz that each stage has, once the phases of a mode have shared them out.
    pub(super) fn bandwidth(&self, mode: Mode) -> f64 {
        self.estimator.scenario.bandwidth_hz() / mode.phases(self.estimator.columns.stages) as f64
    }

    /// Each device's probability that every hop of its path reaches a rate.
    pub(super) fn rate_coverage(&self, outages: &Outages, mode: Mode, rate_bps: f64) -> Vec<f64> {
        let (network, bits) = (&self.network, rate_bps / self.bandwidth(mode));
        let needed_db =
            |device: usize| decibels(exp2_m1((bits * network.cell_load(device)) as f32).max(1e-30));
        network.along_paths(&outages.chances(network, needed_db), 1.0, |hop, onward| hop * onward)
    }

    /// How each listed device fares in one mode and at one threshold, in the order of its list.
    pub fn outcomes(&self, mode: Mode, db: f64) -> Vec<DeviceOutcome> {
        let (scenario, network) = (&self.estimator.scenario, &self.network);
        let (together, energy) =
            (self.outages_together(network, &[mode]), scenario.device_energy(from_db(db)));
        let traffic = Traffic::new(network, scenario.forwarded_share());
        let round = self.round(&traffic, &energy, mode, db, together.first());
        let covered = network.along_paths(&round.chance, 1.0, |hop, onward| hop * onward);
        let rate = together.first().zip(self.estimator.thresholds.rate_bps().first());
        let fast = rate.map(|(outages, &rate)| self.rate_coverage(outages, mode, rate));
        let mut outcomes = vec![DeviceOutcome::default(); self.world.listed_devices().unwrap_or(0)];
        for (device, &place) in self.listed.iter().enumerate() {
            outcomes[place as usize] = DeviceOutcome {
                sir_coverage: covered[device],
                rate_coverage: fast.as_ref().map(|fast| fast[device]),
                delivery: round.delivery[device],
                power: round.power(&energy, device),
                duty_cycle: round.airtime_s[device] / energy.interval_s,
                ..DeviceOutcome::default()
            };
        }
        outcomes
    }

    pub fn realization(&self) -> Realization {
        let (Topology { nodes, links, stages, .. }, count) =
            (&self.network, self.estimator.columns.stages);
        let mut found = Realization::empty(count);
        let in_km = |node: usize| self.world.in_km(nodes.at(node));
        for Tier { stage, senders, receivers } in stages.iter().map(|stage| stage.tier.clone()) {
            let length = |sender: usize| {
                nodes.distance2(nodes.at(sender), links[sender].parent as usize).sqrt()
            };
            found.tiers[stage - 1] = senders.clone().map(in_km).collect();
            found.parents[stage - 1] = senders
                .clone()
                .map(|sender| links[sender].parent as usize - receivers.start)
                .collect();
            found.lengths_km[stage - 1] =
                senders.map(|sender| f64::from(length(sender)) * nodes.unit_km).collect();
        }
        found.tiers[count] = (links.len()..nodes.x.len()).map(in_km).collect();
        found
    }
}
