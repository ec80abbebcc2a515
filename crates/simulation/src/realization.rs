//! One whole network, for maps and for statistics of its geometry.

use crate::deployment::Deployment;
use crate::random::TrialSeed;
use crate::tiling::Tiling;
use crate::world::{Extent, World};
use crate::{MAX_POINTS, Simulation};

/// The geometry of one network, in km: one realization of the point processes.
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

    /// Places every point, and links each tier to the next that is not empty.
    pub(crate) fn draw(simulation: &Simulation, trial: u64) -> Self {
        let scenario = &simulation.estimator().scenario;
        let world = match &simulation.world {
            // The unit of area holds one point.
            World::Torus(window) => {
                &World::Torus(Extent { area: window.area.min(MAX_POINTS), ..*window })
            }
            listed => listed,
        };
        let (mut deployment, mut space) = (Deployment::default(), world.space());
        let (tiling, seed) =
            (Tiling::whole(scenario, world.extent()), TrialSeed { seed: simulation.seed, trial });
        world.deploy(scenario, &tiling, seed, &mut deployment);

        let mut network = Self::empty(scenario.stage_count());
        for (tier, found) in network.tiers.iter_mut().enumerate() {
            let points = deployment.tier(tier);
            *found = points.x.iter().zip(points.y).map(|(&x, &y)| world.in_km([x, y])).collect();
        }
        for &[sending, receiving] in
            deployment.occupied_tiers(scenario.stage_count()).array_windows()
        {
            let (senders, receivers) = (deployment.tier(sending), deployment.tier(receiving));
            let (mut parent, mut length2) = (vec![0; senders.len()], vec![0.0; senders.len()]);
            space.associate(senders, receivers, &mut parent, &mut length2);
            let km = |length2: f32| f64::from(length2.sqrt()) * world.extent().unit_km;
            network.parents[sending] = parent.into_iter().map(|parent| parent as usize).collect();
            network.lengths_km[sending] = length2.into_iter().map(km).collect();
        }
        network
    }
}

/// Another name for a [`Realization`].
pub type Network = Realization;
