//! A square whose opposite edges meet, searched through a uniform grid.

use std::f64::consts::PI;
use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f32x16, u32x16};

use super::{Bounds, Chunk, Interferer, Nearest, Slot, Space, TOUCHING, Victims};
use crate::buckets::sort_into_buckets;
use crate::deployment::Points;
use crate::lanes::{
    Lanes, ROUND, WIDTH, exp2_lanes, greater, lesser, level, load, log2_gains, path_gain, store,
    sum_pairs,
};

/// A victim hears this many interferers one by one, on average, and all farther ones by their mean.
const HEARD_SINGLY: f64 = 48.0;

pub struct Torus {
    side: f32,
    /// Grid cells along one edge; there is about one point per cell.
    across: i32,
    cells_per_length: f32,
    starts: Vec<u32>,
    cell_of: Vec<u32>,
    sorted: Vec<Interferer>,
    strengths: Vec<f32>,
    runs: Vec<Run>,
    /// For one chunk: each audible interferer's ratio of squared lengths, and then its log gain.
    audible: Vec<Lanes>,
}

/// Points that lie together in the sorted array, and the shift that unwraps them.
struct Run {
    points: Range<usize>,
    dx: f32,
    dy: f32,
}

impl Torus {
    pub fn new(side: f64) -> Self {
        Self {
            side: side as f32,
            across: 1,
            cells_per_length: 0.0,
            starts: Vec::new(),
            cell_of: Vec::new(),
            sorted: Vec::new(),
            strengths: Vec::new(),
            runs: Vec::new(),
            audible: Vec::new(),
        }
    }

    /// Sorts points into the grid, by counting.
    #[inline(always)]
    fn index(&mut self, points: impl ExactSizeIterator<Item = Interferer> + Clone) {
        let across = points.len().isqrt().max(1) as u32;
        let scale = across as f32 / self.side;
        (self.across, self.cells_per_length) = (across as i32, scale);
        let cell = |at: f32| (floor(at * scale).max(0) as u32).min(across - 1);
        self.cell_of.clear();
        self.cell_of.extend(points.clone().map(|point| cell(point.y) * across + cell(point.x)));
        self.sorted.resize(points.len(), Interferer::default());
        let (cells, sorted) = ((across * across) as usize, &mut self.sorted[..]);
        let put = |point, place: usize| sorted[place] = point;
        sort_into_buckets(points, &self.cell_of, cells, &mut self.starts, put);
    }

    /// Lists runs that hold every image of every point within `radius` of `bounds`.
    /// Trimming the corners with `ROUNDED` pays only for a large radius.
    #[inline(always)]
    fn find_runs<const ROUNDED: bool>(&mut self, bounds: Bounds, radius: f32) {
        let (scale, across) = (self.cells_per_length, self.across);
        // A little slack, for points that rounding has put in the next cell.
        let radius = radius * scale + 1e-6 * across as f32;
        let (bottom, top) = (bounds.bottom * scale, bounds.top * scale);
        self.runs.clear();
        for row in floor(bottom - radius)..floor(top + radius) + 1 {
            let gap = greater(greater(row as f32 - top, bottom - (row + 1) as f32), 0.0);
            let half_width =
                if ROUNDED { greater(radius * radius - gap * gap, 0.0).sqrt() } else { radius };
            let mut column = floor(bounds.left * scale - half_width);
            let end = floor(bounds.right * scale + half_width) + 1;
            let (lap_y, row) = wrap(row, across);
            while column < end {
                let (lap_x, first) = wrap(column, across);
                let count = (end - column).min(across - first);
                let start = |column: i32| self.starts[(row * across + column) as usize] as usize;
                let (dx, dy) = (lap_x as f32 * self.side, lap_y as f32 * self.side);
                self.runs.push(Run { points: start(first)..start(first + count), dx, dy });
                column += count;
            }
        }
    }

    /// The radius within which interferers are heard one by one.
    pub(super) fn near_radius(&self, interferers: usize) -> f32 {
        self.side * ((HEARD_SINGLY / PI / interferers as f64).sqrt() as f32).min(0.499)
    }
}

/// ⌊x⌋ for |x| < 2²², give or take a tie, in two instructions.
#[inline(always)]
fn floor(x: f32) -> i32 {
    ((x - 0.5) + ROUND).to_bits() as i32 - ROUND.to_bits() as i32
}

#[inline(always)]
fn wrap(index: i32, count: i32) -> (i32, i32) {
    if (0..count).contains(&index) {
        (0, index)
    } else {
        (index.div_euclid(count), index.rem_euclid(count))
    }
}

impl Space for Torus {
    fn wrap_at(&mut self, side: f64) {
        self.side = side as f32;
    }

    fn associate(
        &mut self,
        senders: Points,
        receivers: Points,
        parent: &mut [u32],
        length2: &mut [f32],
    ) {
        dispatch!(level(), simd => associate(simd, self, senders, receivers, parent, length2));
    }

