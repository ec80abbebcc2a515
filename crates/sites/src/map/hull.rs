//! The convex hull of points on a plane.

/// Twice the signed area of a triangle: positive if its corners turn left.
fn turn(a: [f64; 2], b: [f64; 2], c: [f64; 2]) -> f64 {
    (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
}

/// Sorts points from west to east, and drops repeats.
pub fn distinct(mut points: Vec<[f64; 2]>) -> Vec<[f64; 2]> {
    // Adding zero turns −0 into 0, which `total_cmp` would tell apart.
    let order = |a: f64, b: f64| (a + 0.0).total_cmp(&(b + 0.0));
    points.sort_unstable_by(|a, b| order(a[0], b[0]).then(order(a[1], b[1])));
    points.dedup();
    points
}

/// The corners, anticlockwise. Points inside the hull of a sample cannot be corners, and leaving
/// them out spares most of the sorting.
pub fn convex_hull(points: impl Iterator<Item = [f64; 2]> + Clone) -> Vec<[f64; 2]> {
    let sample = monotone_chain(points.clone().step_by(1000).collect());
    let inner: Vec<[f64; 2]> = sample.iter().step_by(sample.len() / 8 + 1).copied().collect();
    let sides: Vec<_> = inner.iter().zip(inner.iter().cycle().skip(1)).collect();
    let is_inside = |at| sides.len() > 2 && sides.iter().all(|&(&a, &b)| turn(a, b, at) > 0.0);
    monotone_chain(points.filter(|&at| !is_inside(at)).collect())
}

/// Andrew's algorithm for the hull.
fn monotone_chain(points: Vec<[f64; 2]>) -> Vec<[f64; 2]> {
    let points = distinct(points);
    if points.len() < 3 {
        return points;
    }
    let chain = |points: &mut dyn Iterator<Item = &[f64; 2]>| {
        let mut corners: Vec<[f64; 2]> = Vec::new();
        for &point in points {
            while matches!(corners[..], [.., a, b] if turn(a, b, point) <= 0.0) {
                corners.pop();
            }
            corners.push(point);
        }
        corners.pop();
        corners
    };
    [chain(&mut points.iter()), chain(&mut points.iter().rev())].concat()
}

pub fn area(corners: &[[f64; 2]]) -> f64 {
    corners.windows(2).map(|side| turn(corners[0], side[0], side[1]) / 2.0).sum()
}
