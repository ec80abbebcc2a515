//! Grids, and minimisation in one variable.

/// A point where a function is lower than at its neighbours.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Minimum {
    /// Where it is.
    pub at: f64,
    /// The function there.
    pub value: f64,
    /// Whether it is an end of the range, where the function is still falling.
    pub at_edge: bool,
}

/// `count` evenly spaced points, both ends included.
pub fn linear_grid(from: f64, to: f64, count: usize) -> Vec<f64> {
    let steps = count.saturating_sub(1).max(1) as f64;
    let point = |i: f64| if i == steps { to } else { from + (to - from) * i / steps };
    (0..count).map(|i| point(i as f64)).collect()
}

/// `count` points in a constant ratio, both ends included exactly.
pub fn log_grid(from: f64, to: f64, count: usize) -> Vec<f64> {
    let point = |share: f64| if share == 1.0 { to } else { from * (to / from).powf(share) };
    linear_grid(0.0, 1.0, count).into_iter().map(point).collect()
}

/// Narrows a bracket by golden section until it is `tolerance` wide, relative to its upper end.
/// `best` is a point of the bracket, with its value, that is no worse than the ends.
fn refine_minimum<V: PartialOrd, E>(
    f: impl Fn(f64) -> Result<V, E>,
    (mut from, mut to): (f64, f64),
    mut best: (f64, V),
    tolerance: f64,
) -> Result<(f64, V), E> {
    const GOLDEN: f64 = 0.381_966_011_250_105;
    while to - from > tolerance * to.abs() {
        let rightwards = to - best.0 > best.0 - from;
        let x = best.0 + GOLDEN * (if rightwards { to } else { from } - best.0);
        let value = f(x)?;
        match (value < best.1, rightwards) {
            (true, true) => (from, best) = (best.0, (x, value)),
            (true, false) => (to, best) = (best.0, (x, value)),
            (false, true) => to = x,
            (false, false) => from = x,
        }
    }
    Ok(best)
}

/// The place and value of every local minimum that an increasing, positive `grid` resolves, from
/// left to right, each to a relative `tolerance`.
///
/// Values need only be ordered, so a constrained search can rank by (violation, cost).
pub fn local_minima<V: PartialOrd + Copy, E>(
    f: impl Fn(f64) -> Result<V, E>,
    grid: &[f64],
    tolerance: f64,
) -> Result<Vec<(f64, V)>, E> {
    let values = grid.iter().map(|&x| f(x)).collect::<Result<Vec<_>, E>>()?;
    let mut minima = Vec::new();
    for (i, &value) in values.iter().enumerate() {
        let (left, right) = (i.saturating_sub(1), (i + 1).min(grid.len() - 1));
        if (left == i || value < values[left]) && value <= values[right] {
            minima.push(refine_minimum(
                &f,
                (grid[left], grid[right]),
                (grid[i], value),
                tolerance,
            )?);
        }
    }
    Ok(minima)
}

/// The [`local_minima`] of a smooth function, with those at an end of the range marked.
pub fn scan_minima<E>(f: impl Fn(f64) -> Result<f64, E>, grid: &[f64]) -> Result<Vec<Minimum>, E> {
    let mark =
        |(at, value)| Minimum { at, value, at_edge: at == grid[0] || at == grid[grid.len() - 1] };
    Ok(local_minima(f, grid, 1e-7)?.into_iter().map(mark).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tells_interior_minima_from_edges() {
        let found = scan_minima(|x| Ok::<_, ()>(x.cos()), &linear_grid(1.0, 8.0, 20)).unwrap();
        assert_eq!(found.len(), 2);
        assert!((found[0].at - std::f64::consts::PI).abs() < 1e-6 && !found[0].at_edge);
        assert!(found[1].at == 8.0 && found[1].at_edge);
    }

    #[test]
    fn finds_a_minimum_between_the_edge_and_the_next_grid_point() {
        let found = scan_minima(|x| Ok::<_, ()>((x - 1.1).powi(2)), &[1.0, 2.0, 3.0]).unwrap();
        assert!((found[0].at - 1.1).abs() < 1e-6 && !found[0].at_edge);
    }
}
