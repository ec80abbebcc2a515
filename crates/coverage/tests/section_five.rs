//! Section V against its defining integrals and published values.

use std::f64::consts::PI;

use m2m_coverage::*;
use m2m_numerics::integrate;
use m2m_system_model::{Key, Scenario, Stage};
use statrs::function::beta::beta_reg;

fn scenario(alpha: f64, cap: f64) -> Scenario {
    let changes = [(Key::Stages, 1.0), (Key::PathLossExponent, alpha), (Key::MaxPowerMw, cap)];
    Scenario::default().with_all(&changes).unwrap()
}

fn quad(f: impl Fn(f64) -> f64, from: f64, to: f64) -> f64 {
    integrate(|x| Ok(f(x)), from, to, 1e-9).unwrap()
}

#[test]
fn kernel_matches_the_incomplete_beta_and_its_integral() {
    for alpha in [2.01, 2.7, 4.0, 9.0] {
        let (kernel, delta) = (Kernel::new(&scenario(alpha, 1.0)), 2.0 / alpha);
        for x in [1e-6, 0.3, 0.999, 1.0, 1.001, 50.0_f64] {
            let share = kernel.outside(x.ln()) / kernel.anywhere(x.ln());
            assert!((share / beta_reg(1.0 - delta, delta, x / (1.0 + x)) - 1.0).abs() < 1e-10);
            let inside = quad(|t| 1.0 / (1.0 + t.powf(alpha / 2.0) / x), 0.0, 1.0);
            assert!((kernel.anywhere(x.ln()) - kernel.outside(x.ln()) - inside).abs() < 1e-9);
        }
    }
}

/// Andrews, Baccelli and Ganti (2011): the downlink shares the kernel.
#[test]
fn kernel_gives_the_published_downlink_values() {
    let kernel = Kernel::new(&Scenario::default());
    let downlink = |threshold: f64| 1.0 / (1.0 + kernel.outside(threshold.ln()));
    assert!((downlink(1.0) - 4.0 / (4.0 + PI)).abs() < 1e-14);
    assert!((quad(|nats| downlink(nats.exp_m1()), 0.0, 60.0) - 1.49).abs() < 0.005);
}

#[test]
fn laplace_transform_matches_the_integral_over_the_plane() {
    let scenario = scenario(4.0, 10.0);
    let control = scenario.power_control();
    let field = StageField::new(&scenario, &scenario.stage(1));
    for theta in [0.1, 3.0] {
        let s = theta / control.power_at_1km_mw;
        let one_link = |r: f64| {
            let harm = |d: f64| 1.0 / (1.0 + d.powi(4) / (s * control.transmit_mw(r)));
            let plane = quad(|y| 2.0 * PI * (2.0 * y).exp() * harm(y.exp()), r.ln(), 15.0);
            plane * 2.0 * PI * r * (-PI * r * r).exp()
        };
        let knee = control.critical_distance_km();
        let exponent = quad(one_link, 0.0, knee) + quad(one_link, knee, 4.0);
        assert!((field.laplace_transform(theta).unwrap() - (-exponent).exp()).abs() < 1e-8);
    }
}

#[test]
fn uncapped_coverage_is_the_arctangent_formula() {
    for threshold in [0.01, 1.0, 30.0_f64] {
        let exact = (-threshold.sqrt() * threshold.sqrt().atan()).exp();
        assert!((uncapped_coverage(&Scenario::default(), threshold) / exact - 1.0).abs() < 1e-13);
    }
}

#[test]
fn upper_bound_is_the_first_stage_count_to_miss_the_target() {
    for (coverage, outage) in [(0.99, 0.1), (0.9, 0.5), (0.5, 0.1_f64)] {
        let first = (1..).find(|&k| f64::powi(coverage, k) <= 1.0 - outage).unwrap();
        assert_eq!(stage_upper_bound(coverage, outage), f64::from(first));
    }
}

#[test]
fn lower_bounds_follow_the_mean_link() {
    let stage = Stage::alone(40.0, 4.0).unwrap();
    let total = quad(|r| 2.0 * PI * 40.0 * r * r * (-4.0 * PI * r * r).exp(), 0.0, 3.0);
    assert!((mean_connection_length(&stage) - total).abs() < 1e-9);
    // E[1/N; N > 0] is the integral of (G(z) − G(0)) / z.
    let pgf = |z| stage.load().generating_function(z);
    let inverse = quad(|z| (pgf(z) - pgf(0.0)) / z, 0.0, 1.0) / (1.0 - pgf(0.0));
    assert!((mean_inverse_load(&stage).unwrap() - inverse).abs() < 1e-9);
    assert_eq!(jensen_stage_bound(&stage, 0.06), 5.0);
    let link = total / (1.0 - pgf(0.0)) * inverse;
    assert_eq!(stage_lower_bound(&stage, 1e-4), Ok((link / 1e-4).ceil()));
}

#[test]
fn jensen_bounds_lemma_four_at_every_load_and_is_tight_for_lone_senders() {
    let bounds = |load| {
        let stage = Stage::alone(load, 1.0).unwrap();
        (jensen_stage_bound(&stage, 0.003), stage_lower_bound(&stage, 0.003).unwrap())
    };
    for load in [0.01, 0.3, 1.0, 1.2, 9.0, 1e4] {
        assert!(bounds(load).0 <= bounds(load).1, "{load}");
    }
    assert_eq!(bounds(1e-4), (167.0, 167.0));
}
