//! Finds what is near, with no table of distances.

use crate::random::Random;

pub type Point = [f64; 2];

pub fn km2(a: Point, b: Point) -> f64 {
    (a[0] - b[0]) * (a[0] - b[0]) + (a[1] - b[1]) * (a[1] - b[1])
}

#[derive(Clone, Copy)]
struct Entry {
    at: Point,
    id: usize,
    is_taken: bool,
    /// Whether everything in its subtree is taken.
    is_spent: bool,
}

/// A point that a query found.
#[derive(Clone, Copy)]
pub struct Found {
    pub id: usize,
    pub km2: f64,
}

/// A k-d tree, stored with each median in the middle of its slice.
pub struct KdTree(Vec<Entry>);

impl KdTree {
    pub fn new(points: impl Iterator<Item = (usize, Point)>) -> Self {
        fn arrange(entries: &mut [Entry], axis: usize) {
            if entries.len() > 1 {
                let (low, _, high) = entries.select_nth_unstable_by(entries.len() / 2, |a, b| {
                    a.at[axis].total_cmp(&b.at[axis]).then(a.id.cmp(&b.id))
                });
                arrange(low, 1 - axis);
                arrange(high, 1 - axis);
            }
        }
        let mut entries: Vec<_> =
            points.map(|(id, at)| Entry { at, id, is_taken: false, is_spent: false }).collect();
        arrange(&mut entries, 0);
        Self(entries)
    }

    /// Up to `count` points within a squared distance, the nearest first.
    pub fn nearest(&self, to: Point, count: usize, mut within_km2: f64) -> Vec<Found> {
        fn visit(
            tree: &[Entry],
            axis: usize,
            to: Point,
            count: usize,
            bound: &mut f64,
            found: &mut Vec<Found>,
        ) {
            let middle = tree.len() / 2;
            let Some(entry) = tree.get(middle).filter(|entry| !entry.is_spent) else { return };
            let (gap, low, high) =
                (to[axis] - entry.at[axis], &tree[..middle], &tree[middle + 1..]);
            let (near, far) = if gap < 0.0 { (low, high) } else { (high, low) };
            visit(near, 1 - axis, to, count, bound, found);
            let km2 = km2(to, entry.at);
            if km2 <= *bound && !entry.is_taken {
                found.insert(
                    found.partition_point(|other| other.km2 <= km2),
                    Found { id: entry.id, km2 },
                );
                found.truncate(count);
                if found.len() == count {
                    *bound = found[count - 1].km2.next_down();
                }
            }
            if gap * gap <= *bound {
                visit(far, 1 - axis, to, count, bound, found);
            }
        }
        let mut found = Vec::new();
        visit(&self.0, 0, to, count, &mut within_km2, &mut found);
        found
    }

    /// Shows `take` every point within a squared distance, and removes those for which it is true.
    pub fn take_within(
        &mut self,
        of: Point,
        within_km2: f64,
        take: &mut impl FnMut(usize) -> bool,
    ) {
        fn visit(
            tree: &mut [Entry],
            axis: usize,
            of: Point,
            bound: f64,
            take: &mut impl FnMut(usize) -> bool,
        ) {
            let is_spent =
                |tree: &[Entry]| tree.get(tree.len() / 2).is_none_or(|root| root.is_spent);
            if is_spent(tree) {
                return;
            }
            let (low, rest) = tree.split_at_mut(tree.len() / 2);
            let Some((entry, high)) = rest.split_first_mut() else { return };
            entry.is_taken = entry.is_taken || (km2(of, entry.at) <= bound && take(entry.id));
            let gap = of[axis] - entry.at[axis];
            if gap <= 0.0 || gap * gap <= bound {
                visit(low, 1 - axis, of, bound, take);
            }
            if gap >= 0.0 || gap * gap <= bound {
                visit(high, 1 - axis, of, bound, take);
            }
            entry.is_spent = entry.is_taken && is_spent(low) && is_spent(high);
        }
        visit(&mut self.0, 0, of, within_km2, take);
    }
}

/// The points in their order along a Hilbert curve, which is laid out at this angle.
pub fn along_curve(points: &[Point], angle: f64) -> Vec<u32> {
    const ORDER: u8 = 20;
    let (sin, cos) = libm::sincos(angle);
    let turned = || points.iter().map(|[x, y]| [x * cos - y * sin, x * sin + y * cos]);
    let low = turned().fold([f64::INFINITY; 2], |low, at| [low[0].min(at[0]), low[1].min(at[1])]);
    let side = turned().fold(1e-9, |side: f64, at| side.max(at[0] - low[0]).max(at[1] - low[1]));
    let cell = |km: f64| (km / side * f64::from((1u32 << ORDER) - 1)) as u32;
    let key = |at: Point| fast_hilbert::xy2h(cell(at[0] - low[0]), cell(at[1] - low[1]), ORDER);
    let mut keyed: Vec<(u64, u32)> = turned().map(key).zip(0..).collect();
    keyed.sort_unstable();
    keyed.into_iter().map(|(_, point)| point).collect()
}

const CURVES: usize = 4;

/// Draws neighbours at every scale, however uneven the density, by stepping along space-filling
/// curves. Points that one curve parts are close on another.
pub struct Neighbours {
    orders: [Vec<u32>; CURVES],
    ranks: Vec<[u32; CURVES]>,
    scales: usize,
}

impl Neighbours {
    pub fn new(points: &[Point]) -> Self {
        let orders: [_; CURVES] =
            std::array::from_fn(|curve| along_curve(points, curve as f64 * 1.2));
        let mut ranks = vec![[0; CURVES]; points.len()];
        for (curve, order) in orders.iter().enumerate() {
            for (&point, rank) in order.iter().zip(0..) {
                ranks[point as usize][curve] = rank;
            }
        }
        Self { orders, ranks, scales: (points.len().max(1).ilog2() as usize + 1).min(10) }
    }

    /// Each doubling of the number of steps is as likely as the last. It may be the point itself.
    #[inline]
    pub fn draw(&self, point: usize, random: &mut Random) -> usize {
        let bits = random.below(1 << 31);
        let (curve, is_forward) = (bits % CURVES, bits & 4 == 0);
        let scale = ((bits >> 15) * self.scales) >> 16;
        let steps = 1 + ((bits >> 3) & ((2 << scale) - 1));
        let (order, rank) = (&self.orders[curve], self.ranks[point][curve] as usize);
        let to = if is_forward { rank + steps } else { rank.wrapping_sub(steps) };
        *order.get(to).unwrap_or_else(|| &order[random.below(order.len())]) as usize
    }
}
