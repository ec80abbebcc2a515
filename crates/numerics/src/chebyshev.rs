//! A table of a costly function that fills itself in where it is read.

use std::cell::OnceCell;
use std::f64::consts::PI;

use crate::{NotConverged, Result};

const NODES: usize = 16;
const MAX_DEPTH: u32 = 24;
/// Root intervals double in width: ±\[0, 2\], ±\[2, 4\], ±\[4, 8\] and so on.
const OCTAVES: usize = 40;

enum Piece {
    Series([f64; NODES]),
    Halves(Box<[OnceCell<Piece>; 2]>),
}

/// A piecewise Chebyshev interpolant of a smooth function on the real line.
///
/// A piece is fitted when it is first read, and halved until its last coefficients fall below the
/// tolerance. So a value depends on the point alone, not on what was read before.
pub struct Tabulated<'a> {
    function: Box<dyn Fn(f64) -> Result<f64> + 'a>,
    tolerance: f64,
    roots: Vec<OnceCell<Piece>>,
}

impl<'a> Tabulated<'a> {
    /// Tabulates `function` within `tolerance` × max(1, |value|).
    pub fn new(tolerance: f64, function: impl Fn(f64) -> Result<f64> + 'a) -> Self {
        let roots = (0..2 * OCTAVES).map(|_| OnceCell::new()).collect();
        Self { function: Box::new(function), tolerance, roots }
    }

    /// The function at `x`.
    pub fn at(&self, x: f64) -> Result<f64> {
        let octave = (x.abs() as u64).max(1).ilog2() as usize;
        if octave >= OCTAVES || x.is_nan() {
            return (self.function)(x);
        }
        let far = (2u64 << octave) as f64;
        let near = if octave == 0 { 0.0 } else { far / 2.0 };
        let (mut from, mut to) = if x < 0.0 { (-far, -near) } else { (near, far) };
        let mut cell = &self.roots[2 * octave + usize::from(x < 0.0)];
        for _ in 0..MAX_DEPTH {
            let piece = match cell.get() {
                Some(piece) => piece,
                None => {
                    let fitted = self.fit(from, to)?;
                    cell.get_or_init(|| fitted)
                }
            };
            let middle = (from + to) / 2.0;
            match piece {
                Piece::Series(series) => return Ok(clenshaw(series, (x - middle) / (to - middle))),
                Piece::Halves(halves) if x < middle => (cell, to) = (&halves[0], middle),
                Piece::Halves(halves) => (cell, from) = (&halves[1], middle),
            }
        }
        Err(NotConverged("an interpolation table"))
    }

    fn fit(&self, from: f64, to: f64) -> Result<Piece> {
        let mut series = [0.0; NODES];
        let mut smallest = f64::INFINITY;
        for i in 0..NODES {
            let node = (PI * (i as f64 + 0.5) / NODES as f64).cos();
            let value = (self.function)((from + to + node * (to - from)) / 2.0)?;
            smallest = smallest.min(value.abs());
            let (mut current, mut next) = (1.0, node);
            for coefficient in &mut series {
                *coefficient += 2.0 / NODES as f64 * value * current;
                (current, next) = (next, 2.0 * node * next - current);
            }
        }
        let tail = series[NODES - 1].abs() + series[NODES - 2].abs();
        let fits = tail <= self.tolerance * smallest.max(1.0);
        Ok(if fits { Piece::Series(series) } else { Piece::Halves(Box::default()) })
    }
}

fn clenshaw(series: &[f64; NODES], x: f64) -> f64 {
    let (b1, b2) =
        series[1..].iter().rfold((0.0, 0.0), |(b1, b2), c| (2.0 * x * b1 + (c - b2), b1));
    series[0] / 2.0 + x * b1 - b2
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn follows_a_smooth_function_over_many_octaves() {
        let f = |x: f64| (3.0 * (x - 20.0)).tanh() + (x / 7.0).sin();
        let table = Tabulated::new(1e-10, |x| Ok(f(x)));
        for x in (-4000..4000).map(|i| f64::from(i) * 0.125) {
            assert!((table.at(x).unwrap() - f(x)).abs() < 1e-9, "{x}");
        }
    }

    #[test]
    fn a_function_with_no_value_is_an_error() {
        assert!(Tabulated::new(1e-10, |x| Ok(x.sqrt())).at(-1.0).is_err());
    }
}
