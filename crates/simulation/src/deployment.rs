//! Where the points of one network are.

use std::f32::consts::LN_2;

use crate::lanes::{log2, vectorised};
use crate::random::Stream;

/// Coordinates, in an order that keeps neighbours in the list close in space.
#[derive(Clone, Copy)]
pub struct Points<'a> {
    pub x: &'a [f32],
    pub y: &'a [f32],
}

impl Points<'_> {
    pub fn len(&self) -> usize {
        self.x.len()
    }
}

/// The tiers of one network, end to end in one array: leaves first, base stations last.
#[derive(Default)]
pub struct Deployment {
    x: Vec<f32>,
    y: Vec<f32>,
    ends: Vec<usize>,
    /// For listed devices, the place of each in the user's list.
    pub listed: Vec<u32>,
}

impl Deployment {
    pub fn clear(&mut self) {
        self.x.clear();
        self.y.clear();
        self.ends.clear();
        self.listed.clear();
    }

    pub fn push(&mut self, [x, y]: [f32; 2]) {
        self.x.push(x);
        self.y.push(y);
    }

    pub fn end_tier(&mut self) {
        self.ends.push(self.x.len());
    }

    /// Where a tier starts in the array.
    pub fn start(&self, tier: usize) -> usize {
        if tier == 0 { 0 } else { self.ends[tier - 1] }
    }

    /// The tiers `first` to `last`, together.
    pub fn tiers(&self, first: usize, last: usize) -> Points<'_> {
        let range = self.start(first)..self.ends[last];
        Points { x: &self.x[range.clone()], y: &self.y[range] }
    }

    pub fn tier(&self, tier: usize) -> Points<'_> {
        self.tiers(tier, tier)
    }

    /// The tiers that have points, up to the base stations.
    pub fn occupied_tiers(&self, stages: usize) -> Vec<usize> {
        (0..=stages).filter(|&tier| self.tier(tier).len() > 0).collect()
    }

    /// Sorts each tier of a square, so that every long run of points is compact too.
    pub fn sort_along_hilbert_curve(&mut self, side: f32) {
        for tier in 0..self.ends.len() {
            let (points, start) = (self.tier(tier), self.start(tier));
            let keyed = |(&x, &y): (&f32, &f32)| {
                let [column, row] = [x, y].map(|at| (at / side * 65_535.0) as u16);
                (fast_hilbert::xy2h(column, row, 16), [x, y].map(f32::to_bits))
            };
            let mut keyed: Vec<_> = points.x.iter().zip(points.y).map(keyed).collect();
            keyed.sort_unstable();
            for (place, (_, at)) in (start..).zip(keyed) {
                [self.x[place], self.y[place]] = at.map(f32::from_bits);
            }
        }
    }

    /// Adds a Poisson process on a square as the next tier. It is never empty.
    ///
    /// The square is cut into strips, walked to and fro. Along that path the process is a Poisson
    /// process on a line, with exponential gaps, so the points come out already sorted.
    pub fn add_poisson_tier(&mut self, side: f64, density: f64, stream: &mut Stream) {
        let strips = (side * density.sqrt() / 4.0).round().max(1.0);
        let height = side / strips;
        let mean_gap = 1.0 / (density * height);
        let expected = density * side * side;
        let (before, room) = (self.x.len(), (expected + 6.0 * expected.sqrt()) as usize + BATCH);
        self.x.reserve_exact(room);
        self.y.reserve_exact(room);
        let (mut strip, mut along) = (0, 0.0);
        while strip < strips as u32 {
            let (mut x, mut y) = draw_gaps_and_heights(stream);
            let mut filled = 0;
            while filled < BATCH && strip < strips as u32 {
                let (origin, direction) = if strip % 2 == 0 { (0.0, 1.0) } else { (side, -1.0) };
                let first = filled;
                while filled < BATCH {
                    along += f64::from(x[filled]) * mean_gap;
                    if along >= side {
                        break;
                    }
                    x[filled] = (origin + direction * along) as f32;
                    filled += 1;
                }
                let (bottom, height) = ((f64::from(strip) * height) as f32, height as f32);
                y[first..filled].iter_mut().for_each(|y| *y = bottom + *y * height);
                if filled < BATCH {
                    // What is left of this gap carries into the next strip.
                    x[filled] = ((along - side) / mean_gap) as f32;
                    (strip, along) = (strip + 1, 0.0);
                }
            }
            self.x.extend_from_slice(&x[..filled]);
            self.y.extend_from_slice(&y[..filled]);
        }
        if self.x.len() == before {
            return self.add_poisson_tier(side, density, stream);
        }
        self.end_tier();
    }
}

const BATCH: usize = 256;

vectorised! {
    /// Unit exponential gaps, and uniform heights in (0, 1).
    fn draw_gaps_and_heights(stream: &mut Stream) -> ([f32; BATCH], [f32; BATCH]) {
        let (mut gaps, mut heights) = ([0.0; BATCH], [0.0; BATCH]);
        // 23 random bits under the exponent of 1 make a number in [1, 2).
        let one_to_two = |bits: u32| f32::from_bits(0x3f80_0000 | bits >> 9);
        for i in 0..BATCH {
            let bits = stream.bits();
            (gaps[i], heights[i]) = (one_to_two(bits as u32), one_to_two((bits >> 32) as u32));
        }
        let just_under_one = 1.0 - f32::EPSILON / 2.0;
        for i in 0..BATCH {
            gaps[i] = -LN_2 * log2(gaps[i] - just_under_one);
            heights[i] -= just_under_one;
        }
        (gaps, heights)
    }
}
