//! One trial: deploy, connect, play the slots and count.

mod rate_views;

use m2m_system_model::{Mode, from_db};

pub use self::rate_views::RateViews;
use crate::air::{Air, Channel, Hop, Tiers};
use crate::columns::{Column, SirPart};
use crate::deployment::Deployment;
use crate::duration::Stopwatch;
use crate::links::Extent;
use crate::observe::{Demand, Flow, each_path, judge};
use crate::random::{Fading, Purpose, Stream, TrialSeed};
use crate::space::{Plane, Space, Torus};
use crate::world::World;
use crate::{Estimator, Simulation, Tally};

/// The geometry of one trial, in km: one realization of the point processes.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Realization {
    /// The points of each tier, from the leaves to the base stations.
    pub tiers: Vec<Vec<[f64; 2]>>,
    /// By stage, each sender's receiver: its place in the next tier that is not empty.
    pub parents: Vec<Vec<usize>>,
    /// By stage, the length of each sender's link.
    pub lengths_km: Vec<Vec<f64>>,
}

impl Realization {
    pub(crate) fn empty(stages: usize) -> Self {
        Self {
            tiers: vec![vec![]; stages + 1],
            parents: vec![vec![]; stages],
            lengths_km: vec![vec![]; stages],
        }
    }
}

/// Another name for a [`Realization`].
pub type Network = Realization;

/// The buffers of one thread, kept from trial to trial.
pub(crate) struct Workspace<'a> {
    simulation: &'a Simulation,
    estimator: &'a Estimator,
    extent: Extent,
    space: Box<dyn Space>,
    deployment: Deployment,
    hops: Vec<Hop>,
    air: Air,
    flow: Flow,
    stopwatch: Stopwatch,
    fading: Fading,
    tally: Vec<[f64; 2]>,
}

impl<'a> Workspace<'a> {
    pub fn new(simulation: &'a Simulation) -> Self {
        let (extent, space): (_, Box<dyn Space>) = match &simulation.world {
            World::Torus(extent) => (*extent, Box::new(Torus::new(extent.area.sqrt()))),
            World::Listed(sites) => (sites.extent(), Box::new(Plane::default())),
        };
        Self {
            simulation,
            estimator: simulation.estimator(),
            extent,
            space,
            deployment: Deployment::default(),
            hops: Vec::new(),
            air: Air::default(),
            flow: Flow::default(),
            stopwatch: Stopwatch::default(),
            fading: simulation.fading.clone(),
            tally: Vec::new(),
        }
    }

    /// Draws the points and links each tier to the next that is not empty.
    fn deploy(&mut self, trial: u64) -> TrialSeed {
        let (scenario, deployment) = (&self.estimator.scenario, &mut self.deployment);
        let seed = TrialSeed { seed: self.simulation.seed, trial };
        self.simulation.world.deploy(scenario, seed, deployment);
        let occupied = deployment.occupied_tiers();
        self.hops.resize_with(occupied.len() - 1, Hop::default);
        for (hop, pair) in self.hops.iter_mut().zip(occupied.windows(2)) {
            (hop.number, hop.tiers) = (
                pair[0] + 1,
                Tiers { first_sending: pair[0], last_sending: pair[0], receiving: pair[1] },
            );
            let (senders, receivers) = (deployment.tier(pair[0]), deployment.tier(pair[1]));
            hop.links.connect(&mut *self.space, senders, receivers, scenario, self.extent);
        }
        seed
    }

    fn play(&mut self, seed: TrialSeed) -> Stream {
        let mut stream = seed.stream(Purpose::Slots);
        self.fading = self.simulation.fading.shuffled(&mut stream);
        let mut channel = Channel {
            deployment: &self.deployment,
            space: &mut *self.space,
            fading: &self.fading,
            stream,
        };
        self.air.play(
            &mut channel,
            &mut self.hops,
            &self.estimator.modes,
            self.estimator.columns.stages,
        );
        channel.stream
    }

