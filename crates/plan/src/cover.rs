//! Serves the most devices with the fewest aggregators, by searching over sets of aggregators.
//!
//! A device may be left out for a while, at a price that grows the longer it waits. That leads the
//! search across the gaps between the plans that serve everyone.

use crate::approaches::Approaches;
use crate::field::{Field, NONE};
use crate::forest::{Forest, Parents};
use crate::matching::{Matching, Role};
use crate::random::Random;
use crate::space::Neighbours;
use crate::{Aggregation, Objective};

/// The mean rise in cost that is allowed, in aggregators.
const TEMPERATURE: f64 = 0.1;
/// After each sweep, the weight of an unserved device rises by this much, and that of a served one
/// goes this share of the way down to the least.
const WEIGHT_RISE: f64 = 0.05;
const WEIGHT_DECAY: f64 = 0.02;
const LEAST_WEIGHT: f64 = 0.15;
/// The unserved devices that each move tries to serve, besides those near its new aggregator.
const RETRIED: usize = 6;

struct Cover<'a> {
    field: &'a Field<'a>,
    matching: Matching<'a>,
    neighbours: Neighbours,
    approaches: Approaches<'a>,
    random: Random,
    /// By device, the price of leaving it unserved, in aggregators.
    weights: Vec<f64>,
    orphans: Vec<usize>,
    waiting: Vec<usize>,
}

/// Improves a plan, looking only at the limits on hops, children, length and delivery.
pub fn cover(
    field: &Field,
    parents: &[usize],
    in_reach: &[bool],
    work: u64,
    random: Random,
) -> Parents {
    let (plan, rules) = (Forest::build(field, parents, false), field.rules);
    let direct = |(device, home)| {
        let delivers = field.in_range(device, home)
            && field.quality(device, home).success >= rules.min_delivery;
        if delivers { home } else { NONE }
    };
    let direct: Vec<_> = field.homes().into_iter().enumerate().map(direct).collect();
    let clients: Vec<_> =
        (0..field.devices).filter(|&device| in_reach[device] && direct[device] == NONE).collect();
    if clients.is_empty() {
        return direct;
    }
    // The plan shows about how many children a battery can bear.
    let borne = (0..field.devices).map(|device| plan.load(device)).fold(1, usize::max);
    let capacity = if rules.max_drain_mw.is_finite() { borne } else { rules.max_children };
    let mut cover = Cover {
        field,
        approaches: Approaches::new(field, &direct),
        matching: Matching::new(field, direct, &clients, capacity),
        neighbours: Neighbours::new(&field.device_points()),
        random,
        weights: vec![1.0; field.devices],
        orphans: Vec::new(),
        waiting: Vec::new(),
    };
    if cover.adopt(&plan, work) { cover.search(work) } else { parents.to_vec() }
}

