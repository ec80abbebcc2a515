//! Where the networks of a simulation live.

use std::sync::Arc;

use m2m_system_model::Scenario;

use crate::deployment::Deployment;
use crate::links::Extent;
use crate::random::{Purpose, TrialSeed};
use crate::{DeviceTraits, Sites};

#[derive(Clone)]
pub enum World {
    Torus(Extent),
    Listed(Arc<Sites>),
}

impl World {
    pub fn extent(&self) -> Extent {
        match self {
            World::Torus(extent) => *extent,
            World::Listed(sites) => sites.extent(),
        }
    }

    /// The length after which the world wraps around.
    pub fn period(&self) -> f32 {
        match self {
            World::Torus(extent) => extent.area.sqrt() as f32,
            World::Listed(_) => f32::INFINITY,
        }
    }

    pub fn sites(&self) -> Option<&Sites> {
        if let World::Listed(sites) = self { Some(sites) } else { None }
    }

    pub fn listed_devices(&self) -> Option<usize> {
        self.sites()?.listed_devices()
    }

    /// Those of the device at this place in the user's list.
    pub fn traits(&self, device: u32) -> DeviceTraits {
        self.sites().map(|sites| sites.traits(device as usize)).unwrap_or_default()
    }

    pub fn in_km(&self, at: [f32; 2]) -> [f64; 2] {
        let (origin, unit_km) =
            (self.sites().map_or([0.0; 2], Sites::origin_km), self.extent().unit_km);
        [0, 1].map(|axis| origin[axis] + f64::from(at[axis]) * unit_km)
    }

    /// Draws the points of one trial, tier by tier.
    pub fn deploy(&self, scenario: &Scenario, seed: TrialSeed, deployment: &mut Deployment) {
        deployment.clear();
        match self {
            World::Listed(sites) => sites.deploy(scenario, seed, deployment),
            World::Torus(Extent { unit_km, area }) => {
                let stages = scenario.stage_count();
                let mut streams =
                    [Purpose::Devices, Purpose::Stations].map(|purpose| seed.stream(purpose));
                for tier in 0..=stages {
                    let density = scenario.tier_density(tier) * unit_km * unit_km;
                    deployment.add_poisson_tier(
                        area.sqrt(),
                        density,
                        &mut streams[usize::from(tier == stages)],
                    );
                }
            }
        }
    }
}