    fn record(&mut self, column: Column, top: f64, bottom: f64) {
        self.tally[self.estimator.columns.index(column)] = [top, bottom];
    }

    pub fn tally(&mut self, trial: u64) -> Tally {
        let estimator = self.estimator;
        self.tally = vec![[0.0; 2]; estimator.columns.count()];
        let seed = self.deploy(trial);
        let slots = self.play(seed);
        let first_energy = self.count_energy();
        let mut durations = seed.stream(Purpose::Durations);
        for mode in 0..estimator.modes.len() {
            self.hops.iter_mut().for_each(|hop| hop.select_mode(mode));
            self.count_sir(mode, first_energy);
            self.count_rates(mode, &mut durations);
        }
        if estimator.columns.stages > 1 && estimator.columns.rates > 0 {
            self.time_direct(slots, &mut durations);
        }
        Tally(std::mem::take(&mut self.tally))
    }

    /// Records the rows in which nothing is lost, and returns the energy of the first hop.
    fn count_energy(&mut self) -> f64 {
        let (scenario, area) = (&self.estimator.scenario, self.extent.area_km2());
        for (index, hop) in self.hops.iter_mut().enumerate() {
            hop.chance.clear();
            hop.chance.resize(hop.links.groups.cell.len(), 1.0);
            if index > 0 {
                hop.links.costs_mw(scenario, &mut hop.costs);
            }
        }
        self.flow.follow(&self.hops, scenario.forwarded_share());
        let mut energies = self.flow.relay_energy.clone();
        for index in 0..self.hops.len() {
            let Hop { number: stage, ref links, .. } = self.hops[index];
            let (senders, cells, radiated) =
                (links.senders() as f64, links.cells() as f64, links.radiated_mw());
            let received = links.received() * scenario.power_control().power_at_1km_mw;
            if index == 0 {
                energies.insert(0, links.total_cost_mw(scenario, radiated));
            }
            self.record(Column::Load(stage), senders, cells);
            self.record(
                Column::PaPower(stage),
                radiated / scenario.transceiver().pa_efficiency,
                cells,
            );
            self.record(Column::ReceivedPower(stage), received, cells);
        }
        for stage in 1..=scenario.stage_count() {
            let hop = self.hops.iter().position(|hop| hop.number == stage);
            self.record(Column::StageEnergy(stage), hop.map_or(0.0, |hop| energies[hop]), area);
        }
        self.record(Column::Energy, energies.iter().sum(), area);
        self.record(Column::EmptyTier, f64::from(self.hops.len() < scenario.stage_count()), 1.0);
        energies[0]
    }

    fn count_sir(&mut self, mode: usize, first_energy: f64) {
        let estimator = self.estimator;
        for (at, &db) in estimator.thresholds.sir_db().iter().enumerate() {
            let column = |part| Column::Sir { mode, at, part };
            for index in 0..self.hops.len() {
                let hop = &mut self.hops[index];
                let (stage, senders) = (hop.number, hop.links.senders() as f64);
                let covered = judge(hop, Demand::Sir(from_db(db)));
                self.record(column(SirPart::Stage(stage)), covered, senders);
            }
            let arrived = self.flow.follow(&self.hops, estimator.scenario.forwarded_share());
            let energy = first_energy + self.flow.relay_energy.iter().sum::<f64>();
            self.record(
                column(SirPart::EndToEnd),
                arrived.first_stage,
                self.hops[0].links.senders() as f64,
            );
            self.record(column(SirPart::Energy), energy, self.extent.area_km2());
            self.record(column(SirPart::EnergyPerPayload), energy, arrived.payloads);
        }
    }

    /// The hertz that each stage has, once the phases of a mode have shared them out.
    fn bandwidth(&self, mode: usize) -> f64 {
        let Estimator { scenario, modes, .. } = self.estimator;
        scenario.bandwidth_hz() / modes[mode].phases(scenario.stage_count()) as f64
    }

