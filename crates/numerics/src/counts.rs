//! Means over a negative binomial count, at a cost that grows only with the log of its mean.

use statrs::function::erf::erfc;
use statrs::function::gamma::ln_gamma;

use crate::{NotConverged, Result};

/// A Poisson count whose mean is gamma distributed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct NegativeBinomial {
    /// The shape of the gamma law.
    pub shape: f64,
    /// The mean count.
    pub mean: f64,
}

/// How finely [`NegativeBinomial::rule`] samples the counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CountRule {
    /// About 200 nodes; good to 1e-10.
    Fine,
    /// About 25 nodes; good to 1e-3.
    Coarse,
}

impl NegativeBinomial {
    /// ln P(N = n), continued to real n ≥ 0.
    pub fn ln_pmf(&self, n: f64) -> f64 {
        let Self { shape, mean } = *self;
        ln_gamma_ratio(n + 1.0, shape - 1.0)
            - ln_gamma(shape)
            - shape * (mean / shape).ln_1p()
            - if n == 0.0 { 0.0 } else { n * (shape / mean).ln_1p() }
    }

    /// Nodes and weights such that Σ weight × f(node) = E\[f(N)\], for an `f` that is smooth in ln n.
    ///
    /// A smooth step splits the sum in two. Small counts are added one by one. Over large ones the
    /// summand hardly changes from one count to the next, so the sum is an integral, which the
    /// trapezoid rule in ln n gets with an exponentially small error. Fails unless the weights add
    /// up to 1.
    pub fn rule(&self, rule: CountRule) -> Result<Vec<(f64, f64)>> {
        let (centre, width, step, reach, tail, tolerance) = match rule {
            CountRule::Fine => (40f64.ln(), 0.25, 0.125, 4.8, 1e-17, 1e-9),
            CountRule::Coarse => (4.5f64.ln(), 0.4, 0.36, 2.5, 1e-6, 5e-3),
        };
        let small_share = |n: f64| erfc((n.ln() - centre) / width) / 2.0;
        let counted = (0..=(centre + reach * width).exp() as u32).map(|n| {
            let n = f64::from(n);
            (n, self.ln_pmf(n).exp() * if n == 0.0 { 1.0 } else { small_share(n) })
        });
        let integrated = (0..).map(|i| (centre - reach * width + step * f64::from(i)).exp());
        let integrated = integrated
            .take_while(|n| n.is_finite())
            .map(|n| (n, self.ln_pmf(n).exp() * (1.0 - small_share(n)) * n * step));
        let matters = |&(n, weight): &(f64, f64)| n < 60.0 + self.mean || weight > tail;
        let mut nodes: Vec<_> = counted.chain(integrated.take_while(matters)).collect();
        // Small counts stay however rare: at a high rate threshold only they succeed.
        nodes.retain(|&(n, weight)| n <= self.mean.max(1.0) || weight > tail * self.mean.min(1.0));
        let total: f64 = nodes.iter().map(|node| node.1).sum();
        if (total - 1.0).abs() < tolerance {
            Ok(nodes.into_iter().map(|(n, weight)| (n, weight / total)).collect())
        } else {
            Err(NotConverged("the sum over the load"))
        }
    }
}

/// ln Γ(x + a) − ln Γ(x), without the cancellation that large x brings.
fn ln_gamma_ratio(x: f64, a: f64) -> f64 {
    if x < 100.0 {
        return ln_gamma(x + a) - ln_gamma(x);
    }
    let stirling = |z: f64| (1.0 / 12.0 - 1.0 / (360.0 * z * z)) / z;
    (x - 0.5) * (a / x).ln_1p() + a * ((x + a).ln() - 1.0) + stirling(x + a) - stirling(x)
}

#[cfg(test)]
mod tests {
    use statrs::distribution::{Discrete, NegativeBinomial as Statrs};

    use super::*;

    #[test]
    fn pmf_matches_statrs_across_the_switch() {
        let theirs = Statrs::new(3.5, 3.5 / 53.5).unwrap();
        for n in [0, 1, 98, 99, 100, 400] {
            let ours = NegativeBinomial { shape: 3.5, mean: 50.0 }.ln_pmf(n as f64);
            assert!((ours - theirs.ln_pmf(n)).abs() < 1e-11, "{n}");
        }
    }

    #[test]
    fn rules_reproduce_the_generating_function() {
        for (rule, tolerance) in [(CountRule::Fine, 1e-10), (CountRule::Coarse, 1e-3)] {
            for mean in [1e-6, 0.01, 1.0, 3.0, 9.0, 40.0, 1e3, 1e6, 1e12] {
                let nodes = NegativeBinomial { shape: 3.5, mean }.rule(rule).unwrap();
                for decay in [0.01 / mean, 1.0 / mean, 10.0 / mean, 1.0] {
                    let sum: f64 = nodes.iter().map(|(n, w)| w * (-decay * n).exp()).sum();
                    let exact = (1.0 - f64::exp_m1(-decay) * mean / 3.5).powf(-3.5);
                    assert!((sum - exact).abs() < tolerance, "{rule:?} {mean} {decay}");
                }
            }
        }
    }
}
