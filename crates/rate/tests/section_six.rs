//! Section VI against term-by-term sums and closed forms.

use m2m_numerics::integrate;
use m2m_rate::{Network, load_pmf};
use m2m_system_model::{Key, Mode, Scenario, Stage};

#[test]
fn pmf_has_the_stated_moments_and_generating_function() {
    let stage = Stage::alone(9.0, 1.0).unwrap();
    let mean =
        |f: &dyn Fn(f64) -> f64| (0..400).map(|n| load_pmf(&stage, n) * f(n as f64)).sum::<f64>();
    let law = stage.load();
    assert!((mean(&|n| n) - law.mean()).abs() < 1e-10);
    assert!((mean(&|n| n * n) - law.second_moment()).abs() < 1e-9);
    assert!((mean(&|n| 0.7f64.powf(n)) - law.generating_function(0.7)).abs() < 1e-12);
    let busy = mean(&|n| n.min(1.0));
    assert!((busy - law.busy_probability()).abs() < 1e-12);
    assert!((mean(&|n| n) / busy - law.mean_when_busy()).abs() < 1e-9);
    assert!((mean(&|n| n * n) / busy - law.second_moment_when_busy()).abs() < 1e-9);
}

#[test]
fn parallel_modes_match_their_uncapped_closed_forms() {
    let threshold = 0.01_f64;
    let own = threshold.sqrt() * threshold.sqrt().atan();
    let foreign = threshold.sqrt() * std::f64::consts::FRAC_PI_2;
    for stages in 1..=16_u32 {
        let network = Network::new(&Scenario::default().with(Key::Stages, stages.into()).unwrap());
        for (mode, active) in [(Mode::FullDuplex, stages), (Mode::HalfDuplex, stages.div_ceil(2))] {
            let exact = (-f64::from(active) * (own + f64::from(active - 1) * foreign)).exp();
            let found = network.schedule(mode).unwrap().sir_coverage(threshold).unwrap();
            assert!((found / exact - 1.0).abs() < 1e-11, "{mode} {stages}");
        }
    }
}

#[test]
fn rate_coverage_matches_the_sum_taken_term_by_term() {
    for (load, cap, rate) in [(0.01, 5.0, 1e5), (60.0, 5.0, 2e3), (1e3, f64::INFINITY, 150.0)] {
        let changes = [(Key::Stages, 1.0), (Key::DevicesPerKm2, load), (Key::MaxPowerMw, cap)];
        let scenario = Scenario::default().with_all(&changes).unwrap();
        let network = Network::new(&scenario);
        let schedule = network.schedule(Mode::FullDuplex).unwrap();
        let term = |n: u64| {
            let threshold = (n as f64 * rate / 1e5).exp2() - 1.0;
            load_pmf(&scenario.stage(1), n) * schedule.sir_coverage(threshold).unwrap()
        };
        let sum = load_pmf(&scenario.stage(1), 0)
            + (1..(20.0 + 15.0 * load) as u64).map(term).sum::<f64>();
        assert!((schedule.rate_coverage(rate).unwrap() - sum).abs() < 1e-9, "{load}");
    }
}

#[test]
fn duration_matches_the_printed_integral() {
    let scenario = Scenario::default().with(Key::MaxPowerMw, 1.0).unwrap();
    let (network, direct) = (Network::new(&scenario), Network::new(&scenario.direct()));
    for &mode in Mode::ALL {
        let (schedule, direct) = (network.schedule(mode).unwrap(), direct.schedule(mode).unwrap());
        let outage = |t: f64| Ok(1.0 - schedule.rate_coverage(1.0 / t)?);
        let printed = 300.0 * integrate(outage, 0.0, 0.01, 1e-8).unwrap();
        assert!((schedule.duration(100.0).unwrap() / printed - 1.0).abs() < 1e-7);
        assert_eq!(direct.delay(&direct, 100.0), Ok(0.0));
    }
}
