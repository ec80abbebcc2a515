//! Bounding boxes, and binary trees over points that are already in a spatial order, so that
//! building one needs no sort. Node `n` has the children `2n` and `2n + 1`.

use std::ops::Range;

use crate::lanes::{greater, lesser};

#[derive(Clone, Copy)]
pub struct Bounds {
    pub left: f32,
    pub right: f32,
    pub bottom: f32,
    pub top: f32,
}

/// The size of an offset along an axis that wraps around after `period`, which may be infinite.
#[inline(always)]
pub fn around(offset: f32, period: f32) -> f32 {
    lesser(offset.abs(), period - offset.abs())
}

impl Bounds {
    pub const EMPTY: Self =
        Self { left: f32::MAX, right: f32::MIN, bottom: f32::MAX, top: f32::MIN };

    pub fn spot(x: f32, y: f32) -> Self {
        Self { left: x, right: x, bottom: y, top: y }
    }

    #[inline(always)]
    pub fn union(self, other: Self) -> Self {
        Self {
            left: lesser(self.left, other.left),
            right: greater(self.right, other.right),
            bottom: lesser(self.bottom, other.bottom),
            top: greater(self.top, other.top),
        }
    }

    #[inline(always)]
    pub fn gap2(&self, other: &Self) -> f32 {
        self.gap2_around(other, f32::INFINITY)
    }

    /// The squared distance to another box, in a world that wraps around after `period`.
    #[inline(always)]
    pub fn gap2_around(&self, other: &Self, period: f32) -> f32 {
        let gap = |ahead: f32, behind: f32| {
            greater(lesser(greater(ahead, behind), period + lesser(ahead, behind)), 0.0)
        };
        let dx = gap(self.left - other.right, other.left - self.right);
        let dy = gap(self.bottom - other.top, other.bottom - self.top);
        dx * dx + dy * dy
    }

    #[inline(always)]
    pub fn diagonal2(&self) -> f32 {
        (self.right - self.left).powi(2) + (self.top - self.bottom).powi(2)
    }
}

/// Fills a tree with `LEAF` points to a leaf, bottom-up, from one value for each point.
pub fn build<T: Copy, const LEAF: usize>(
    nodes: &mut Vec<T>,
    count: usize,
    empty: T,
    point: impl Fn(usize) -> T,
    merge: impl Fn(T, T) -> T,
) {
    let leaves = count.div_ceil(LEAF).next_power_of_two();
    nodes.clear();
    nodes.resize(leaves, empty);
    nodes
        .extend((0..leaves).map(|leaf| under::<LEAF>(leaf, count).map(&point).fold(empty, &merge)));
    for node in (1..leaves).rev() {
        nodes[node] = merge(nodes[2 * node], nodes[2 * node + 1]);
    }
}

/// The points of a leaf.
#[inline(always)]
pub fn under<const LEAF: usize>(leaf: usize, count: usize) -> Range<usize> {
    (leaf * LEAF).min(count)..(leaf * LEAF + LEAF).min(count)
}
