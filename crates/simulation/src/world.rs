//! Where the networks of a simulation live.

use std::sync::Arc;

use m2m_system_model::Scenario;

use crate::deployment::Deployment;
use crate::random::TrialSeed;
use crate::space::{Plane, Space, Torus};
use crate::tiling::Tiling;
use crate::{DeviceTraits, Sites};

/// The size of a network's world, in its own unit of length.
#[derive(Clone, Copy)]
pub struct Extent {
    pub unit_km: f64,
    pub area: f64,
}

impl Extent {
    pub fn area_km2(&self) -> f64 {
        self.area * self.unit_km * self.unit_km
    }

    pub fn side(&self) -> f64 {
        self.area.sqrt()
    }
}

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
            World::Torus(extent) => extent.side() as f32,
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

    pub fn space(&self) -> Box<dyn Space> {
        match self {
            World::Torus(extent) => Box::new(Torus::new(extent.side())),
            World::Listed(_) => Box::new(Plane::default()),
        }
    }

    /// Draws the points of one trial, tier by tier.
    pub fn deploy(
        &self,
        scenario: &Scenario,
        tiling: &Tiling,
        seed: TrialSeed,
        deployment: &mut Deployment,
    ) {
        deployment.clear();
        match self {
            World::Listed(sites) => sites.deploy(scenario, seed, deployment),
            World::Torus(_) => tiling.deploy(seed, deployment),
        }
    }
}
