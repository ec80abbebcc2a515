//! Integrals over a finite interval.

use std::f64::consts::PI;

use crate::{NotConverged, Result};

const MAX_PIECES: usize = 2000;

/// Node, 15-point Kronrod weight and 7-point Gauss weight, for the nodes ≥ 0.
const KRONROD: [(f64, f64, f64); 8] = [
    (0.991_455_371_120_812_6, 0.022_935_322_010_529_224, 0.0),
    (0.949_107_912_342_758_5, 0.063_092_092_629_978_56, 0.129_484_966_168_869_7),
    (0.864_864_423_359_769_1, 0.104_790_010_322_250_19, 0.0),
    (0.741_531_185_599_394_5, 0.140_653_259_715_525_92, 0.279_705_391_489_276_64),
    (0.586_087_235_467_691_1, 0.169_004_726_639_267_9, 0.0),
    (0.405_845_151_377_397_2, 0.190_350_578_064_785_42, 0.381_830_050_505_118_9),
    (0.207_784_955_007_898_48, 0.204_432_940_075_298_89, 0.0),
    (0.0, 0.209_482_141_084_727_82, 0.417_959_183_673_469_4),
];

struct Piece {
    from: f64,
    to: f64,
    value: f64,
    error: f64,
}

fn piece(f: &impl Fn(f64) -> Result<f64>, from: f64, to: f64) -> Result<Piece> {
    let (middle, half) = ((from + to) / 2.0, (to - from) / 2.0);
    let (mut fine, mut coarse) = (0.0, 0.0);
    for (node, kronrod, gauss) in KRONROD {
        let mirror = if node == 0.0 { 0.0 } else { f(middle - half * node)? };
        let sum = f(middle + half * node)? + mirror;
        fine += kronrod * sum;
        coarse += gauss * sum;
    }
    if !fine.is_finite() {
        return Err(NotConverged("an integral"));
    }
    Ok(Piece { from, to, value: fine * half, error: ((fine - coarse) * half).abs() })
}

/// ∫ f from `from` to `to`, within a relative `tolerance`, by adaptive Gauss–Kronrod.
///
/// The error estimate is that of the embedded 7-point rule, so for a smooth `f` the result is
/// several digits better than asked. Fails on a NaN, an infinity or 2000 bisections.
pub fn integrate(
    f: impl Fn(f64) -> Result<f64>,
    from: f64,
    to: f64,
    tolerance: f64,
) -> Result<f64> {
    let mut pieces = vec![piece(&f, from, to)?];
    while pieces.len() < MAX_PIECES {
        let value: f64 = pieces.iter().map(|piece| piece.value).sum();
        let error: f64 = pieces.iter().map(|piece| piece.error).sum();
        if error <= tolerance * value.abs() + 1e-300 {
            return Ok(value);
        }
        let by_error = |&a: &usize, &b: &usize| pieces[a].error.total_cmp(&pieces[b].error);
        let worst = pieces.swap_remove((0..pieces.len()).max_by(by_error).unwrap_or(0));
        let middle = (worst.from + worst.to) / 2.0;
        pieces.push(piece(&f, worst.from, middle)?);
        pieces.push(piece(&f, middle, worst.to)?);
    }
    Err(NotConverged("an integral"))
}

/// Nodes and weights of the Gauss–Legendre rule with `order` points on \[`from`, `to`\].
pub fn gauss_legendre(order: usize, from: f64, to: f64) -> impl Iterator<Item = (f64, f64)> {
    let (n, half) = (order as f64, (to - from) / 2.0);
    (0..order).map(move |i| {
        let mut x = -(PI * (i as f64 + 0.75) / (n + 0.5)).cos();
        let mut slope = 1.0;
        // Newton's method on the Legendre polynomial; five steps reach rounding error.
        for _ in 0..5 {
            let (previous, value) = (1..order).fold((1.0, x), |(a, b), k| {
                (b, ((2 * k + 1) as f64 * x * b - k as f64 * a) / (k + 1) as f64)
            });
            slope = n * (x * value - previous) / (x * x - 1.0);
            x -= value / slope;
        }
        (from + half * (1.0 + x), 2.0 * half / ((1.0 - x * x) * slope * slope))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_rules_are_exact_for_polynomials() {
        for degree in 0..=13 {
            let exact = 1.0 / f64::from(degree + 1);
            let kronrod = piece(&|x: f64| Ok(x.powi(degree)), 0.0, 1.0).unwrap();
            assert!((kronrod.value - exact).abs() < 1e-15 && kronrod.error < 1e-15);
            let gauss: f64 = gauss_legendre(7, 0.0, 1.0).map(|(x, w)| w * x.powi(degree)).sum();
            assert!((gauss - exact).abs() < 1e-14);
        }
    }

    #[test]
    fn divergence_and_nan_are_errors() {
        assert!(integrate(|x| Ok(1.0 / x), 0.0, 1.0, 1e-8).is_err());
        assert!(integrate(|x| Ok((x - 0.5).sqrt()), 0.0, 1.0, 1e-8).is_err());
    }
}
