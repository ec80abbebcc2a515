//! Claims of Section VII on how the rate figures were made, and what they show.

use std::f64::consts::PI;

use anyhow::{Context, Result};
use m2m_coverage::uncapped_coverage;
use m2m_design::Model;
use m2m_numerics::log_grid;
use m2m_rate::load_pmf;
use m2m_single_stage::mean_transmit_power;
use m2m_system_model::Mode::Sequential;
use m2m_system_model::{Key, Stage};

use super::{Check, Evidence, Finding, Verdict, finding};
use crate::study::{Curve, balanced, scenario};

pub const CHECKS: &[Check] = &[
    (
        "Section VII",
        "At a mean load of 9, the load sum may stop at 20.",
        "rate.md#rate-coverage",
        truncation,
    ),
    ("Section VII", "A 5 km square stands for the whole plane.", "simulation.md#no-edges", window),
    (
        "Section VII",
        "A higher power cap improves rate coverage below 10 kbit/s.",
        "rate.md#a-power-cap",
        higher_cap,
    ),
    (
        "Section VII",
        "Rate coverage falls as hops are added.",
        "rate.md#rate-coverage",
        falls_with_stages,
    ),
    (
        "Section VII",
        "The gap between formula and simulation comes from the two assumptions of independence.",
        "rate.md#rate-coverage",
        source_of_gap,
    ),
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
    let text = format!(
        "That keeps {:.1}% of the probability. With Table III's base stations and K = 2, the last stage keeps {:.1}%.",
        100.0 * light,
        100.0 * heavy
    );
    finding(Verdict::of_gap(1.0 - light, 1e-9), light, text)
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
        "A base station at the centre of 25 km² misses {:.0}% of its mean interference at α = 4, and {:.0}% at α = 3.",
        100.0 * steep,
        100.0 * gentle
    );
    finding(Verdict::of_gap(steep, 1e-9), steep, text)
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
        anyhow::Ok(Curve::Rate.predict(Model::Paper, &network, &[Sequential], &rates)?.concat())
    };
    let gains: Vec<f64> =
        curve(2000.0)?.iter().zip(curve(100.0)?).map(|(high, low)| high.y - low.y).collect();
    let least = gains.iter().copied().fold(0.0, f64::min);
    let last_gain = rates[gains.iter().rposition(|&gain| gain > 0.0).unwrap_or(0)] / 1e3;
    let text = format!(
        "With 0.1 receivers per km² (assumed), a cap 20 times higher helps up to {last_gain:.1} kbit/s, and then costs up to {:.3}.",
        -least
    );
    finding(Verdict::of_gap(least, 1e-9), least, text)
}

fn falls_with_stages(_: &Evidence) -> Result<Finding> {
    let coverage = |stages| {
        Ok(Curve::Rate.simulate(&balanced(stages, 0.1)?, &[Sequential], &[1e3], 20)?[0][0].y)
    };
    let values = (1..=3).map(coverage).collect::<Result<Vec<f64>>>()?;
    let text = format!(
        "With λ_BS = λγ^K, at 1 kbit/s, it is {:.2}, {:.2} and {:.2} for K = 1, 2 and 3. With fixed base stations it can rise, as the loads fall.",
        values[0], values[1], values[2]
    );
    finding(Verdict::of(values.is_sorted_by(|a, b| a > b)), values[2], text)
}

fn source_of_gap(_: &Evidence) -> Result<Finding> {
    let (network, rate) = (balanced(1, 0.1)?, 1e4);
    let (stage, simulated) =
        (network.stage(1), Curve::Rate.simulate(&network, &[Sequential], &[rate], 400)?[0][0].y);
    let term = |load: u64| {
        load_pmf(&stage, load)
            * uncapped_coverage(
                &network,
                (load as f64 * rate / network.bandwidth_hz()).exp2() - 1.0,
            )
    };
    let (printed, biased): (f64, f64) = (
        (0..400).map(term).sum(),
        (1..400).map(|load| term(load) * load as f64 / stage.mean_load()).sum(),
    );
    let text = format!(
        "With one stage at 10 kbit/s, the formula gives {printed:.3} and the simulation {simulated:.3}. Taking the load as a sender sees it, and nothing else, gives {biased:.3}."
    );
    finding(
        Verdict::of((biased - simulated).abs() > (printed - simulated).abs() / 2.0),
        biased - simulated,
        text,
    )
}
