//! The interference that the senders of one stage cause, as the exponent of its Laplace transform.
//!
//! A cell has at most one sender on the air. If sender j is that one with the probability w, and
//! arrives with the mean power g, the cell leaves the factor 1 − Σ w s g / (1 + s g). Near senders
//! enter this one by one, and distant groups by their mean.

use std::f32::consts::{LN_2, LN_10};
use std::f64::consts::{FRAC_PI_4, PI};

use m2m_system_model::Mode;

use super::outage::{Outage, STEP_DB, grid, grid_start_db};
use super::shadowing::{decibels, draw, normal_share, ratio};
use super::topology::{Stage, Topology};
use crate::buckets::refill;
use crate::lanes::{Lanes, WIDTH, greater, lesser, load, log2_1p, vectorised};
use crate::space::boxes::{Bounds, build, under};

/// A group is heard as one if it is farther away than it is wide, and has this many senders for
/// each receiver that listens. So about 70 cells of a receiver's own stage are heard singly.
const SMALLEST_GROUP: usize = 2;
/// A stage with no more senders than this has no groups.
const ALL_SINGLY: usize = 256;
/// The rings, each twice as wide as the last, that stand for all beyond the window.
const OUTER_RINGS: usize = 6;

/// E\[x S / (1 + x S)\] over the shadowing S, for the x of a whole grid at once.
pub struct FarField(Vec<[f32; Self::STEPS + WIDTH]>);

impl FarField {
    const PHASES: usize = 64;
    const STEPS: usize = 60;
    const LOWEST_DB: f32 = -200.0;

    pub fn new(shadowing_db: f64) -> Self {
        // The mean is made far out in the tail, at z = σ in nepers.
        let normal = (-24..=44).map(|quarter| quarter as f32 / 4.0);
        let nodes: Vec<[f32; 2]> = normal
            .map(|z| {
                [
                    ratio(shadowing_db as f32 * z),
                    libm::expf(-z * z / 2.0) / (32.0 * PI as f32).sqrt(),
                ]
            })
            .collect();
        let mean = |phase: usize, step: usize| {
            let x = ratio(
                Self::LOWEST_DB + STEP_DB * (step as f32 + phase as f32 / Self::PHASES as f32),
            );
            nodes.iter().map(|[shadow, weight]| weight / (1.0 + 1.0 / (x * shadow))).sum()
        };
        Self(Vec::from_iter(
            (0..Self::PHASES).map(|phase| std::array::from_fn(|step| mean(phase, step))),
        ))
    }

    /// Adds the term of senders whose median x, at the start of the grid, is `level_db`.
    #[inline(always)]
    fn add(&self, sum: &mut Lanes, weight: f32, level_db: f32) {
        let above_db = level_db - Self::LOWEST_DB;
        let weight = if above_db < 0.0 { weight * ratio(above_db) } else { weight };
        let place = ((above_db / STEP_DB * Self::PHASES as f32 + 0.5) as usize)
            .min(Self::STEPS * Self::PHASES);
        let means = load(&self.0[place % Self::PHASES][place / Self::PHASES..]);
        for step in 0..WIDTH {
            sum[step] += weight * means[step];
        }
    }
}

/// The senders under a node of the tree. All but the first two fields are means weighted by power.
#[derive(Clone, Copy, Default)]
struct Group {
    weight: f64,
    power: f64,
    x: f64,
    y: f64,
    spread: f64,
    own_loss_db: f64,
}

impl Group {
    fn merge(self, other: Self) -> Self {
        let power = self.power + other.power;
        let share = if power > 0.0 { other.power / power } else { 0.0 };
        let mean = |ours: f64, theirs: f64| ours + share * (theirs - ours);
        let apart =
            share * (1.0 - share) * ((other.x - self.x).powi(2) + (other.y - self.y).powi(2));
        Self {
            weight: self.weight + other.weight,
            power,
            x: mean(self.x, other.x),
            y: mean(self.y, other.y),
            spread: mean(self.spread, other.spread) + apart,
            own_loss_db: mean(self.own_loss_db, other.own_loss_db),
        }
    }
}

/// The senders of one stage, each with its probability of being on the air.
struct Field<'a> {
    network: &'a Topology,
    source: &'a Stage,
    weights: &'a [f32],
    far: &'a FarField,
    /// By sender: what leaves it, after its own extra loss.
    emitted_dbm: Vec<f32>,
    parents: Vec<u32>,
    groups: Vec<Group>,
    /// By group, the mean power of a sender.
    mean_dbm: Vec<f32>,
}