    fn count_rates(&mut self, mode: usize, stream: &mut Stream) {
        let (estimator, bandwidth) = (self.estimator, self.bandwidth(mode));
        for (at, &rate) in estimator.thresholds.rate_bps().iter().enumerate() {
            for hop in &mut self.hops {
                judge(hop, Demand::BitsPerHz(rate / bandwidth));
            }
            let arrived = self.flow.follow(&self.hops, 1.0).first_stage;
            self.record(
                Column::RateCoverage { mode, at },
                arrived,
                self.hops[0].links.senders() as f64,
            );
        }
        self.time(self.hops.len(), bandwidth, stream, |at| Column::Duration { mode, at });
    }

    fn time(
        &mut self,
        hop_count: usize,
        bandwidth: f64,
        stream: &mut Stream,
        column: impl Fn(usize) -> Column,
    ) {
        let limits: Vec<f64> =
            self.estimator.thresholds.rate_bps().iter().map(|rate| bandwidth / rate).collect();
        if limits.is_empty() {
            return;
        }
        let hops = &self.hops[..hop_count];
        let seconds = self.estimator.scenario.payload_bits() / bandwidth;
        for (at, [slowness, count]) in
            self.stopwatch.time(hops, &limits, &self.fading, stream).into_iter().enumerate()
        {
            self.record(column(at), seconds * slowness, count);
        }
    }

    /// Times the same devices sending straight to the same base stations. It comes last, and takes
    /// over the buffers of the first hop, which are the largest.
    fn time_direct(&mut self, slots: Stream, durations: &mut Stream) {
        let (scenario, hop) = (&self.estimator.scenario, &mut self.hops[0]);
        let stations = scenario.stage_count();
        (hop.number, hop.tiers) =
            (1, Tiers { first_sending: 0, last_sending: stations - 1, receiving: stations });
        let (senders, receivers) = (hop.senders(&self.deployment), self.deployment.tier(stations));
        hop.links.connect(&mut *self.space, senders, receivers, scenario, self.extent);
        let mut channel = Channel {
            deployment: &self.deployment,
            space: &mut *self.space,
            fading: &self.fading,
            stream: slots,
        };
        self.air.play(&mut channel, &mut self.hops[..1], &[Mode::Sequential], 1);
        self.hops[0].select_mode(0);
        self.time(1, scenario.bandwidth_hz(), durations, |at| Column::DirectDuration { at });
    }

    /// Calls `record` with a listed device's place, a demand, and its chance of meeting that all the
    /// way to a base station in the first mode.
    pub fn trace(
        &mut self,
        trial: u64,
        sir_db: f64,
        rate_bps: f64,
        record: impl Fn(usize, Demand, f32),
    ) {
        let seed = self.deploy(trial);
        self.play(seed);
        self.hops.iter_mut().for_each(|hop| hop.select_mode(0));
        let demands =
            [Demand::Sir(from_db(sir_db)), Demand::BitsPerHz(rate_bps / self.bandwidth(0))];
        for demand in demands {
            for hop in &mut self.hops {
                judge(hop, demand);
            }
            each_path(&self.hops, |hop, sender, chance| {
                let device =
                    self.deployment.listed[self.deployment.start(hop.tiers.first_sending) + sender];
                record(device as usize, demand, chance);
            });
        }
    }

    pub fn network(&mut self, trial: u64) -> Realization {
        self.deploy(trial);
        let (world, km) =
            (&self.simulation.world, |length: f32| f64::from(length) * self.extent.unit_km);
        let mut network = Realization::empty(self.estimator.columns.stages);
        for (tier, found) in network.tiers.iter_mut().enumerate() {
            let points = self.deployment.tier(tier);
            *found = points.x.iter().zip(points.y).map(|(&x, &y)| world.in_km([x, y])).collect();
        }
        for Hop { number, links, .. } in &self.hops {
            network.parents[number - 1] =
                links.parent.iter().map(|&parent| parent as usize).collect();
            network.lengths_km[number - 1] =
                links.length2.iter().map(|length2| km(length2.sqrt())).collect();
        }
        network
    }
}
