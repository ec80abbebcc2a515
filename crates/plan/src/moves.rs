//! The changes that annealing tries. Each leaves its steps in the forest, to be judged.

use crate::field::NONE;
use crate::forest::Forest;
use crate::random::Random;
use crate::space::Neighbours;

/// The neighbours that a new aggregator invites, and the parents that an orphan compares.
const INVITED: usize = 160;
const COMPARED: usize = 10;
/// A move that handles each child of a device leaves larger families alone.
const LARGEST_FAMILY: usize = 400;

pub struct Mover<'a> {
    pub forest: Forest<'a>,
    pub random: Random,
    neighbours: &'a Neighbours,
    homes: &'a [usize],
    family: Vec<usize>,
}

impl<'a> Mover<'a> {
    pub fn new(
        forest: Forest<'a>,
        neighbours: &'a Neighbours,
        homes: &'a [usize],
        random: Random,
    ) -> Self {
        Self { forest, random, neighbours, homes, family: Vec::new() }
    }

    /// Makes a random move, and says whether it is whole. One that is sure to add more energy
    /// than `allowance_mw` may be dropped before any step is taken.
    pub fn propose(&mut self, allowance_mw: f64) -> bool {
        self.forest.work += 1;
        let device = self.random.below(self.forest.field.devices);
        let kind = self.random.below(1000);
        if self.forest.parent(device) == NONE {
            return match kind {
                0..500 => self.reparent(device, f64::INFINITY),
                500..700 => self.swap_parents(device, f64::INFINITY),
                700..800 => self.exchange_roles(device, f64::INFINITY),
                _ => self.join_and_move_parent(device),
            };
        }
        let aggregator = self.aggregator_above(device);
        match kind {
            0..520 => self.reparent(device, allowance_mw),
            520..620 => self.reparent(aggregator, allowance_mw),
            620..900 => self.swap_parents(device, allowance_mw),
            900..940 => self.swap_parents(aggregator, allowance_mw),
            940..990 => self.exchange_roles(aggregator, allowance_mw),
            990..998 => self.join_and_move_parent(device),
            998 => {
                self.dissolve(aggregator)
                    && (self.random.below(2) == 0 || self.promote_near(device))
            }
            _ => self.promote_near(device),
        }
    }

    /// One of the aggregators on a device's path, or itself if it sends directly.
    fn aggregator_above(&mut self, device: usize) -> usize {
        let steps = 1 + usize::from(self.random.below(4) == 0);
        self.forest.path(device).take(steps + 1).last().unwrap_or(device)
    }

    fn near(&mut self, device: usize) -> usize {
        self.neighbours.draw(device, &mut self.random)
    }

    /// A neighbour, a base station, or most often a site that a neighbour's payload passes.
    fn possible_parent(&mut self, device: usize) -> usize {
        let mut site = self.near(device);
        let steps = match self.random.below(16) {
            0 => return self.homes[site],
            1..4 => 0,
            4..13 => 1,
            13..15 => 2,
            _ => 3,
        };
        for _ in 0..steps {
            match self.forest.parent(site) {
                NONE => break,
                parent => site = parent,
            }
        }
        site
    }

    fn present_price_mw(&self, device: usize) -> f64 {
        match self.forest.parent(device) {
            NONE => f64::INFINITY,
            parent => self.forest.price_mw(device, parent).unwrap_or(f64::INFINITY),
        }
    }

    fn reparent(&mut self, device: usize, allowance_mw: f64) -> bool {
        let (parent, old) = (self.possible_parent(device), self.forest.parent(device));
        let forest = &self.forest;
        let Some(price_mw) = forest.price_mw(device, parent).filter(|_| parent != old) else {
            return false;
        };
        if !forest.has_room(parent) {
            return self.displace(device, parent);
        }
        // Prices miss what a device saves on its own payload by starting to aggregate.
        let is_priced = old != NONE
            && (forest.field.radio.forwarded_share == 1.0
                || (forest.load(parent) > 0 && forest.load(old) > 1));
        let doubt_mw = if is_priced && forest.parent(old) == parent {
            forest.crowding_mw * forest.volume(device)
        } else {
            0.0
        };
        if is_priced && price_mw - self.present_price_mw(device) - doubt_mw > allowance_mw {
            return false;
        }
        self.forest.send(device, parent)
    }

    /// Joins a full parent, one of whose children moves on.
    fn displace(&mut self, device: usize, parent: usize) -> bool {
        let place = self.random.below(self.forest.load(parent));
        let Some(child) = self.forest.children(parent).nth(place) else { return false };
        let onward = self.possible_parent(child);
        self.forest.work += 1;
        self.forest.has_room(onward)
            && self.forest.price_mw(child, onward).is_some()
            && self.forest.send(child, onward)
            && self.forest.send(device, parent)
    }

