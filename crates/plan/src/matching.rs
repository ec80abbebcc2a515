//! A set of aggregators, with the other devices matched to them along augmenting paths.

use std::rc::Rc;

use m2m_system_model::Receiver;

use crate::field::{Field, NONE};
use crate::space::KdTree;

/// The most aggregators that the search for one augmenting path visits.
const LONGEST_SEARCH: usize = 48;
/// The most entries in the remembered lists of neighbours.
const MOST_REMEMBERED: usize = 20_000_000;

/// What an aggregator promises its children. With these fixed, any matching is a valid tree.
#[derive(Clone, Copy)]
pub struct Role {
    pub hops: usize,
    pub delivery: f64,
}

enum Change {
    Assigned { device: usize, old: usize },
    Opened(usize),
    Closed(usize, Role),
}

/// A set of devices that can be drawn from.
pub struct Pool {
    pub members: Vec<usize>,
    places: Vec<u32>,
}

impl Pool {
    pub fn new(devices: usize) -> Self {
        Self { members: Vec::new(), places: vec![NONE as u32; devices] }
    }

    pub fn set(&mut self, device: usize, is_member: bool) {
        let place = self.places[device] as usize;
        if is_member && place == NONE {
            self.places[device] = self.members.len() as u32;
            self.members.push(device);
        } else if !is_member && place != NONE {
            self.places[self.members[self.members.len() - 1]] = place as u32;
            self.members.swap_remove(place);
            self.places[device] = NONE as u32;
        }
    }
}

/// How the search for a path came to an aggregator.
#[derive(Clone, Copy, Default)]
struct Visit {
    search: u64,
    newcomer: usize,
    /// The last move in which no vacancy could be reached from here.
    hopeless_in: u64,
}

pub struct Matching<'a> {
    field: &'a Field<'a>,
    capacity: usize,
    range_km2: f64,
    /// The devices that need a relay.
    clients: KdTree,
    remembered: Vec<Option<Rc<[u32]>>>,
    remembered_entries: usize,
    pub parents: Vec<usize>,
    pub roles: Vec<Option<Role>>,
    children: Vec<Vec<u32>>,
    /// By client, the aggregators in range.
    options: Vec<Vec<u32>>,
    pub aggregators: Pool,
    pub unserved: Pool,
    pub work: u64,
    changes: Vec<Change>,
    visits: Vec<Visit>,
    queue: Vec<usize>,
    searches: u64,
    moves: u64,
}

impl<'a> Matching<'a> {
    /// Starts with the devices that send directly, and no aggregator.
    pub fn new(
        field: &'a Field<'a>,
        parents: Vec<usize>,
        clients: &[usize],
        capacity: usize,
    ) -> Self {
        let devices = field.devices;
        let mut unserved = Pool::new(devices);
        clients.iter().for_each(|&client| unserved.set(client, true));
        Self {
            field,
            capacity,
            range_km2: field.range_km2(Receiver::Device),
            clients: field.index(clients.iter().copied()),
            remembered: vec![None; devices],
            remembered_entries: 0,
            parents,
            roles: vec![None; devices],
            children: vec![Vec::new(); devices],
            options: vec![Vec::new(); devices],
            aggregators: Pool::new(devices),
            unserved,
            work: 0,
            changes: Vec::new(),
            visits: vec![Visit::default(); devices],
            queue: Vec::new(),
            searches: 0,
            moves: 1,
        }
    }

    /// The clients in range of a device.
    pub fn near(&mut self, device: usize) -> Rc<[u32]> {
        let near = self.remembered[device].clone().unwrap_or_else(|| {
            let mut near = Vec::new();
            self.clients.take_within(self.field.sites[device].at, self.range_km2, &mut |client| {
                near.extend((client != device).then_some(client as u32));
                false
            });
            self.work += 60 + 4 * near.len() as u64;
            self.remembered_entries += near.len();
            near.into()
        });
        if self.remembered_entries < MOST_REMEMBERED {
            self.remembered[device] = Some(near.clone());
        }
        self.work += near.len() as u64;
        near
    }

    pub fn is_direct(&self, device: usize) -> bool {
        self.parents[device] != NONE && self.field.is_station(self.parents[device])
    }

    /// The role that a device would have below a parent.
    fn role_below(&self, device: usize, parent: usize) -> Option<Role> {
        let is_station = self.field.is_station(parent);
        let above = if is_station { Role { hops: 0, delivery: 1.0 } } else { self.roles[parent]? };
        let is_limited = self.field.rules.min_delivery > 0.0;
        let success = if is_limited { self.field.quality(device, parent).success } else { 1.0 };
        Some(Role { hops: above.hops + 1, delivery: above.delivery * success })
    }

    /// The best role that a device could have as an aggregator.
    pub fn best_role(&self, device: usize) -> Option<Role> {
        let rules = &self.field.rules;
        let direct = self.is_direct(device).then_some(self.parents[device]);
        (self.options[device].iter().map(|&parent| parent as usize).chain(direct))
            .filter_map(|parent| self.role_below(device, parent))
            .filter(|role| role.hops < rules.max_hops && role.delivery >= rules.min_delivery)
            .min_by(|a, b| a.hops.cmp(&b.hops).then(b.delivery.total_cmp(&a.delivery)))
    }

