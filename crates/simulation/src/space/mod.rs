//! The two spatial questions of a trial: who is nearest, and who is heard.

pub mod boxes;
mod torus;
mod tree;

#[cfg(test)]
mod all_pairs;

pub use torus::Torus;
pub use tree::Plane;

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, u32x16};

use self::boxes::Bounds;
use crate::deployment::Points;
use crate::lanes::{load, store};
use crate::random::{Fading, Stream};

/// No squared distance is taken as less than this, so that points may coincide.
pub const TOUCHING: f32 = 1e-8;
/// Marks an interferer that no victim is deaf to.
pub const NOBODY: u32 = u32::MAX;

/// A sender that is on the air.
#[derive(Clone, Copy, Default)]
pub struct Interferer {
    pub x: f32,
    pub y: f32,
    /// The squared distance at which its mean power is 1.
    pub strength: f32,
    /// The victim that does not hear it: its own receiver, or itself as a full-duplex relay.
    pub unheard_by: u32,
}

/// One stage's interferers in one slot, and the channel between them and the victims.
pub struct Slot<'a> {
    pub interferers: &'a [Interferer],
    pub half_alpha: f32,
    pub fading: &'a Fading,
    pub stream: &'a mut Stream,
}

/// The receivers that listen in a slot.
#[derive(Clone, Copy)]
pub struct Victims<'a> {
    pub points: Points<'a>,
    /// What [`Interferer::unheard_by`] calls each. On the plane they are in ascending order.
    pub names: &'a [u32],
}

pub trait Space {
    /// Sets the side of the square, if the space is one.
    fn wrap_at(&mut self, _side: f64) {}

    /// Finds each sender's nearest receiver, and the squared distance to it.
    fn associate(
        &mut self,
        senders: Points,
        receivers: Points,
        parent: &mut [u32],
        length2: &mut [f32],
    );

    /// Finds the interference at each victim.
    fn hear(&mut self, slot: Slot, victims: Victims, heard: &mut [f32]);
}

/// Sixteen neighbouring points, which share one search.
struct Chunk<S: Simd> {
    x: f32x16<S>,
    y: f32x16<S>,
    bounds: Bounds,
}

impl<S: Simd> Chunk<S> {
    #[inline(always)]
    fn at(simd: S, points: Points, first: usize) -> Self {
        let x = f32x16::load_array(simd, load(&points.x[first..]));
        let y = f32x16::load_array(simd, load(&points.y[first..]));
        let (left, right) = (x.reduce_min(), x.reduce_max());
        Self { x, y, bounds: Bounds { left, right, bottom: y.reduce_min(), top: y.reduce_max() } }
    }

    #[inline(always)]
    fn distance2(&self, x: f32, y: f32) -> f32x16<S> {
        let (dx, dy) = (self.x - x, self.y - y);
        dx * dx + dy * dy
    }
}

/// The nearest receivers found so far, for one chunk.
struct Nearest<S: Simd> {
    length2: f32x16<S>,
    parent: u32x16<S>,
}

impl<S: Simd> Nearest<S> {
    #[inline(always)]
    fn none(simd: S) -> Self {
        Self { length2: f32x16::splat(simd, f32::INFINITY), parent: u32x16::splat(simd, 0) }
    }

    #[inline(always)]
    fn offer(&mut self, simd: S, length2: f32x16<S>, receiver: u32) {
        self.parent =
            length2.simd_lt(self.length2).select(u32x16::splat(simd, receiver), self.parent);
        self.length2 = length2.min(self.length2);
    }

    #[inline(always)]
    fn store(&self, parent: &mut [u32], length2: &mut [f32]) {
        store(&self.parent.to_array(), parent);
        store(&(self.length2 + TOUCHING).to_array(), length2);
    }
}
