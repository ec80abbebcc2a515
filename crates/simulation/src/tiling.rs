//! How much of each tier a trial places.
//!
//! A dense tier is drawn on a small tile, whose copies fill the window. Within the width of a tile
//! that is still a Poisson process, and nothing in the model depends on detail farther away.

use m2m_system_model::Scenario;

use crate::deployment::{Deployment, Points};
use crate::patch::Patch;
use crate::random::{Purpose, Stream, TrialSeed};
use crate::world::Extent;

/// The least that a tile holds on average: of its own points, and of the cells that they send to.
/// Both grow with the window, once that holds more than `POINTS_PER_TILE` of the sparsest tier.
const POINTS_PER_TILE: f64 = 100.0;
const CELLS_PER_TILE: f64 = 16.0;
/// Above this mean load, a lattice stands in for a stage's senders.
const HEAVY_LOAD: f64 = 256.0;
/// The lattice then measures a cell's area to 2.4%, which adds 0.2% to the variance of the loads.
const LATTICE_POINTS_PER_CELL: f64 = 64.0;

/// The tiers at the two ends of a hop.
#[derive(Clone, Copy)]
pub struct Tiers {
    pub first_sending: usize,
    pub last_sending: usize,
    pub receiving: usize,
}

#[derive(Clone, Copy)]
struct Tile {
    /// The mean number of the tier's points in the whole window.
    points: f64,
    /// Along one side of the window. It is a power of two, so tiles of any two tiers nest.
    copies: u32,
}

#[derive(Clone)]
pub struct Tiling {
    window: Extent,
    stages: usize,
    /// By tier. If the network is sampled, one more holds all the devices, for direct transmission.
    tiles: Vec<Tile>,
}

/// The square on which one stage repeats.
struct Square {
    copies: u32,
    /// Along one side of the square.
    lattice_points: Option<u32>,
}

impl Tiling {
    /// Every point of every tier is placed.
    pub fn whole(scenario: &Scenario, window: Extent) -> Self {
        let stages = scenario.stage_count();
        let tile =
            |tier| Tile { points: scenario.tier_density(tier) * window.area_km2(), copies: 1 };
        Self { window, stages, tiles: (0..=stages).map(tile).collect() }
    }

    /// Each tier has a tile of its own size.
    pub fn sampled(scenario: &Scenario, window: Extent) -> Self {
        let Self { stages, mut tiles, .. } = Self::whole(scenario, window);
        let sparsest = tiles.iter().map(|tile| tile.points).fold(f64::INFINITY, f64::min);
        let growth = (sparsest / POINTS_PER_TILE).max(1.0);
        let tile = |points: f64, cells: f64| {
            let mut most_copies2 = points / POINTS_PER_TILE;
            if points <= HEAVY_LOAD * cells {
                most_copies2 = most_copies2.min(cells / CELLS_PER_TILE);
            }
            Tile { points, copies: 1 << ((most_copies2 / growth).sqrt() as u32).max(1).ilog2() }
        };
        // Nothing is gained by repeating senders that receive nothing.
        let fresh = |points: f64, receivers: Tile| {
            let own = tile(points, receivers.points);
            let is_light = points <= HEAVY_LOAD * receivers.points;
            Tile {
                points,
                copies: if is_light { own.copies.min(receivers.copies) } else { own.copies },
            }
        };
        tiles[stages] = tile(tiles[stages].points, f64::INFINITY);
        for tier in 1..stages {
            tiles[tier] = tile(tiles[tier].points, tiles[tier + 1].points);
        }
        tiles[0] = fresh(tiles[0].points, tiles[1]);
        tiles.push(fresh(scenario.device_density() * window.area_km2(), tiles[stages]));
        Self { window, stages, tiles }
    }

    fn is_sampled(&self) -> bool {
        self.tiles.len() > self.stages + 1
    }

    /// All the devices, sending straight to the base stations.
    pub fn direct(&self) -> Tiers {
        let (first_sending, last_sending) = if self.is_sampled() {
            (self.stages + 1, self.stages + 1)
        } else {
            (0, self.stages - 1)
        };
        Tiers { first_sending, last_sending, receiving: self.stages }
    }

    /// The mean number of senders and receivers that the stages of one trial hold.
    pub fn points(&self) -> f64 {
        if !self.is_sampled() {
            return self.tiles.iter().map(|tile| tile.points).sum();
        }
        let held = |tiers: Tiers| {
            let Square { copies, lattice_points } = self.square(tiers);
            let placed = |tier: usize| self.tiles[tier].points / f64::from(copies).powi(2);
            let lattice = lattice_points.map(|across| f64::from(across).powi(2));
            lattice.unwrap_or(placed(tiers.first_sending)) + placed(tiers.receiving)
        };
        let stage = |tier| Tiers { first_sending: tier, last_sending: tier, receiving: tier + 1 };
        (0..self.stages).map(stage).chain([self.direct()]).map(held).sum()
    }

