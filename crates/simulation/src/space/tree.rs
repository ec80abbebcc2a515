//! The open plane, searched through a tree of boxes, which copes with clustered points.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f32x16, u32x16};

use super::boxes::{build, under};
use super::{Bounds, Chunk, Interferer, NOBODY, Nearest, Slot, Space, TOUCHING, Victims};
use crate::buckets::refill;
use crate::deployment::Points;
use crate::lanes::{
    WIDTH, exp2, exp2_lanes, greater, level, load, log2, log2_gains, path_gain, store,
};

const LEAF: usize = 8;
/// A cluster that delivers less than this share of a typical signal may look larger and still be
/// heard as one. Without that, each doubling of the network would add a whole ring of clusters.
const FAINT: f32 = 1e-4;

#[derive(Default)]
pub struct Plane {
    boxes: Vec<Bounds>,
    clusters: Vec<Cluster>,
    /// For each node, its cluster as one source.
    merged: Vec<Source>,
    sources: Vec<Source>,
    stack: Vec<usize>,
}

/// The power-weighted moments of the interferers under a node.
#[derive(Clone, Copy, Default)]
struct Cluster {
    power: f64,
    power2: f64,
    x: f64,
    y: f64,
    spread: f64,
    /// The longest squared distance from an interferer to the victim that is deaf to it.
    deaf_within: f32,
}

/// An interferer, or a distant cluster heard as one.
#[derive(Clone, Copy)]
struct Source {
    interferer: Interferer,
    /// Taken off the squared distance: a spread-out cluster is louder than its centre suggests.
    nearer_by: f32,
    /// 1 for an interferer; less for a cluster, whose fading averages out.
    fading_depth: f32,
}

impl Cluster {
    /// `unit` is the strength of an interferer whose power is 1.
    #[inline(always)]
    fn as_source(&self, half_alpha: f32, unit: f32) -> Source {
        let strength = unit * exp2(log2(self.power as f32) / half_alpha);
        Source {
            interferer: Interferer {
                x: self.x as f32,
                y: self.y as f32,
                strength,
                unheard_by: NOBODY,
            },
            nearer_by: half_alpha * self.spread as f32,
            fading_depth: (self.power2.sqrt() / self.power) as f32,
        }
    }

    fn merge(self, other: Self) -> Self {
        let power = self.power + other.power;
        let share = if power > 0.0 { other.power / power } else { 0.0 };
        let (dx, dy) = (other.x - self.x, other.y - self.y);
        let apart = share * (1.0 - share) * (dx * dx + dy * dy);
        Self {
            power,
            power2: self.power2 + other.power2,
            x: self.x + share * dx,
            y: self.y + share * dy,
            spread: self.spread + share * (other.spread - self.spread) + apart,
            deaf_within: greater(self.deaf_within, other.deaf_within),
        }
    }
}

impl Plane {
    /// Lists what a chunk hears: near interferers one by one, and boxes that look small as clusters.
    #[inline(always)]
    fn gather(&mut self, slot: &Slot, bounds: &Bounds) {
        let (leaves, opening) = (self.boxes.len() / 2, greater(6.0, 2.0 * slot.half_alpha));
        let faint = exp2(log2(FAINT) / slot.half_alpha);
        self.sources.clear();
        self.stack.push(1);
        while let Some(node) = self.stack.pop() {
            let (cluster, gap2) = (&self.clusters[node], self.boxes[node].gap2(bounds));
            if cluster.power == 0.0 {
                continue;
            }
            let source = self.merged[node];
            let opening =
                if source.interferer.strength < faint * gap2 { opening / 6.0 } else { opening };
            if gap2 > opening * self.boxes[node].diagonal2() && gap2 > 1.001 * cluster.deaf_within {
                self.sources.push(source);
            } else if node >= leaves {
                let interferers =
                    slot.interferers[under::<LEAF>(node - leaves, slot.interferers.len())].iter();
                self.sources.extend(interferers.map(|&interferer| Source {
                    interferer,
                    nearer_by: 0.0,
                    fading_depth: 1.0,
                }));
            } else {
                self.stack.extend([2 * node + 1, 2 * node]);
            }
        }
    }
}

impl Space for Plane {
    fn associate(
        &mut self,
        senders: Points,
        receivers: Points,
        parent: &mut [u32],
        length2: &mut [f32],
    ) {
        let place = |i: usize| Bounds::spot(receivers.x[i], receivers.y[i]);
        build::<_, LEAF>(&mut self.boxes, receivers.len(), Bounds::EMPTY, place, Bounds::union);
        dispatch!(level(), simd => associate(simd, self, senders, receivers, parent, length2));
    }