impl Cover<'_> {
    /// Opens the aggregators of a plan, unless that alone takes all the work allowed.
    fn adopt(&mut self, plan: &Forest, work: u64) -> bool {
        let mut layer: Vec<_> = self.field.stations().collect();
        for hops in 1..self.field.rules.max_hops {
            layer = layer
                .iter()
                .flat_map(|&site| plan.children(site))
                .filter(|&device| plan.load(device) > 0)
                .collect();
            for &device in &layer {
                let Some(best) = self.matching.best_role(device) else { continue };
                let hops = if self.matching.is_direct(device) { 1 } else { hops.max(best.hops) };
                self.matching.open(device, Role { hops, ..best });
                if self.matching.is_direct(device) || self.matching.augment(device) {
                    self.matching.commit()
                } else {
                    self.matching.undo()
                }
                if self.matching.work > work / 8 {
                    return false;
                }
            }
        }
        for device in self.matching.unserved.members.clone() {
            self.matching.augment(device);
            self.matching.commit();
        }
        true
    }

    fn standing(&self) -> [usize; 2] {
        [self.matching.unserved.members.len(), self.matching.aggregators.members.len()]
    }

    fn search(&mut self, work: u64) -> Parents {
        let (mut best, mut best_standing) = (self.matching.parents.clone(), self.standing());
        let (devices, wants_few) =
            (self.field.devices, self.field.rules.objective == Objective::Aggregators);
        let heaviest = self.field.rules.max_hops as f64;
        self.weights.fill(if wants_few { 0.5 } else { heaviest });
        while self.matching.work < work && (wants_few || best_standing[0] > 0) {
            let is_closing = self.matching.work > work / 10 * 9;
            if is_closing {
                self.weights.fill(heaviest);
            }
            for _ in 0..2 * self.standing()[1] + 10 {
                let allowance = TEMPERATURE * self.random.exponential();
                if self.try_move(allowance) {
                    self.matching.commit()
                } else {
                    self.matching.undo()
                }
                if self.standing() < best_standing {
                    best_standing = self.standing();
                    best.copy_from_slice(&self.matching.parents);
                    self.matching.work += devices as u64 / 32;
                }
            }
            for (weight, &parent) in self.weights.iter_mut().zip(&self.matching.parents) {
                *weight = if parent == NONE {
                    (*weight + WEIGHT_RISE).min(heaviest)
                } else {
                    *weight - WEIGHT_DECAY * (*weight - LEAST_WEIGHT)
                };
            }
            self.matching.work += devices as u64 / 4;
        }
        best
    }

    /// An aggregator to close and a device to open; either may be [`NONE`].
    fn choose(&mut self) -> [usize; 2] {
        let Self { matching, neighbours, approaches, random, .. } = self;
        let any = match matching.aggregators.members.len() {
            0 => NONE,
            _ => random.pick(&matching.aggregators.members),
        };
        let kind = random.below(20);
        if kind < 8 && !matching.unserved.members.is_empty() {
            let unserved = random.pick(&matching.unserved.members);
            let relay = approaches.draw(unserved, random).filter(|_| random.below(2) == 0);
            let opened = relay.unwrap_or_else(|| neighbours.draw(unserved, random));
            let nearby = matching.parents[neighbours.draw(opened, random)];
            let closed = match kind {
                0..2 => NONE,
                2..7 if nearby < self.field.devices => nearby,
                _ => any,
            };
            [closed, opened]
        } else if any == NONE || kind >= 18 {
            [any, NONE]
        } else {
            [any, neighbours.draw(any, random)]
        }
    }

    fn price(&self, aggregator: usize) -> f64 {
        if self.field.sites[aggregator].aggregation == Aggregation::Must { 0.0 } else { 1.0 }
    }

    /// Opens an aggregator, closes one, or does both, and says whether the cost rose by no more than
    /// the allowance.
    fn try_move(&mut self, allowance: f64) -> bool {
        self.matching.work += 12;
        let [closed, opened] = self.choose();
        if opened != NONE
            && (self.matching.roles[opened].is_some() || !self.field.may_aggregate(opened))
        {
            return false;
        }
        let mut rise = 0.0;
        self.orphans.clear();
        self.list_waiting(opened);
        if closed != NONE {
            rise -= self.price(closed);
            self.matching.close(closed, &mut self.orphans);
        }
        if opened != NONE {
            let Some(cost) = self.open_with_relays(opened, closed) else { return false };
            rise += cost;
        }
        rise -= self.place_aggregators();
        for &device in &self.waiting {
            if self.matching.parents[device] == NONE && self.matching.augment(device) {
                rise -= self.weights[device];
            }
        }
        self.orphans.iter().all(|&orphan| {
            if self.matching.parents[orphan] == NONE && !self.matching.augment(orphan) {
                rise += self.weights[orphan];
            }
            rise <= allowance
        }) && rise <= allowance
    }

    /// Opens an aggregator, and those that it needs to reach a base station. Returns the cost.
    fn open_with_relays(&mut self, device: usize, closed: usize) -> Option<f64> {
        if device == closed || self.matching.roles[device].is_some() {
            return None;
        }
        let mut cost = self.price(device);
        if self.matching.best_role(device).is_none() {
            let relay = self.approaches.draw(device, &mut self.random)?;
            cost += self.open_with_relays(relay, closed)?;
        }
        let mut role = self.matching.best_role(device)?;
        let may_sink =
            !self.matching.is_direct(device) && role.hops + 1 < self.field.rules.max_hops;
        role.hops += usize::from(may_sink && self.random.below(4) == 0);
        let is_orphan = self.orphans.contains(&device);
        if self.matching.parents[device] == NONE && !is_orphan {
            cost -= self.weights[device];
            self.waiting.retain(|&waiting| waiting != device);
        }
        self.matching.open(device, role);
        if self.matching.parents[device] == NONE && !is_orphan {
            self.orphans.push(device);
        }
        Some(cost)
    }

    /// The unserved devices that a move may help.
    fn list_waiting(&mut self, opened: usize) {
        self.waiting.clear();
        let unserved = &self.matching.unserved.members;
        if unserved.len() <= RETRIED {
            self.waiting.extend(unserved);
            return;
        }
        self.waiting.extend((0..RETRIED / 3).map(|_| self.random.pick(unserved)));
        if opened != NONE {
            let near = self.matching.near(opened);
            let near = near.iter().map(|&device| device as usize);
            self.waiting.extend(near.filter(|&device| self.matching.parents[device] == NONE));
        }
    }

    /// Finds a parent for each orphan that aggregates, or else closes it. Returns the saving.
    fn place_aggregators(&mut self) -> f64 {
        let (mut saving, mut next) = (0.0, 0);
        while let Some(&orphan) = self.orphans.get(next) {
            next += 1;
            let is_placed = self.matching.parents[orphan] != NONE;
            if is_placed || self.matching.roles[orphan].is_none() || self.matching.augment(orphan) {
                continue;
            }
            if let Some(evicted) = self.matching.evict(&self.weights) {
                self.orphans.push(evicted);
            } else {
                saving += self.price(orphan);
                self.matching.close(orphan, &mut self.orphans);
            }
        }
        saving
    }
}