    /// Draws each tier's tile.
    pub fn deploy(&self, seed: TrialSeed, deployment: &mut Deployment) {
        let mut streams = [Purpose::Devices, Purpose::Stations].map(|purpose| seed.stream(purpose));
        for (tier, tile) in self.tiles.iter().enumerate() {
            let (side, density) = (self.window.side(), tile.points / self.window.area);
            let stream = &mut streams[usize::from(tier == self.stages)];
            deployment.add_poisson_tier(side / f64::from(tile.copies), density, stream);
        }
    }

    fn square(&self, tiers: Tiers) -> Square {
        let (senders, receivers) = (self.tiles[tiers.first_sending], self.tiles[tiers.receiving]);
        if self.is_sampled() && senders.points > HEAVY_LOAD * receivers.points {
            let across =
                (LATTICE_POINTS_PER_CELL * receivers.points).sqrt() / f64::from(receivers.copies);
            Square { copies: receivers.copies, lattice_points: Some(across.round() as u32) }
        } else {
            Square { copies: senders.copies.min(receivers.copies), lattice_points: None }
        }
    }

    /// Puts the senders and receivers of a hop on one square.
    pub fn lay_out(
        &self,
        patch: &mut Patch,
        deployment: &Deployment,
        tiers: Tiers,
        stream: &mut Stream,
    ) {
        let Square { copies, lattice_points } = self.square(tiers);
        let side = self.window.side() / f64::from(copies);
        let repeats = |tier: usize| self.tiles[tier].copies / copies;
        (patch.side, patch.copies, patch.stands_for) = (side, copies, None);
        patch.receivers.fill(deployment.tier(tiers.receiving), repeats(tiers.receiving), side);
        let Some(across) = lattice_points else {
            let tile = deployment.tiers(tiers.first_sending, tiers.last_sending);
            return patch.senders.fill(tile, repeats(tiers.first_sending), side);
        };
        let [x, y] = [(); 2].map(|()| [(stream.uniform() * side / f64::from(across)) as f32]);
        patch.senders.fill(Points { x: &x, y: &y }, across, side);
        let in_window = (f64::from(across) * f64::from(copies)).powi(2);
        patch.stands_for = Some(self.tiles[tiers.first_sending].points / in_window);
    }
}

#[cfg(test)]
mod tests {
    use m2m_results::Thresholds;
    use m2m_system_model::Key::{self, *};

    use super::*;
    use crate::{Settings, Simulation};

    /// Checks every row against networks in which each point is placed.
    fn compare(changes: &[(Key, f64)], rate_bps: f64, trials: u64) {
        let scenario = Scenario::default().with_all(changes).unwrap();
        let thresholds = Thresholds::new(&[-10.0], &[rate_bps]).unwrap();
        let [sampled, mut whole] = [1, 2]
            .map(|seed| Simulation::new(&scenario, &thresholds, &Settings::seeded(seed)).unwrap());
        whole.tiling = Tiling::whole(&scenario, whole.world.extent());
        assert!(sampled.tiling.tiles.iter().any(|tile| tile.copies > 1));
        let (ours, theirs) = (sampled.results(3 * trials).unwrap(), whole.results(trials).unwrap());
        assert_eq!(ours.rows.len(), theirs.rows.len());
        for (ours, theirs) in ours.rows.iter().zip(&theirs.rows) {
            let error = ours.std_error.unwrap().hypot(theirs.std_error.unwrap());
            assert!(
                (ours.value - theirs.value).abs() <= 4.0 * error,
                "{ours:?} against {theirs:?}"
            );
        }
    }

    #[test]
    fn tiles_give_what_whole_networks_give() {
        let changes = [
            (DevicesPerKm2, 200.0),
            (AggregatorFraction, 0.15),
            (PathLossExponent, 3.3),
            (MaxPowerMw, 0.2),
            (SnrDb, 10.0),
            (ForwardedShare, 0.7),
        ];
        compare(&changes, 1000.0, 1000);
    }

    #[test]
    fn a_lattice_of_relays_gives_what_whole_networks_give() {
        compare(
            &[(Stages, 2.0), (DevicesPerKm2, 520.0), (AggregatorFraction, 0.5), (MaxPowerMw, 1.0)],
            30.0,
            700,
        );
    }

    #[test]
    fn a_lattice_of_leaves_gives_what_whole_networks_give() {
        compare(
            &[(Stages, 1.0), (DevicesPerKm2, 300.0), (MaxPowerMw, 5.0), (SnrDb, 5.0)],
            100.0,
            1000,
        );
    }

    #[test]
    fn leaves_that_are_sparser_than_their_receivers_give_what_whole_networks_give() {
        compare(&[(Stages, 6.0), (DevicesPerKm2, 40.0), (AggregatorFraction, 0.5)], 1000.0, 500);
    }
}
