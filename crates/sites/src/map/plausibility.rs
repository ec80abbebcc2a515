//! Signs that a map is not the one its user meant.

use super::hull::{area, convex_hull};
use crate::positions::is_degrees;
use crate::{Positions, Unit};

/// Twice the usual requirement for massive M2M, per km².
const DENSEST: f64 = 2e6;
/// One device in 100 km², and one base station in 10,000.
const SPARSEST_DEVICES: f64 = 1e-2;
const SPARSEST_STATIONS: f64 = 1e-4;
/// More far points than this, or than a fifth of all, are a district and no mistake.
const MOST_STRAYS: usize = 50;
/// A stray is at least this many times as far from the middle as any other point.
const STRAY_DISTANCE: f64 = 2.0;
const NOTABLE_ENLARGEMENT: f64 = 1.5;

/// The distance of each point from the median, which far points cannot move.
pub fn from_the_middle<const N: usize>(
    points: impl Iterator<Item = [f64; N]> + Clone,
) -> impl Iterator<Item = f64> + Clone {
    let step = points.clone().count() / 1001 + 1;
    let median: [f64; N] = std::array::from_fn(|axis| {
        let mut values: Vec<f64> = points.clone().step_by(step).map(|at| at[axis]).collect();
        let half = values.len() / 2;
        *values.select_nth_unstable_by(half, f64::total_cmp).1
    });
    points.map(move |at| (0..N).map(|i| (at[i] - median[i]).powi(2)).sum::<f64>().sqrt())
}

/// A few points far from the rest.
pub struct Strays {
    pub indices: Vec<usize>,
    /// The area with them over the area without.
    pub enlargement: f64,
}

pub fn strays(points: impl Iterator<Item = [f64; 2]> + Clone, whole_area: f64) -> Option<Strays> {
    let distances = from_the_middle(points.clone());
    let mut farthest: Vec<f64> = distances.clone().collect();
    let most = MOST_STRAYS.min(farthest.len() / 5);
    farthest.select_nth_unstable_by(most, |a, b| b.total_cmp(a));
    farthest.truncate(most + 1);
    farthest.sort_by(f64::total_cmp);
    let [edge, _] = *farthest.array_windows().find(|[near, far]| *far > STRAY_DISTANCE * near)?;
    let rest = points.zip(distances.clone()).filter(|&(_, away)| away <= edge).map(|(at, _)| at);
    let enlargement = whole_area / area(&convex_hull(rest));
    let indices = distances.enumerate().filter(|&(_, away)| away > edge).map(|(index, _)| index);
    (enlargement > NOTABLE_ENLARGEMENT && enlargement.is_finite())
        .then(|| Strays { indices: indices.collect(), enlargement })
}

/// A notice that names the likely cause, if hardly any real network is this dense or sparse.
pub fn absurd_density(file: &Positions, holds_devices: bool, area_km2: f64) -> Option<String> {
    let density = file.coordinates.len() as f64 / area_km2;
    let sparsest = if holds_devices { SPARSEST_DEVICES } else { SPARSEST_STATIONS };
    let fit_degrees = || file.coordinates.iter().all(|&at| is_degrees(at));
    let cause = match file.unit {
        _ if (sparsest..=DENSEST).contains(&density) => return None,
        Unit::Degrees if density > DENSEST => "the rows may be repeated readings of one device",
        _ if density > DENSEST && fit_degrees() => "the numbers may be degrees or kilometres",
        _ if density > DENSEST => "the numbers may be in a larger unit",
        Unit::Degrees => "the numbers may be metres on a plan, and not degrees",
        Unit::Kilometres => "the numbers may be metres",
        _ => "the numbers may be in a smaller unit",
    };
    let (unit, how) = (file.unit.name(), if density > DENSEST { "high" } else { "low" });
    Some(format!(
        "Read in {unit}, the density is {density:.1e} per km², which is implausibly {how}: {cause}."
    ))
}
