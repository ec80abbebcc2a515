//! Claims of Section VII on how the rate figures were made, and what they show.

use std::f64::consts::PI;

use anyhow::{Context, Result};
use m2m_numerics::log_grid;
use m2m_rate::{Network, load_pmf};
use m2m_results::Label;
use m2m_results::Quantity::{RateCoverage, SirCoverage};
use m2m_single_stage::mean_transmit_power;
use m2m_system_model::Mode::Sequential;
use m2m_system_model::{Key, Scenario, Stage};

use crate::evidence::estimate;
use crate::finding::SIGMAS;
use crate::sample::scenario;
use crate::{Check, Evidence, Finding, Verdict};

pub const CHECKS: &[Check] = &[
    Check {
        source: "Section VII",
        statement: "At a mean load of 9, the load sum may stop at 20.",
        page: "rate.md#rate-coverage",
        judge: truncation,
    },
    Check {
        source: "Section VII",
        statement: "A 5 km square is large enough to simulate up to three stages.",
        page: "simulation.md#no-edges",
        judge: window,
    },
    Check {
        source: "Section VII",
        statement: "A higher power cap improves rate coverage below 10 kbit/s.",
        page: "rate.md#a-power-cap",
        judge: higher_cap,
    },
    Check {
        source: "Section VII",
        statement: "Rate coverage falls as hops are added.",
        page: "rate.md#rate-coverage",
        judge: falls_with_stages,
    },
    Check {
        source: "Section VII",
        statement: "The gap between formula and simulation comes from taking the stages, and the interferers' powers, as independent.",
        page: "rate.md#rate-coverage",
        judge: source_of_gap,
    },
];

fn truncation(_: &Evidence) -> Result<Finding> {
    let kept = |load| {
        anyhow::Ok(
            (0..=20)
                .map(|n| Some(load_pmf(&Stage::alone(load, 1.0)?, n)))
                .sum::<Option<f64>>()
                .context("no such stage")?,
        )
    };
    let (light, heavy) = (kept(9.0)?, kept(100.0)?);
    let text = format!("That keeps {:.1}% of the probability.", 100.0 * light);
    Ok(Finding::new(Verdict::of_gap(1.0 - light, 1e-9), 1.0 - light, text).scope(format!(
        "With K = 2 and Table III's base stations, the last stage has a load of 100 and keeps {:.1}%. So we read the rate figures as having λ_BS = λγ^K.",
        100.0 * heavy
    )))
}

fn window(_: &Evidence) -> Result<Finding> {
    let missed = |alpha: f64| {
        let network = scenario(&[(Key::Stages, 1.0), (Key::PathLossExponent, alpha)])?;
        let relative_power =
            mean_transmit_power(&network, &network.stage(1))? / network.get(Key::PowerAt1KmMw);
        anyhow::Ok(
            PI * network.base_station_density()
                * relative_power
                * (25.0 / PI).powf(1.0 - alpha / 2.0),
        )
    };
    let (steep, gentle) = (missed(4.0)?, missed(3.0)?);
    let text = format!(
        "A base station at the centre of 25 km² misses {:.0}% of its mean interference at the paper's α = 4.",
        100.0 * steep
    );
    Ok(Finding::new(Verdict::of_gap(steep, 1e-9), steep, text)
        .scope(format!("At α = 3 it misses {:.0}%.", 100.0 * gentle)))
}

fn rate_coverage(scenario: &Scenario, rates: &[f64]) -> Result<Vec<f64>> {
    let network = Network::new(scenario);
    let schedule = network.schedule(Sequential)?;
    rates.iter().map(|&rate| Ok(schedule.rate_coverage(rate)?)).collect()
}

fn higher_cap(_: &Evidence) -> Result<Finding> {
    let rates = log_grid(100.0, 9e3, 40);
    let curve = |cap| {
        let network = scenario(&[
            (Key::Stages, 1.0),
            (Key::DevicesPerKm2, 0.9),
            (Key::BaseStationsPerKm2, 0.1),
            (Key::MaxPowerMw, cap),
        ])?;
        rate_coverage(&network, &rates)
    };
    let gains: Vec<f64> =
        curve(2000.0)?.iter().zip(curve(100.0)?).map(|(high, low)| high - low).collect();
    let least = gains.iter().copied().fold(0.0, f64::min);
    let last_gain = rates[gains.iter().rposition(|&gain| gain > 0.0).unwrap_or(0)] / 1e3;
    let text = format!(
        "With 0.1 receivers per km², a cap 20 times higher helps up to {last_gain:.0} kbit/s, and from there to 9 kbit/s it costs up to {:.2} in coverage.",
        -least
    );
    Ok(Finding::new(Verdict::of_gap(least, 1e-9), least, text).scope(
        "The density of receivers is assumed, since the paper gives none for this figure. The rate at which the curves cross depends on it, and on the load.",
    ))
}

fn falls_with_stages(evidence: &Evidence) -> Result<Finding> {
    let label = Label::of(RateCoverage).mode(Sequential).at(1e3);
    let runs = [&evidence.one_stage, &evidence.two_stages, &evidence.three_stages];
    let values = runs.iter().map(|run| Ok(estimate(&run.per_aggregator, label)?.mean));
    let values = values.collect::<Result<Vec<f64>>>()?;
    let text = format!(
        "With γ = 0.1, at 1 kbit/s, the simulation gives {:.2}, {:.2} and {:.2} per aggregator for K = 1, 2 and 3.",
        values[0], values[1], values[2]
    );
    let run = &evidence.three_stages;
    Ok(Finding::new(Verdict::of(values.is_sorted_by(|a, b| a > b)), values[2], text).scope(format!(
        "That is at equal loads. With one base station per km² throughout, added hops lighten the loads, and the formula gives {:.3} for K = 1 and {:.2} for K = 3.",
        rate_coverage(&run.scenario.direct(), &[1e3])?[0],
        run.formula(label)?
    )))
}

/// With one stage, only the assumptions about interferers are left. They show alone in the SIR
/// coverage, so a wider gap in the rate coverage would need another cause.
fn source_of_gap(evidence: &Evidence) -> Result<Finding> {
    let run = &evidence.one_stage;
    let rate = run.aggregator_gap(Sequential)?;
    let sir = run.gap(Label::of(SirCoverage).mode(Sequential))?;
    let text = format!(
        "With one stage, counted per aggregator, the rate formula is {rate}. The assumptions about interferers put the SIR coverage off by up to {:.3}.",
        sir.size()
    );
    let noise = rate.simulated.std_error.hypot(sir.simulated.std_error);
    let explained = rate.size() <= sir.size() + SIGMAS * noise;
    let device = run.estimate(Label::of(RateCoverage).mode(Sequential).at(1e4))?;
    Ok(Finding::new(Verdict::of(explained), rate.size(), text).scope(format!(
        "This shows that no other cause is needed, not how the gap divides. Counted per device there is another, the fuller cell: the simulation then gives {device} at 10 kbit/s."
    )))
}