    fn hear(&mut self, slot: Slot, victims: Victims, heard: &mut [f32]) {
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
    torus: &mut Torus,
    senders: Points,
    receivers: Points,
    parent: &mut [u32],
    length2: &mut [f32],
) {
    let places = receivers.x.iter().zip(receivers.y).enumerate();
    torus.index(places.map(|(i, (&x, &y))| Interferer {
        x,
        y,
        strength: 0.0,
        unheard_by: i as u32,
    }));
    let (spacing, count) = (1.0 / torus.cells_per_length, senders.len());
    // Where a cell holds many chunks, several share one list of candidates.
    let shared = WIDTH * (count / receivers.len() / 24).clamp(1, 8);
    for start in (0..count).step_by(shared) {
        let end = count.min(start + shared);
        let mut bounds = Chunk::at(simd, senders, start).bounds;
        for first in (start + WIDTH..end).step_by(WIDTH) {
            bounds = bounds.union(Chunk::at(simd, senders, first).bounds);
        }
        let mut radius = 1.1 * spacing;
        torus.find_runs::<false>(bounds, radius);
        for first in (start..end).step_by(WIDTH) {
            let (chunk, mut nearest) = (Chunk::at(simd, senders, first), Nearest::none(simd));
            loop {
                for run in &torus.runs {
                    for point in &torus.sorted[run.points.clone()] {
                        nearest.offer(
                            simd,
                            chunk.distance2(point.x + run.dx, point.y + run.dy),
                            point.unheard_by,
                        );
                    }
                }
                // The search is complete once every link is shorter than its radius.
                let longest = nearest.length2.reduce_max().sqrt();
                if longest <= radius {
                    break;
                }
                radius = lesser(1.1 * longest, 2.0 * radius);
                torus.find_runs::<false>(bounds, radius);
            }
            nearest.store(&mut parent[first..], &mut length2[first..]);
        }
    }
}

#[inline(always)]
fn hear<S: Simd, const SQUARE: bool>(
    simd: S,
    torus: &mut Torus,
    slot: Slot,
    victims: Victims,
    heard: &mut [f32],
) {
    torus.index(slot.interferers.iter().copied());
    let radius = torus.near_radius(slot.interferers.len());
    let far = far_field::<SQUARE>(torus, &slot, radius);
    let silence = f32x16::splat(simd, 0.0);
    for first in (0..victims.names.len()).step_by(WIDTH) {
        let chunk = Chunk::at(simd, victims.points, first);
        let names = u32x16::load_array(simd, load(&victims.names[first..]));
        let (mut sum, start) = (silence + far, slot.stream.bits() as u32 as usize);
        let fading = |index: usize| f32x16::load_array(simd, slot.fading.at(start + index));
        torus.find_runs::<true>(chunk.bounds, radius);
        let most: usize =
            if SQUARE { 0 } else { torus.runs.iter().map(|run| run.points.len()).sum() };
        torus.audible.resize(most.max(torus.audible.len()), [0.0; WIDTH]);
        let (audible, mut count) = (&mut torus.audible[..], 0);
        for run in &torus.runs {
            for interferer in &torus.sorted[run.points.clone()] {
                let distance2 =
                    chunk.distance2(interferer.x + run.dx, interferer.y + run.dy) + TOUCHING;
                let counts =
                    distance2.simd_lt(radius * radius) & !names.simd_eq(interferer.unheard_by);
                let ratio =
                    counts.select(f32x16::splat(simd, interferer.strength) / distance2, silence);
                if SQUARE {
                    sum += ratio * ratio * fading(count);
                    count += 1;
                } else {
                    audible[count] = ratio.to_array();
                    count += usize::from(counts.any_true());
                }
            }
        }
        if !SQUARE {
            // Three short loops overlap in the processor better than one long chain does.
            for lanes in &mut audible[..count] {
                *lanes =
                    log2_gains(simd, f32x16::load_array(simd, *lanes), slot.half_alpha).to_array();
            }
            for (index, &lanes) in audible[..count].iter().enumerate() {
                sum += exp2_lanes(f32x16::load_array(simd, lanes)) * fading(index);
            }
        }
        store(&sum.to_array(), &mut heard[first..]);
    }
}

/// The mean power from beyond `radius`, out to infinity, by Campbell's theorem. It is what makes
/// the result independent of the window.
#[inline(always)]
fn far_field<const SQUARE: bool>(torus: &mut Torus, slot: &Slot, radius: f32) -> f32 {
    torus.strengths.clear();
    torus
        .strengths
        .extend(slot.interferers.iter().map(|interferer| interferer.strength / (radius * radius)));
    let gain = |ratio, _| path_gain::<SQUARE>(ratio, slot.half_alpha);
    let at_radius = sum_pairs(&torus.strengths, &torus.strengths, gain);
    let share_of_window = PI * f64::from(radius / torus.side).powi(2);
    (at_radius * share_of_window / (f64::from(slot.half_alpha) - 1.0)) as f32
}
