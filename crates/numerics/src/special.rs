//! The incomplete gamma functions, where `statrs` does not reach.

use statrs::function::gamma::{checked_gamma_lr, ln_gamma};

use crate::{NotConverged, Result, integrate};

/// ln γ(a, x), the lower incomplete gamma function, for a > 0 and x in \[0, ∞\].
///
/// Below x = a + 1 it sums the power series, which keeps its digits however small the result is.
/// Relative error in γ: about 1e-13.
pub fn ln_lower_gamma(a: f64, x: f64) -> Result<f64> {
    let failure = NotConverged("the incomplete gamma function");
    if x == f64::INFINITY {
        return Ok(ln_gamma(a));
    }
    if x >= a + 1.0 {
        return Ok(ln_gamma(a) + checked_gamma_lr(a, x).map_err(|_| failure)?.ln());
    }
    let (mut term, mut sum) = (1.0 / a, 0.0);
    for n in 1..100_000 {
        sum += term;
        term *= x / (a + f64::from(n));
        if term < 1e-17 * sum {
            return Ok(a * x.ln() - x + sum.ln());
        }
    }
    Err(failure)
}

/// E_p(x) = ∫₁^∞ e^(−xt) t^(−p) dt = x^(p−1) Γ(1 − p, x), for p ≥ −2 and x > 0.
///
/// This is the upper incomplete gamma function at orders that are negative or whole, by quadrature
/// in ln t. Relative error: about 1e-12.
pub fn exponential_integral(p: f64, x: f64) -> Result<f64> {
    if x > 745.0 {
        return Ok(0.0);
    }
    // Past either point the integrand has fallen by e^−45.
    let end = (45.0 / x).ln_1p().min(45.0 / (p - 1.0).max(0.0));
    let integrand = |y: f64| Ok(((1.0 - p) * y - x * y.exp_m1()).exp());
    Ok((-x).exp() * integrate(integrand, 0.0, end, 1e-11)?)
}

/// ln(eˣ − 1) for x > 0, without overflow.
pub fn ln_exp_m1(x: f64) -> f64 {
    if x > 40.0 { x } else { x.exp_m1().ln() }
}

#[cfg(test)]
mod tests {
    use statrs::function::exponential::integral;
    use statrs::function::gamma::gamma_ui;

    use super::*;

    #[test]
    fn lower_gamma_matches_its_closed_form_across_the_switch() {
        for x in [0.5, 2.999, 3.0, 3.001, 40.0_f64] {
            let exact = 1.0 - (-x).exp() * (1.0 + x);
            assert!((ln_lower_gamma(2.0, x).unwrap() - exact.ln()).abs() < 1e-13, "{x}");
        }
        assert!((ln_lower_gamma(2.0, 1e-100).unwrap() - 5e-201_f64.ln()).abs() < 1e-12);
        assert_eq!(ln_lower_gamma(2.0, 0.0), Ok(f64::NEG_INFINITY));
    }

    #[test]
    fn exponential_integral_matches_statrs_where_that_is_defined() {
        for x in [1e-9, 0.1, 1.0, 30.0_f64] {
            for n in 1..5 {
                let ratio = exponential_integral(n as f64, x).unwrap() / integral(x, n).unwrap();
                assert!((ratio - 1.0).abs() < 1e-9, "{n} {x}");
            }
            let ratio = exponential_integral(0.25, x).unwrap() / (gamma_ui(0.75, x) / x.powf(0.75));
            assert!((ratio - 1.0).abs() < 1e-10, "{x}");
        }
    }
}
