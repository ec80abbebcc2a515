//! One network in physical units: its points, and each device's link.

use std::ops::Range;

use m2m_system_model::{Propagation, Receiver};

use super::association::associate;
use super::shadowing::{decibels, draw, luck};
use crate::lanes::WIDTH;
use crate::space::TOUCHING;
use crate::space::boxes::{Bounds, around, build};

/// The devices, tier by tier from the leaves up, and then the base stations.
#[derive(Clone)]
pub struct Nodes {
    pub x: Vec<f32>,
    pub y: Vec<f32>,
    /// What each node's shadowing is drawn from.
    pub key: Vec<u32>,
    /// A loss on every link to or from the node, as in a basement.
    pub extra_db: Vec<f32>,
    /// The length after which the world wraps around; infinite on the plane.
    pub period: f32,
    pub unit_km: f64,
}

impl Nodes {
    #[inline(always)]
    pub fn distance2(&self, [x, y]: [f32; 2], node: usize) -> f32 {
        let (dx, dy) =
            (around(x - self.x[node], self.period), around(y - self.y[node], self.period));
        dx * dx + dy * dy + TOUCHING
    }

    pub fn at(&self, node: usize) -> [f32; 2] {
        [self.x[node], self.y[node]]
    }

    /// A tree of boxes over a range of nodes.
    pub fn boxes(&self, range: &Range<usize>) -> Vec<Bounds> {
        let (mut boxes, first) = (Vec::new(), range.start);
        let spot = |i: usize| Bounds::spot(self.x[first + i], self.y[first + i]);
        build::<_, WIDTH>(&mut boxes, range.len(), Bounds::EMPTY, spot, Bounds::union);
        boxes
    }
}

/// The law of the links that end at one kind of receiver, in the world's unit of length.
#[derive(Clone, Copy)]
pub struct Channel {
    at_unit_db: f32,
    pub half_alpha: f32,
    pub shadowing_db: f32,
}

impl Channel {
    fn new(propagation: &Propagation, receiver: Receiver, unit_km: f64) -> Self {
        let law = propagation.law(receiver);
        Self {
            at_unit_db: law.loss_db(unit_km) as f32,
            half_alpha: law.exponent as f32 / 2.0,
            shadowing_db: propagation.shadowing_db as f32,
        }
    }

    #[inline(always)]
    pub fn median_loss_db(&self, distance2: f32) -> f32 {
        self.at_unit_db + self.half_alpha * decibels(distance2)
    }

    #[inline(always)]
    pub fn shadow_db(&self, draw: u32) -> f32 {
        -self.shadowing_db * luck(draw)
    }
}

/// The senders of one stage, and those that they may send to.
#[derive(Clone)]
pub struct Tier {
    /// The number of the stage, from 1.
    pub stage: usize,
    pub senders: Range<usize>,
    pub receivers: Range<usize>,
}

pub struct Stage {
    pub tier: Tier,
    pub channel: Channel,
    /// A tree over the senders.
    pub boxes: Vec<Bounds>,
}

/// The link of one device.
#[derive(Clone, Copy, Default)]
pub struct Link {
    pub parent: u32,
    /// With its shadowing, and the extra loss at both ends.
    pub loss_db: f32,
    pub radiated_dbm: f32,
}

impl Link {
    pub fn received_dbm(&self) -> f32 {
        self.radiated_dbm - self.loss_db
    }
}

/// Children come before their parents, so one pass in order follows the payloads.
pub struct Topology {
    pub nodes: Nodes,
    pub stages: Vec<Stage>,
    /// By device.
    pub links: Vec<Link>,
    /// By node, the number of its children.
    pub load: Vec<u32>,
    pub noise_dbm: f32,
    pub is_planned: bool,
}

impl Topology {
    /// Links each sender to the receiver of its stage that it reaches with the least loss, unless
    /// its parent is `planned`.
    pub fn new(
        nodes: Nodes,
        tiers: Vec<Tier>,
        planned: Option<Vec<u32>>,
        propagation: &Propagation,
    ) -> Self {
        let devices = tiers[tiers.len() - 1].senders.end;
        let stage = |tier: Tier| {
            let kind = if tier.receivers.start < devices {
                Receiver::Device
            } else {
                Receiver::BaseStation
            };
            Stage {
                channel: Channel::new(propagation, kind, nodes.unit_km),
                boxes: nodes.boxes(&tier.senders),
                tier,
            }
        };
        let stages: Vec<Stage> = tiers.into_iter().map(stage).collect();
        let (mut links, mut load) = (Vec::with_capacity(devices), vec![0; nodes.x.len()]);
        for stage in &stages {
            let senders = stage.tier.senders.clone();
            let parents = planned
                .as_ref()
                .map_or_else(|| associate(&nodes, stage), |all| all[senders.clone()].to_vec());
            for (sender, parent) in senders.zip(parents) {
                let receiver = parent as usize;
                let loss_db =
                    stage.channel.median_loss_db(nodes.distance2(nodes.at(sender), receiver))
                        + stage.channel.shadow_db(draw(nodes.key[sender], nodes.key[receiver]))
                        + nodes.extra_db[sender]
                        + nodes.extra_db[receiver];
                let radiated_dbm = propagation.radiated_dbm(loss_db.into()) as f32;
                links.push(Link { parent, loss_db, radiated_dbm });
                load[receiver] += 1;
            }
        }
        Self {
            nodes,
            stages,
            links,
            load,
            noise_dbm: propagation.noise_dbm as f32,
            is_planned: planned.is_some(),
        }
    }

    pub fn devices(&self) -> usize {
        self.links.len()
    }

    /// The load of a device's own cell.
    pub fn cell_load(&self, device: usize) -> f64 {
        self.load[self.links[device].parent as usize].into()
    }

    pub fn aggregates(&self, device: usize) -> bool {
        let first = &self.stages[0].tier;
        if self.is_planned {
            self.load[device] > 0
        } else {
            first.stage > 1 || device >= first.senders.end
        }
    }

    /// The devices over which an end-to-end coverage is taken: the leaves or, in a plan, all.
    pub fn sources(&self) -> Range<usize> {
        if self.is_planned { 0..self.devices() } else { self.stages[0].tier.senders.clone() }
    }

    /// Folds a value of each link along the path from every device to its base station.
    pub fn along_paths(
        &self,
        of_link: &[f64],
        at_station: f64,
        fold: impl Fn(f64, f64) -> f64,
    ) -> Vec<f64> {
        let mut onward = vec![at_station; self.load.len()];
        for (device, link) in self.links.iter().enumerate().rev() {
            onward[device] = fold(of_link[device], onward[link.parent as usize]);
        }
        onward.truncate(self.devices());
        onward
    }
}
