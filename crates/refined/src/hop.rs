//! The chance that one hop succeeds.

use std::f64::consts::LN_2;

use m2m_numerics::{CountRule, Result, gauss_legendre, ln_exp_m1};

use crate::interferers::{Interferers, Tagged, UNCAPPED_REACH};
use crate::load::{sibling_law, sibling_law_given_link, siblings, siblings_of_relay};

/// δ ln θ is held below this, where success is long since impossible, so that nothing overflows.
pub const HOPELESS: f64 = 200.0;

/// One node of the mean over a tagged sender's link and load.
struct Case {
    weight: f64,
    tagged: Tagged,
    /// ln of the factor by which the cap weakens the signal.
    ln_shortfall: f64,
    load: f64,
}

/// The tagged senders of one stage, as nodes of a quadrature rule.
pub struct Senders {
    by_link: Vec<Case>,
    by_link_and_load: Vec<Case>,
}

/// Nodes for the unit exponential law of v, split at the reach, where the integrand has a kink.
fn link_nodes(reach: f64) -> Vec<(f64, f64)> {
    if reach >= UNCAPPED_REACH {
        return vec![(1.0, 1.0)];
    }
    let by_probability = gauss_legendre(3, 0.0, -(-reach).exp_m1());
    let uncapped = by_probability.map(|(p, weight)| (-(-p).ln_1p(), weight));
    let by_cube_root = gauss_legendre(12, reach.cbrt(), (reach + 9.0).cbrt());
    let capped: Vec<_> =
        by_cube_root.map(|(y, w)| (y.powi(3), w * y * y * (-y.powi(3)).exp())).collect();
    let scale = (-reach).exp() / capped.iter().map(|node| node.1).sum::<f64>();
    uncapped.chain(capped.into_iter().map(|(v, weight)| (v, scale * weight))).collect()
}

impl Senders {
    pub fn new(interferers: &Interferers, with_loads: bool) -> Result<Self> {
        let (stage, links) = (&interferers.stage, link_nodes(interferers.reach));
        let case = |link: f64, load, weight, cell_size| {
            let ln_shortfall =
                (link / interferers.reach).max(1.0).ln() / interferers.kernel.delta();
            Case { weight, tagged: Tagged { link, cell_size }, ln_shortfall, load }
        };
        let by_link = links.iter().map(|&(link, weight)| case(link, 1.0, weight, 1.0)).collect();
        let mut by_link_and_load = Vec::new();
        if with_loads {
            let mean = if stage.number == 1 { siblings(stage) } else { siblings_of_relay(stage)? };
            let law = sibling_law(mean);
            for (others, weight) in law.rule(CountRule::Coarse)? {
                // Bayes' rule shares each load's weight among the links.
                let ln_joint =
                    |&(v, w): &(f64, f64)| w.ln() + sibling_law_given_link(mean, v).ln_pmf(others);
                let ln_joints: Vec<f64> = links.iter().map(ln_joint).collect();
                let ln_total = ln_sum(&ln_joints);
                let shares = ln_joints.iter().map(|ln_joint| (ln_joint - ln_total).exp());
                let cases = links.iter().zip(shares).filter(|pair| pair.1 > 1e-7);
                // The mean area of a cell, given its load, by the gamma–Poisson conjugacy.
                let size = (law.shape + others) / (law.shape + mean);
                by_link_and_load.extend(
                    cases.map(|(link, share)| case(link.0, 1.0 + others, weight * share, size)),
                );
            }
        }
        Ok(Self { by_link, by_link_and_load })
    }
}

/// ln Σ eˣ.
fn ln_sum(logs: &[f64]) -> f64 {
    let top = logs.iter().copied().fold(f64::MIN, f64::max);
    top + logs.iter().map(|x| (x - top).exp()).sum::<f64>().ln()
}

/// One stage in one mode.
pub struct Hop<'a> {
    pub senders: &'a Senders,
    pub own: &'a Interferers,
    /// The other stages that are on the air.
    pub others: Vec<&'a Interferers>,
    pub noise: f64,
}

impl Hop<'_> {
    fn ln_theta(&self, ln_threshold: f64, case: &Case) -> f64 {
        (ln_threshold + case.ln_shortfall).min(HOPELESS / self.own.kernel.delta())
    }

    /// −ln P(success) for one tagged link: its own stage, the others and the noise add up.
    fn exponent(&self, ln_threshold: f64, case: &Case, relayed: bool) -> Result<f64> {
        let (kernel, ln_theta) = (&self.own.kernel, self.ln_theta(ln_threshold, case));
        let mut exponent = self.own.own_exponent(ln_theta, case.tagged)?;
        if !self.others.is_empty() {
            let anywhere = kernel.anywhere(ln_theta);
            let heard = |other: &&Interferers| {
                other.foreign_exponent(anywhere, self.own, case.tagged, relayed)
            };
            exponent += self.others.iter().map(heard).sum::<f64>();
        }
        if self.noise > 0.0 {
            exponent += (ln_theta + self.noise.ln()).min(HOPELESS).exp();
        }
        Ok(exponent)
    }

    /// ln of the mean chance of success, with its digits kept at both ends.
    fn ln_mean(
        &self,
        cases: &[Case],
        relayed: bool,
        ln_threshold: impl Fn(&Case) -> f64,
    ) -> Result<f64> {
        let exponents = cases.iter().map(|case| self.exponent(ln_threshold(case), case, relayed));
        let exponents = exponents.collect::<Result<Vec<f64>>>()?;
        let pairs = || cases.iter().map(|case| case.weight).zip(&exponents);
        let total: f64 = cases.iter().map(|case| case.weight).sum();
        let outage =
            pairs().map(|(weight, exponent)| -weight * (-exponent).exp_m1()).sum::<f64>() / total;
        if outage < 0.999 {
            return Ok((-outage).ln_1p());
        }
        let ln_terms: Vec<f64> = pairs().map(|(weight, exponent)| weight.ln() - exponent).collect();
        Ok(ln_sum(&ln_terms) - total.ln())
    }

    /// ln P(SINR > `threshold`).
    pub fn ln_sir_coverage(&self, threshold: f64, relayed: bool) -> Result<f64> {
        self.ln_mean(&self.senders.by_link, relayed, |_| threshold.ln())
    }

    /// The share by which the payloads that survive this hop have more siblings on the next.
    pub fn survivors_excess(&self, threshold: f64) -> Result<f64> {
        let is_next = |other: &&&Interferers| other.stage.number == self.own.stage.number + 1;
        let Some(next) = self.others.iter().find(is_next) else { return Ok(0.0) };
        let (mut survivors, mut heard) = (f64::MIN_POSITIVE, 0.0);
        for case in &self.senders.by_link {
            let weight = case.weight * (-self.exponent(threshold.ln(), case, true)?).exp();
            let anywhere = self.own.kernel.anywhere(self.ln_theta(threshold.ln(), case));
            survivors += weight;
            heard += weight * next.foreign_exponent(anywhere, self.own, case.tagged, true);
        }
        Ok(next.survivors_excess(heard / survivors))
    }

    /// ln P(log₂(1 + SINR) / load > `bits_per_hz`).
    pub fn ln_rate_coverage(&self, bits_per_hz: f64) -> Result<f64> {
        self.ln_mean(&self.senders.by_link_and_load, true, |case| {
            ln_exp_m1(case.load * bits_per_hz * LN_2)
        })
    }
}
