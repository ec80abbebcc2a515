//! The integral of one interferer's effect over the places where it may be.

use std::f64::consts::PI;

use m2m_system_model::Scenario;

/// The series below have ratio at most 1/2, so this many terms reach rounding error.
const TERMS: usize = 60;

/// The integrals of 1 / (1 + t^(α/2) / x) over t, which the PGFL leaves in every Laplace transform.
///
/// `t` is an interferer's squared distance from the victim over that from its own receiver, and
/// `x` the threshold. Functions take ln x, so that no threshold overflows. They switch series at
/// x = 1; the relative error is about 1e-15 α.
#[derive(Clone, Debug)]
pub struct Kernel {
    delta: f64,
    whole_plane: f64,
    outside_series: [f64; TERMS],
    inside_series: [f64; TERMS],
}

/// The coefficients of ₂F₁(1, 1; c; w).
fn coefficients(c: f64) -> [f64; TERMS] {
    let mut series = [1.0; TERMS];
    for n in 1..TERMS {
        series[n] = series[n - 1] * n as f64 / (c + n as f64 - 1.0);
    }
    series
}

fn sum_series(series: &[f64; TERMS], w: f64) -> f64 {
    let (mut sum, mut power) = (0.0, 1.0);
    for coefficient in series {
        sum += coefficient * power;
        power *= w;
        if power < 1e-17 {
            break;
        }
    }
    sum
}

impl Kernel {
    /// The kernel for a scenario's path-loss exponent.
    pub fn new(scenario: &Scenario) -> Self {
        let delta = 2.0 / scenario.path_loss_exponent();
        Self {
            delta,
            whole_plane: PI * delta / (PI * delta.min(1.0 - delta)).sin(),
            outside_series: coefficients(2.0 - delta),
            inside_series: coefficients(1.0 + delta),
        }
    }

    /// δ = 2/α.
    pub fn delta(&self) -> f64 {
        self.delta
    }

    /// H₀, the integral over t > 0: x^δ πδ / sin(πδ), the paper's B_α(x) + 2x C_α(x) / (α − 2).
    pub fn anywhere(&self, ln_x: f64) -> f64 {
        self.whole_plane * (self.delta * ln_x).exp()
    }

    /// H, the integral over t > 1: the paper's 2x C_α(x) / (α − 2).
    pub fn outside(&self, ln_x: f64) -> f64 {
        let small = (-ln_x.abs()).exp();
        let w = small / (1.0 + small);
        if ln_x <= 0.0 {
            self.delta / (1.0 - self.delta) * w * sum_series(&self.outside_series, w)
        } else {
            self.anywhere(ln_x) - (1.0 - w) * sum_series(&self.inside_series, w)
        }
    }
}
