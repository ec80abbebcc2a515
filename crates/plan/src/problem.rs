//! What is to be planned.

use m2m_system_model::Scenario;

/// What the best plan has the least or most of, once it serves as many devices as it can.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Objective {
    /// The least energy, with every payload charged on every hop and nothing lost.
    #[default]
    Energy,
    /// The fewest aggregators.
    Aggregators,
    /// The longest life of the worst battery.
    Lifetime,
}

/// Whether a device may have children.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Aggregation {
    /// The search decides.
    #[default]
    May,
    /// It has at least one child, if any can reach it.
    Must,
    /// It has none.
    Never,
}

/// One device.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Device {
    /// East and north, in km.
    pub at: [f64; 2],
    /// Whether it may have children.
    pub aggregation: Aggregation,
    /// A loss on every link to or from it.
    pub extra_loss_db: f64,
    /// Whether it has mains power, and so no battery to run down.
    pub has_mains: bool,
}

/// What every served device must keep to.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Limits {
    /// The most hops to a base station.
    pub max_hops: usize,
    /// The most children of an aggregator. A base station takes any number.
    pub max_children: Option<usize>,
    /// The longest link.
    pub max_link_km: Option<f64>,
    /// The least delivery, as a mean over the shadowing.
    pub min_delivery: Option<f64>,
    /// The least life of a battery.
    pub min_years: Option<f64>,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            max_hops: 4,
            max_children: None,
            max_link_km: None,
            min_delivery: None,
            min_years: None,
        }
    }
}

/// A network to plan.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Problem {
    /// The radio. Its densities, stages and aggregator fraction play no part.
    pub scenario: Scenario,
    /// The SINR for which the links are built.
    pub threshold_db: f64,
    /// The devices.
    pub devices: Vec<Device>,
    /// The base stations that exist, in km.
    pub stations: Vec<[f64; 2]>,
    /// Where more may be placed; if this is empty, at the devices.
    pub candidates: Vec<[f64; 2]>,
    /// How many more to place.
    pub add_stations: usize,
    /// What to seek.
    pub objective: Objective,
    /// What to keep to.
    pub limits: Limits,
    /// The share of attempts that interference is expected to spoil. The search itself knows only
    /// noise, so a caller that has simulated a plan can set this and search again.
    pub interference_outage: f64,
    /// A further cost for each km² of a link's squared length, between devices or in a plan of one
    /// hop. It keeps cells compact, which lessens their interference, and is no part of the energy.
    pub sprawl_mw_per_km2: f64,
    /// Fixes every random choice.
    pub seed: u64,
}

impl Problem {
    /// Where a base station may be added.
    pub(crate) fn places(&self) -> Vec<[f64; 2]> {
        if self.candidates.is_empty() {
            self.devices.iter().map(|device| device.at).collect()
        } else {
            self.candidates.clone()
        }
    }
}