/// A group as one victim hears it.
#[derive(Clone, Copy)]
struct Distant {
    weight: f32,
    distance2: f32,
    mean_dbm: f32,
    own_loss_db: f32,
    /// The cell of which it is a part, if it is smaller than that.
    cell: Option<u32>,
}

impl<'a> Field<'a> {
    fn new(
        network: &'a Topology,
        source: &'a Stage,
        weights: &'a [f32],
        far: &'a FarField,
    ) -> Self {
        let (senders, nodes) = (source.tier.senders.clone(), &network.nodes);
        let (links, weights) = (&network.links[senders.clone()], &weights[senders.clone()]);
        let extra_db = &nodes.extra_db[senders.clone()];
        let emitted_dbm: Vec<f32> =
            links.iter().zip(extra_db).map(|(link, extra)| link.radiated_dbm - extra).collect();
        let loudest_dbm = emitted_dbm.iter().copied().fold(f32::MIN, greater);
        let alone = |i: usize| Group {
            weight: weights[i].into(),
            power: f64::from(weights[i]) * f64::from(ratio(emitted_dbm[i] - loudest_dbm)),
            x: nodes.x[senders.start + i].into(),
            y: nodes.y[senders.start + i].into(),
            spread: 0.0,
            own_loss_db: (links[i].loss_db - extra_db[i]).into(),
        };
        let mut groups = Vec::new();
        build::<_, WIDTH>(&mut groups, senders.len(), Group::default(), alone, Group::merge);
        let mean =
            |group: &Group| loudest_dbm + decibels((group.power / group.weight).max(1e-35) as f32);
        let (mean_dbm, parents) =
            (groups.iter().map(mean).collect(), links.iter().map(|link| link.parent).collect());
        Self { network, source, weights, far, emitted_dbm, parents, groups, mean_dbm }
    }

    #[inline(always)]
    fn distant(&self, node: usize, weight: f64, distance2: f32, cell: Option<u32>) -> Distant {
        let (mean_dbm, own_loss_db) = (self.mean_dbm[node], self.groups[node].own_loss_db as f32);
        Distant { weight: weight as f32, distance2, mean_dbm, own_loss_db, cell }
    }

    /// By Campbell's theorem, rings that give the mean power of everything beyond the window.
    fn outer_rings(&self, half_alpha: f32) -> Vec<Distant> {
        let (side, half) = (f64::from(self.network.nodes.period), f64::from(half_alpha));
        if side.is_infinite() {
            return Vec::new();
        }
        // The disc that leaves out as much as the square does.
        let to_edge2 = |slice: i32| {
            (side / 2.0 / libm::cos((f64::from(slice) + 0.5) * FRAC_PI_4 / 16.0)).powi(2)
        };
        let mean = (0..16).map(|slice| libm::pow(to_edge2(slice), 1.0 - half)).sum::<f64>() / 16.0;
        let ring = |index: usize| {
            let inner2 = libm::pow(mean, 1.0 / (1.0 - half)) * 4f64.powi(index as i32);
            let kept = if index + 1 < OUTER_RINGS { 1.0 - libm::pow(4.0, 1.0 - half) } else { 1.0 };
            let gain = kept / (3.0 * (half - 1.0));
            let weight = self.groups[1].weight * 3.0 * PI * inner2 / (side * side);
            self.distant(1, weight, (inner2 * libm::pow(gain, -1.0 / half)) as f32, None)
        };
        (0..OUTER_RINGS).map(ring).collect()
    }
}

/// What the cells of the interferers add up to at one receiver.
struct Hits {
    first_cell: usize,
    by_cell: Vec<Lanes>,
    touched: Vec<usize>,
    is_touched: Vec<bool>,
}

impl Hits {
    #[inline(always)]
    fn of(&mut self, parent: u32) -> &mut Lanes {
        let cell = parent as usize - self.first_cell;
        if !std::mem::replace(&mut self.is_touched[cell], true) {
            self.touched.push(cell);
        }
        &mut self.by_cell[cell]
    }

