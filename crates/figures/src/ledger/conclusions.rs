//! Claims of Section VII, the introduction and the conclusions.

use std::f64::consts::PI;

use anyhow::{Context, Result};
use m2m_coverage::uncapped_coverage;
use m2m_design::Model;
use m2m_multi_stage::{energy_upper_bound, optimal_fraction};
use m2m_numerics::log_grid;
use m2m_rate::load_pmf;
use m2m_refined::energy_density;
use m2m_results::Label;
use m2m_results::Quantity::{
    Delay, EnergyDensityWithOutage, EnergyPerDeliveredBit, RateCoverage, SirCoverage,
};
use m2m_single_stage::mean_transmit_power;
use m2m_system_model::Mode::{self, FullDuplex, HalfDuplex, Sequential};
use m2m_system_model::{Key, Scenario, Stage};

use super::evidence::{RATES, Run, SIR_DB};
use super::{Check, Evidence, Finding, SIGMAS, Verdict, finding};
use crate::product::significant;
use crate::study::{Curve, balanced, scenario};

pub const CHECKS: &[Check] = &[
    (
        "Section I",
        "Some share of aggregators minimises the energy.",
        "design.md#how-many-aggregators",
        has_optimum,
    ),
    (
        "Section I",
        "Several hops help devices whose range is limited, read as: more of their payloads arrive.",
        "design.md#when-aggregation-pays",
        limited_range,
    ),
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
        "Full duplex gives no more rate coverage than the sequential mode.",
        "rate.md#full-duplex",
        |evidence| {
            never_below(
                &evidence.two_stages,
                Label::of(RateCoverage),
                &RATES,
                [Sequential, FullDuplex],
                "With K = 2",
            )
        },
    ),
    (
        "Section VII",
        "Half duplex gives more coverage than full duplex.",
        "rate.md#half-duplex",
        |evidence| {
            never_below(
                &evidence.default,
                Label::of(SirCoverage),
                &SIR_DB,
                [HalfDuplex, FullDuplex],
                "At the defaults",
            )
        },
    ),
    (
        "Section VII",
        "Full duplex is energy efficient, read as: per delivered bit.",
        "rate.md#energy-against-outage",
        efficiency,
    ),
    (
        "Section VII",
        "With a share γ² of aggregators, half duplex takes about twice the energy of full duplex.",
        "rate.md#energy-against-outage",
        twice_the_energy,
    ),
    (
        "Section VII",
        "Full duplex has a longer delay than the sequential mode.",
        "rate.md#duration-and-delay",
        delays,
    ),
    (
        "Section VIII",
        "Coverage sets the trend of the energy that is spent.",
        "rate.md#energy-against-outage",
        follows_coverage,
    ),
    (
        "Sections VII and VIII",
        "The sequential mode is to be preferred, for its energy and its coverage.",
        "design.md#which-mode",
        preferred,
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

fn has_optimum(_: &Evidence) -> Result<Finding> {
    let best = optimal_fraction(&Scenario::default(), energy_density)?.least;
    let text = format!(
        "With every payload charged, at the defaults, the least energy is at γ = {:.3}.",
        best.at
    );
    finding(Verdict::of(!best.at_edge), significant(best.at, 4), text)
}

fn limited_range(_: &Evidence) -> Result<Finding> {
    let weak = scenario(&[(Key::MaxPowerMw, 1.0), (Key::SnrDb, 0.0)])?;
    let arriving = |network: &Scenario| {
        anyhow::Ok(Curve::Sir.simulate(network, &[Sequential], &[-10.0], 40)?[0][0].y)
    };
    let (relayed, direct) = (arriving(&weak)?, arriving(&weak.direct())?);
    let text = format!(
        "The last hop is as long as a direct link. With a 1 mW cap and an SNR of 0 dB, the simulated coverage at −10 dB is {relayed:.2} over three hops and {direct:.2} over one."
    );
    finding(Verdict::of(relayed > direct), relayed - direct, text)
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

/// Judges whether the first mode is at least as good as the second, at every threshold.
fn never_below(
    run: &Run,
    label: Label,
    thresholds: &[f64],
    [first, second]: [Mode; 2],
    setting: &str,
) -> Result<Finding> {
    let (mut holds, mut largest) = (true, 0.0_f64);
    for &at in thresholds {
        let ((a, a_error), (b, b_error)) =
            (run.estimate(label.mode(first).at(at))?, run.estimate(label.mode(second).at(at))?);
        (holds, largest) = (holds && a - b > -SIGMAS * a_error.hypot(b_error), largest.max(a - b));
    }
    let behind = if holds { "at none" } else { "at some" };
    let text = format!(
        "{setting}, {first} leads by up to {largest:.2} in simulation, and is measurably behind {behind} of {} thresholds.",
        thresholds.len()
    );
    finding(Verdict::of(holds), largest, text)
}

/// One simulated row in the first mode, over the same in the second.
fn ratio(run: &Run, label: Label, [first, second]: [Mode; 2]) -> Result<f64> {
    Ok(run.estimate(label.mode(first))?.0 / run.estimate(label.mode(second))?.0)
}

fn efficiency(evidence: &Evidence) -> Result<Finding> {
    let at = |quantity| {
        ratio(&evidence.default, Label::of(quantity).at(-10.0), [FullDuplex, Sequential])
    };
    let (spent, per_bit) = (at(EnergyDensityWithOutage)?, at(EnergyPerDeliveredBit)?);
    let text = format!(
        "By the paper's own measure it is: at the defaults and −10 dB it spends {spent:.2} times what the sequential mode does, but {per_bit:.1} times as much per delivered bit."
    );
    finding(Verdict::of(per_bit <= 1.0), per_bit, text)
}

fn twice_the_energy(evidence: &Evidence) -> Result<Finding> {
    let at = |&db: &f64| {
        ratio(
            &evidence.two_stages,
            Label::of(EnergyDensityWithOutage).at(db),
            [HalfDuplex, FullDuplex],
        )
    };
    let most = SIR_DB.iter().map(at).collect::<Result<Vec<_>>>()?.into_iter().fold(0.0, f64::max);
    let network = &evidence.two_stages.scenario;
    let factor = energy_upper_bound(&network.with(Key::AggregatorFraction, 0.01)?)?
        / energy_upper_bound(network)?;
    let text = format!(
        "When nothing is lost the factor is {factor:.2}, in any mode. On one and the same network, half duplex takes at most {most:.2} times as much."
    );
    finding(Verdict::of_gap(factor / 2.0 - 1.0, 1e-9), factor, text)
}

fn delays(evidence: &Evidence) -> Result<Finding> {
    let at = |mode| evidence.default.estimate(Label::of(Delay).mode(mode).at(100.0));
    let ((full, full_error), (sequential, error)) = (at(FullDuplex)?, at(Sequential)?);
    let text = format!(
        "At the defaults and 100 bit/s the simulated delays are {full:.3} s and {sequential:.3} s. Both are negative: a direct link waits for a thousand others."
    );
    finding(
        Verdict::of(full - sequential > SIGMAS * full_error.hypot(error)),
        full - sequential,
        text.replace(" -", " −"),
    )
}

fn follows_coverage(evidence: &Evidence) -> Result<Finding> {
    let curve = |mode| {
        SIR_DB
            .iter()
            .map(|&db| {
                Ok(evidence
                    .default
                    .estimate(Label::of(EnergyDensityWithOutage).mode(mode).at(db))?
                    .0)
            })
            .collect::<Result<Vec<f64>>>()
    };
    let (sequential, full) = (curve(Sequential)?, curve(FullDuplex)?);
    let fall = sequential[0] / sequential[SIR_DB.len() - 1];
    let text = format!(
        "As the threshold rises from −30 to 10 dB, the simulated energy falls {fall:.1}-fold, because lost payloads cost nothing further."
    );
    finding(
        Verdict::of([sequential, full].iter().all(|curve| curve.is_sorted_by(|a, b| a >= b))),
        fall,
        text,
    )
}

fn preferred(evidence: &Evidence) -> Result<Finding> {
    let mut best = true;
    for (db, other) in SIR_DB[..5].iter().flat_map(|&db| [(db, FullDuplex), (db, HalfDuplex)]) {
        let at =
            |quantity| ratio(&evidence.default, Label::of(quantity).at(db), [Sequential, other]);
        best &= at(SirCoverage)? > 1.0 && at(EnergyPerDeliveredBit)? < 1.0;
    }
    let saving = 1.0
        - ratio(
            &evidence.default,
            Label::of(EnergyPerDeliveredBit).at(-10.0),
            [Sequential, HalfDuplex],
        )?;
    let text = format!(
        "Judged on SIR coverage and energy per delivered bit, from −30 to 0 dB. At −10 dB it needs {:.0}% less per bit than half duplex.",
        100.0 * saving
    );
    finding(Verdict::of(best), saving, text)
}