    fn fits(&self, device: usize, parent: usize) -> bool {
        let least =
            Role { hops: self.field.rules.max_hops, delivery: self.field.rules.min_delivery };
        let needed = self.roles[device].unwrap_or(least);
        self.role_below(device, parent)
            .is_some_and(|role| role.hops <= needed.hops && role.delivery >= needed.delivery)
    }

    fn set_parent(&mut self, device: usize, parent: usize) -> usize {
        self.work += 4;
        let old = std::mem::replace(&mut self.parents[device], parent);
        if old != NONE
            && let Some(place) =
                self.children[old].iter().rposition(|&child| child as usize == device)
        {
            self.children[old].swap_remove(place);
        }
        if parent != NONE {
            self.children[parent].push(device as u32);
        }
        self.unserved.set(device, parent == NONE);
        old
    }

    fn assign(&mut self, device: usize, parent: usize) {
        let old = self.set_parent(device, parent);
        self.changes.push(Change::Assigned { device, old });
    }

    fn set_role(&mut self, device: usize, role: Option<Role>) {
        self.roles[device] = role;
        self.aggregators.set(device, role.is_some());
    }

    /// Makes a device an aggregator. It loses its parent if that cannot support the role.
    pub fn open(&mut self, device: usize, role: Role) {
        self.set_role(device, Some(role));
        self.changes.push(Change::Opened(device));
        for &client in self.near(device).iter() {
            self.options[client as usize].push(device as u32);
        }
        if self.parents[device] != NONE && !self.fits(device, self.parents[device]) {
            self.assign(device, NONE);
        }
    }

    /// Takes away an aggregator's role, and adds its children to the orphans.
    pub fn close(&mut self, device: usize, orphans: &mut Vec<usize>) {
        let Some(role) = self.roles[device] else { return };
        while let Some(&child) = self.children[device].last() {
            orphans.push(child as usize);
            self.assign(child as usize, NONE);
        }
        self.set_role(device, None);
        self.changes.push(Change::Closed(device, role));
    }

    fn withdraw(&mut self, aggregator: usize) {
        for &client in self.near(aggregator).iter() {
            let options = &mut self.options[client as usize];
            if let Some(place) = options.iter().rposition(|&option| option as usize == aggregator) {
                options.swap_remove(place);
            }
        }
    }

    /// Finds a device a parent, by moving others along a path that ends at a vacancy.
    pub fn augment(&mut self, device: usize) -> bool {
        self.searches += 1;
        self.queue.clear();
        let (mut vacancy, mut next) = (self.visit_options(device), 0);
        while vacancy.is_none() && next < self.queue.len().min(LONGEST_SEARCH) {
            let full = self.queue[next];
            vacancy = (0..self.children[full].len())
                .find_map(|place| self.visit_options(self.children[full][place] as usize));
            next += 1;
        }
        match vacancy {
            Some(vacancy) => self.shift_towards(vacancy),
            None => self.queue.iter().for_each(|&full| self.visits[full].hopeless_in = self.moves),
        }
        vacancy.is_some()
    }

    /// Queues the aggregators that a device could move to, until one has a vacancy.
    fn visit_options(&mut self, device: usize) -> Option<usize> {
        self.work += 2 + self.options[device].len() as u64 / 2;
        for &option in &self.options[device] {
            let (option, visit) = (option as usize, self.visits[option as usize]);
            if visit.search == self.searches || !self.fits(device, option) {
                continue;
            }
            self.visits[option] = Visit { search: self.searches, newcomer: device, ..visit };
            if self.children[option].len() < self.capacity {
                return Some(option);
            } else if visit.hopeless_in != self.moves
                || self.parents[device] == NONE && self.roles[device].is_some()
            {
                self.queue.push(option);
            }
        }
        None
    }

    fn shift_towards(&mut self, mut vacancy: usize) {
        while vacancy != NONE {
            let newcomer = self.visits[vacancy].newcomer;
            let left = self.parents[newcomer];
            self.assign(newcomer, vacancy);
            vacancy = left;
        }
    }

    /// After [`Self::augment`] has failed, makes a vacancy by turning out the lightest device that
    /// it met and that does not aggregate. Returns that device.
    pub fn evict(&mut self, weights: &[f64]) -> Option<usize> {
        let met =
            self.queue.iter().flat_map(|&full| &self.children[full]).map(|&child| child as usize);
        let evicted = met
            .filter(|&child| self.roles[child].is_none())
            .min_by(|&a, &b| weights[a].total_cmp(&weights[b]))?;
        let vacancy = self.parents[evicted];
        self.assign(evicted, NONE);
        self.shift_towards(vacancy);
        Some(evicted)
    }

    pub fn commit(&mut self) {
        self.moves += 1;
        while let Some(change) = self.changes.pop() {
            if let Change::Closed(device, _) = change {
                self.withdraw(device);
            }
        }
    }

    pub fn undo(&mut self) {
        self.moves += 1;
        while let Some(change) = self.changes.pop() {
            match change {
                Change::Assigned { device, old } => _ = self.set_parent(device, old),
                Change::Closed(device, role) => self.set_role(device, Some(role)),
                Change::Opened(device) => {
                    self.set_role(device, None);
                    self.withdraw(device);
                }
            }
        }
    }
}