    /// Adds −ln of each cell's factor to an exponent, and starts afresh.
    #[inline(always)]
    fn drain_into(&mut self, exponent: &mut Lanes) {
        for cell in self.touched.drain(..) {
            let hits = std::mem::take(&mut self.by_cell[cell]);
            self.is_touched[cell] = false;
            for step in 0..WIDTH {
                exponent[step] += LN_2 * log2_1p(hits[step] / greater(1.0 - hits[step], 1e-7));
            }
        }
    }
}

/// A receiver that has senders.
struct Victim {
    node: usize,
    start_db: f32,
    /// The leaves of its own stage's tree that hold them.
    own_leaves: Vec<u32>,
}

fn victims(network: &Topology, stage: &Stage) -> Vec<Victim> {
    let receivers = stage.tier.receivers.clone();
    let idle = |node: usize| Victim { node, start_db: f32::MIN, own_leaves: Vec::new() };
    let mut victims: Vec<Victim> = receivers.clone().map(idle).collect();
    for (index, link) in network.links[stage.tier.senders.clone()].iter().enumerate() {
        let (victim, leaf) =
            (&mut victims[link.parent as usize - receivers.start], (index / WIDTH) as u32);
        victim.start_db =
            greater(victim.start_db, grid_start_db(link.received_dbm(), network.noise_dbm));
        if victim.own_leaves.last() != Some(&leaf) {
            victim.own_leaves.push(leaf);
        }
    }
    victims.retain(|victim| !victim.own_leaves.is_empty());
    victims
}

vectorised! {
    /// The exponent of a field at each victim of a stage.
    fn hear(field: &Field, stage: &Stage, victims: &[Victim]) -> Vec<Lanes> {
        let (nodes, channel, source) = (&field.network.nodes, stage.channel, field.source);
        let (senders, cells, is_own) = (&source.tier.senders, &source.tier.receivers, std::ptr::eq(source, stage));
        let (leaves, smallest) = (source.boxes.len() / 2, SMALLEST_GROUP * senders.len() / victims.len());
        let (rings, grid, is_shadowed) = (field.outer_rings(channel.half_alpha), grid(), channel.shadowing_db > 0.0);
        let mut hits = Hits {
            first_cell: cells.start,
            by_cell: vec![[0.0; WIDTH]; cells.len()],
            touched: Vec::new(),
            is_touched: vec![false; cells.len()],
        };
        // A node that holds a sender which its victim does not hear is marked, and must be opened.
        let (mut marked_by, mut stack, mut exponents) = (vec![usize::MAX; 2 * leaves], Vec::new(), Vec::new());
        let is_bounded = is_own && is_shadowed && !field.network.is_planned;
        let mut distant = Vec::new();
        for victim in victims {
            for &leaf in victim.own_leaves.iter().filter(|_| is_own) {
                let mut node = leaves + leaf as usize;
                while node > 0 && std::mem::replace(&mut marked_by[node], victim.node) != victim.node {
                    node /= 2;
                }
            }
            let ([x, y], extra_db) = (nodes.at(victim.node), nodes.extra_db[victim.node]);
            let (here, offset_db, mut exponent) = (Bounds::spot(x, y), victim.start_db - extra_db, [0.0; WIDTH]);
            refill(&mut distant, rings.iter().copied());
            stack.push(1);
            while let Some(node) = stack.pop() {
                let (group, bounds) = (&field.groups[node], &source.boxes[node]);
                if group.power == 0.0 {
                    continue;
                }
                let size = (WIDTH * leaves) >> node.ilog2();
                let first = (node - (1 << node.ilog2())) * size;
                let is_far = bounds.gap2_around(&here, nodes.period) > bounds.diagonal2();
                if is_far && size >= smallest && marked_by[node] != victim.node && senders.len() > ALL_SINGLY {
                    // A spread-out group is louder than its centre suggests.
                    let centre2 = nodes.distance2([group.x as f32, group.y as f32], victim.node);
                    let distance2 = greater(centre2 - channel.half_alpha * group.spread as f32, centre2 / 2.0);
                    let cell = field.parents[first];
                    let cell = Some(cell).filter(|&cell| size < field.network.load[cell as usize] as usize);
                    distant.push(field.distant(node, group.weight, distance2, cell));
                    continue;
                }
                if node < leaves {
                    stack.extend([2 * node + 1, 2 * node]);
                    continue;
                }
                let leaf = under::<WIDTH>(node - leaves, senders.len());
                let all = senders.start + leaf.start..senders.end;
                let (xs, ys, mut levels) = (load(&nodes.x[all.clone()]), load(&nodes.y[all.clone()]), load(&field.emitted_dbm[leaf.start..]));
                for i in 0..WIDTH {
                    levels[i] += offset_db - channel.median_loss_db(nodes.distance2([xs[i], ys[i]], victim.node));
                }
                if is_shadowed {
                    let (keys, key) = (load(&nodes.key[all]), nodes.key[victim.node]);
                    for i in 0..WIDTH {
                        levels[i] -= channel.shadow_db(draw(keys[i], key));
                    }
                }
                for level in &mut levels {
                    *level = ratio(lesser(*level, 150.0));
                }
                for (sender, level) in leaf.zip(levels) {
                    // A receiver hears neither its own cell nor, as a full-duplex relay, itself.
                    if field.parents[sender] as usize == victim.node || senders.start + sender == victim.node {
                        continue;
                    }
                    let (sum, weight) = (hits.of(field.parents[sender]), field.weights[sender]);
                    let mut added = *sum;
                    for step in 0..WIDTH {
                        let x = level * grid[step];
                        added[step] += weight * x / (1.0 + x);
                    }
                    *sum = added;
                }
            }
            for groups in distant.chunks(WIDTH) {
                let (padded, mut levels) = (load(groups), [offset_db; WIDTH]);
                for i in 0..WIDTH {
                    let loss_db = channel.median_loss_db(padded[i].distance2);
                    // Senders of the same stage chose another receiver, so their luck here is bounded.
                    let margin = (loss_db + extra_db - padded[i].own_loss_db) / channel.shadowing_db;
                    let bounded_db = decibels(normal_share(margin - channel.shadowing_db * LN_10 / 10.0));
                    levels[i] += padded[i].mean_dbm - loss_db + if is_bounded { bounded_db } else { 0.0 };
                }
                for (group, level_db) in groups.iter().zip(levels) {
                    field.far.add(group.cell.map_or(&mut exponent, |cell| hits.of(cell)), group.weight, level_db);
                }
            }
            hits.drain_into(&mut exponent);
            exponents.push(exponent);
        }
        exponents
    }
}

