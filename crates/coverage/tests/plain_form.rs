//! Lemma 2 as the book writes it, against the library's form in log space.

use m2m_coverage::StageField;
use m2m_numerics::integrate;
use m2m_system_model::{Key, Scenario};

/// The integral of `f` from `u` to where e^−v is negligible.
fn integral_from(u: f64, f: impl Fn(f64) -> f64) -> f64 {
    integrate(|v| Ok(f(v)), u, u + 40.0, 1e-10).unwrap()
}

/// H(θ) at α = 4.
fn kernel(theta: f64) -> f64 {
    theta.sqrt() * theta.sqrt().atan()
}

/// Λ(θ) at α = 4, for the reach `u`.
fn exponent(theta: f64, u: f64) -> f64 {
    let uncapped = (1.0 - (1.0 + u) * (-u).exp()) * kernel(theta);
    let capped = integral_from(u, |v| v * (-v).exp() * kernel(theta * (u / v).powi(2)));
    uncapped + capped
}

/// Lemma 2 at α = 4, for the reach `u`.
fn coverage(threshold: f64, u: f64) -> f64 {
    let laplace = |theta| (-exponent(theta, u)).exp();
    let uncapped = (1.0 - (-u).exp()) * laplace(threshold);
    let capped = integral_from(u, |v| (-v).exp() * laplace(threshold * (v / u).powi(2)));
    uncapped + capped
}

#[test]
fn coverage_matches_its_plain_form() {
    for cap in [0.1, 10.0, 300.0] {
        let changes = [(Key::Stages, 1.0), (Key::MaxPowerMw, cap)];
        let scenario = Scenario::default().with_all(&changes).unwrap();
        let stage = scenario.stage(1);
        let field = StageField::new(&scenario, &stage);
        for threshold in [0.01, 1.0, 10.0] {
            let plain = coverage(threshold, scenario.power_control().reach(&stage));
            assert!((field.coverage(threshold).unwrap() - plain).abs() < 1e-7, "{cap} {threshold}");
        }
    }
}