    fn join_and_move_parent(&mut self, device: usize) -> bool {
        let parent = self.near(device);
        let above = self.possible_parent(parent);
        let field = self.forest.field;
        field.in_range(device, parent)
            && field.in_range(parent, above)
            && self.forest.send(parent, above)
            && self.forest.send(device, parent)
    }

    /// What moving a link's ends adds to its energy; ∞ if it becomes too long.
    fn relink_mw(&self, device: usize, from: usize, to: usize) -> f64 {
        let forest = &self.forest;
        if to == NONE {
            0.0
        } else if forest.field.in_range(from, to) {
            forest.volume(device) * (forest.field.cost_mw(from, to) - forest.link_mw(device))
        } else {
            f64::INFINITY
        }
    }

    fn swap_parents(&mut self, device: usize, allowance_mw: f64) -> bool {
        let mut other = self.near(device);
        if self.forest.load(device) > 0 && self.random.below(4) > 0 {
            other = self.aggregator_above(other);
        }
        let (ours, theirs) = (self.forest.parent(device), self.forest.parent(other));
        if ours == theirs {
            return false;
        }
        let links_mw = self.relink_mw(device, device, theirs) + self.relink_mw(other, other, ours);
        let only_links_change = self.forest.volume(device) == self.forest.volume(other);
        links_mw.is_finite()
            && !(only_links_change && links_mw > allowance_mw)
            && self.forest.send(device, theirs)
            && self.forest.send(other, ours)
    }

    /// Two devices take each other's places in the tree, which keeps its shape.
    fn exchange_roles(&mut self, device: usize, allowance_mw: f64) -> bool {
        let other = self.near(device);
        let forest = &self.forest;
        let handled = forest.load(device) + forest.load(other);
        if other == device || handled > LARGEST_FAMILY {
            return false;
        }
        let swapped = |site| {
            if site == device {
                other
            } else if site == other {
                device
            } else {
                site
            }
        };
        let children = forest.children(device).chain(forest.children(other));
        let mut links_mw = 0.0;
        self.family.clear();
        for member in
            [device, other].into_iter().chain(children.filter(|&child| swapped(child) == child))
        {
            links_mw += self.relink_mw(member, swapped(member), swapped(forest.parent(member)));
            if links_mw.is_infinite() {
                return false;
            }
            self.family.push(member);
        }
        self.forest.work += handled as u64 / 6;
        if links_mw > allowance_mw {
            return false;
        }
        let parents = [device, other].map(|member| swapped(self.forest.parent(member)));
        self.forest.send(device, NONE);
        self.forest.send(other, NONE);
        self.family[2..]
            .iter()
            .all(|&child| self.forest.send(child, swapped(self.forest.parent(child))))
            && self.forest.send(other, parents[0])
            && self.forest.send(device, parents[1])
    }

    /// Sends a device to the cheapest of a few parents, other than one to avoid.
    fn rehome(&mut self, device: usize, avoided: usize) -> bool {
        let (mut best, mut least_mw) = (NONE, f64::INFINITY);
        for _ in 0..COMPARED {
            let parent = self.possible_parent(device);
            let is_open = self.forest.load(parent) > 0 || self.forest.field.is_station(parent);
            if parent != avoided
                && is_open
                && self.forest.has_room(parent)
                && let Some(price_mw) =
                    self.forest.price_mw(device, parent).filter(|&price| price < least_mw)
            {
                (best, least_mw) = (parent, price_mw);
            }
        }
        self.forest.work += COMPARED as u64 / 2;
        best != NONE && self.forest.send(device, best)
    }

    /// An aggregator's children find other parents, and so may it.
    fn dissolve(&mut self, aggregator: usize) -> bool {
        if self.forest.load(aggregator) > LARGEST_FAMILY {
            return false;
        }
        loop {
            let Some(child) = self.forest.children(aggregator).next() else { break };
            if !self.rehome(child, aggregator) {
                return false;
            }
        }
        self.rehome(aggregator, NONE);
        true
    }

    /// A device moves up the tree, and takes in each neighbour that gains by joining it.
    fn promote_near(&mut self, place: usize) -> bool {
        let device = self.near(place);
        let mut parent = self.possible_parent(device);
        if !self.forest.field.is_station(parent) {
            parent = self.forest.parent(parent);
        }
        if parent == NONE
            || self.forest.price_mw(device, parent).is_none()
            || !self.forest.send(device, parent)
        {
            return false;
        }
        let invited = INVITED.min(2 * self.forest.field.devices);
        for _ in 0..invited {
            let guest = self.near(device);
            if !self.forest.has_room(device) {
                break;
            }
            if self
                .forest
                .price_mw(guest, device)
                .is_some_and(|price| price < self.present_price_mw(guest))
            {
                self.forest.send(guest, device);
            }
        }
        self.forest.work += invited as u64;
        true
    }
}