    fn hear(&mut self, slot: Slot, victims: Victims, heard: &mut [f32]) {
        let interferers = slot.interferers;
        // Powers are summed relative to the strongest, to stay in range.
        let unit = interferers.iter().map(|interferer| interferer.strength).fold(0.0, greater);
        let alone = |i: usize| {
            let Interferer { x, y, strength, unheard_by } = interferers[i];
            let power = f64::from(path_gain::<false>(strength / unit, slot.half_alpha));
            let to_deaf = |deaf: usize| {
                (x - victims.points.x[deaf]).powi(2) + (y - victims.points.y[deaf]).powi(2)
            };
            let deaf_within = victims.names.binary_search(&unheard_by).map_or(0.0, to_deaf);
            Cluster {
                power,
                power2: power * power,
                x: x.into(),
                y: y.into(),
                spread: 0.0,
                deaf_within,
            }
        };
        build::<_, LEAF>(
            &mut self.clusters,
            interferers.len(),
            Cluster::default(),
            alone,
            Cluster::merge,
        );
        refill(
            &mut self.merged,
            self.clusters.iter().map(|cluster| cluster.as_source(slot.half_alpha, unit)),
        );
        let place = |i: usize| Bounds::spot(interferers[i].x, interferers[i].y);
        build::<_, LEAF>(&mut self.boxes, interferers.len(), Bounds::EMPTY, place, Bounds::union);
        if slot.half_alpha == 2.0 {
            dispatch!(level(), simd => hear::<_, true>(simd, self, slot, victims, heard));
        } else {
            dispatch!(level(), simd => hear::<_, false>(simd, self, slot, victims, heard));
        }
    }
}

#[inline(always)]
fn associate<S: Simd>(
    simd: S,
    plane: &mut Plane,
    senders: Points,
    receivers: Points,
    parent: &mut [u32],
    length2: &mut [f32],
) {
    let (boxes, stack) = (&plane.boxes, &mut plane.stack);
    let leaves = boxes.len() / 2;
    for first in (0..senders.len()).step_by(WIDTH) {
        let chunk = Chunk::at(simd, senders, first);
        let (mut nearest, mut longest2) = (Nearest::none(simd), f32::INFINITY);
        let gap2 = |node: usize| boxes[node].gap2(&chunk.bounds);
        stack.push(1);
        while let Some(node) = stack.pop() {
            if gap2(node) >= longest2 {
                continue;
            }
            if node >= leaves {
                for i in under::<LEAF>(node - leaves, receivers.len()) {
                    nearest.offer(simd, chunk.distance2(receivers.x[i], receivers.y[i]), i as u32);
                }
                longest2 = nearest.length2.reduce_max();
            } else {
                let nearer = 2 * node + usize::from(gap2(2 * node + 1) < gap2(2 * node));
                stack.extend([nearer ^ 1, nearer]);
            }
        }
        nearest.store(&mut parent[first..], &mut length2[first..]);
    }
}

#[inline(always)]
fn hear<S: Simd, const SQUARE: bool>(
    simd: S,
    plane: &mut Plane,
    slot: Slot,
    victims: Victims,
    heard: &mut [f32],
) {
    let silence = f32x16::splat(simd, 0.0);
    for first in (0..victims.names.len()).step_by(WIDTH) {
        let chunk = Chunk::at(simd, victims.points, first);
        let names = u32x16::load_array(simd, load(&victims.names[first..]));
        let (mut sum, start) = (silence, slot.stream.bits() as u32 as usize);
        plane.gather(&slot, &chunk.bounds);
        for (i, Source { interferer, nearer_by, fading_depth }) in plane.sources.iter().enumerate()
        {
            let distance2 = chunk.distance2(interferer.x, interferer.y) + (TOUCHING - nearer_by);
            let ratio = f32x16::splat(simd, interferer.strength) / distance2;
            let fading = f32x16::load_array(simd, slot.fading.at(start + i)) * *fading_depth
                + (1.0 - fading_depth);
            let power = fading
                * if SQUARE {
                    ratio * ratio
                } else {
                    exp2_lanes(log2_gains(simd, ratio, slot.half_alpha))
                };
            sum += names.simd_eq(interferer.unheard_by).select(silence, power);
        }
        store(&sum.to_array(), &mut heard[first..]);
    }
}