/// The outage at every receiver that has senders, in one mode.
pub struct Outages {
    by_victim: Vec<Outage>,
    /// By node, its place among the victims.
    place: Vec<u32>,
}

impl Outages {
    /// For each of these modes, in a network of `stages` stages whose devices are on the air with
    /// the probabilities `weights`.
    pub fn in_modes(
        network: &Topology,
        weights: &[f32],
        far: &FarField,
        modes: &[Mode],
        stages: usize,
    ) -> Vec<Self> {
        let fields: Vec<Field> =
            network.stages.iter().map(|source| Field::new(network, source, weights, far)).collect();
        let empty = |_| Self { by_victim: Vec::new(), place: vec![0; network.load.len()] };
        let mut outages: Vec<Self> = modes.iter().map(empty).collect();
        for stage in &network.stages {
            let victims = victims(network, stage);
            let mut totals = vec![vec![[0.0; WIDTH]; victims.len()]; modes.len()];
            for field in &fields {
                let shares_air =
                    |mode: &Mode| mode.together(stages, stage.tier.stage, field.source.tier.stage);
                if !modes.iter().any(shares_air) {
                    continue;
                }
                let heard = hear(field, stage, &victims);
                for (total, _) in totals.iter_mut().zip(modes).filter(|(_, mode)| shares_air(mode))
                {
                    total
                        .as_flattened_mut()
                        .iter_mut()
                        .zip(heard.as_flattened())
                        .for_each(|(sum, part)| *sum += part);
                }
            }
            for (outages, totals) in outages.iter_mut().zip(totals) {
                for (victim, total) in victims.iter().zip(&totals) {
                    outages.place[victim.node] = outages.by_victim.len() as u32;
                    outages.by_victim.push(Outage::new(victim.start_db, network.noise_dbm, total));
                }
            }
        }
        outages
    }

    pub fn at(&self, receiver: u32) -> &Outage {
        &self.by_victim[self.place[receiver as usize] as usize]
    }

    /// Each device's probability of success in one attempt, at its own threshold.
    pub fn chances(&self, network: &Topology, threshold_db: impl Fn(usize) -> f32) -> Vec<f64> {
        let links = network.links.iter().enumerate();
        links
            .map(|(device, link)| {
                self.at(link.parent).chance(link.received_dbm(), threshold_db(device)).into()
            })
            .collect()
    }
}
