//! The rate coverage as the book writes it, against the library's form in log space.

use m2m_rate::{Network, load_pmf};
use m2m_system_model::{Mode, Scenario, Stage};

/// Enough terms for mean loads near 10.
const LARGEST_LOAD: u64 = 200;

/// Corollary 2 at α = 4.
fn sir_coverage(threshold: f64) -> f64 {
    (-threshold.sqrt() * threshold.sqrt().atan()).exp()
}

/// P(R > ρ) in the sequential mode, without a cap.
fn rate_coverage(scenario: &Scenario, rho: f64) -> f64 {
    let (phases, bandwidth) = (scenario.stage_count() as f64, scenario.bandwidth_hz());
    let threshold = |n: u64| (phases * n as f64 * rho / bandwidth).exp2() - 1.0;
    let hop = |stage: Stage| -> f64 {
        (0..=LARGEST_LOAD).map(|n| load_pmf(&stage, n) * sir_coverage(threshold(n))).sum()
    };
    scenario.stages().map(hop).product()
}

#[test]
fn rate_coverage_matches_its_plain_form() {
    let scenario = Scenario::default();
    let network = Network::new(&scenario);
    let schedule = network.schedule(Mode::Sequential).unwrap();
    for rho in [10.0, 1e3, 1e4] {
        let plain = rate_coverage(&scenario, rho);
        assert!((schedule.rate_coverage(rho).unwrap() - plain).abs() < 1e-7, "{rho}");
    }
}
