//! Claims of Section IV-C, on how the stages' energies move with γ and K.

use std::f64::consts::PI;

use anyhow::{Context, Result};
use m2m_multi_stage::{energy_upper_bound, optimal_fraction, stage_energy};
use m2m_numerics::{exponential_integral, linear_grid, scan_minima, significant};
use m2m_results::{Label, Quantity};
use m2m_single_stage::pa_power;
use m2m_system_model::{Key, Scenario};

use super::grid::on_grid;
use super::{Check, Evidence, Finding, SIGMAS, Verdict, finding};
use crate::study::scenario;

pub const CHECKS: &[Check] = &[
    (
        "Section IV-C",
        "The amplifier power of each stage, printed with the upper incomplete gamma function.",
        "single-stage.md#amplifier-power",
        printed_gamma,
    ),
    (
        "Proposition 1",
        "The closed forms of the stages' energies follow from Table II.",
        "multi-stage.md#energy-of-each-stage",
        closed_forms,
    ),
    (
        "Proposition 2",
        "Later stages before the last cost more, and the last costs less as K grows.",
        "multi-stage.md#how-the-stages-compare",
        stage_order,
    ),
    (
        "Remark 2",
        "Each stage before the last costs less as γ grows.",
        "multi-stage.md#how-the-stages-compare",
        falls_with_fraction,
    ),
    (
        "Remark 2",
        "The γ up to which the last stage's waiting grows falls with K.",
        "multi-stage.md#how-the-stages-compare",
        turning_point,
    ),
    (
        "Remark 2",
        "The last stage's waiting sets the trend of the total energy, read as: with two stages, above the best γ.",
        "multi-stage.md#the-best-fraction",
        last_stage_trend,
    ),
    (
        "Proposition 3 and Section VII",
        "If nothing is lost and the last stage's energy grows with γ, the best γ falls as K grows.",
        "multi-stage.md#the-best-fraction",
        best_fraction,
    ),
];

fn printed_gamma(evidence: &Evidence) -> Result<Finding> {
    let scenario = &evidence.capped.scenario;
    let (stage, control) = (scenario.stage(1), scenario.power_control());
    let (reach, half) = (control.reach(&stage), control.path_loss_exponent / 2.0);
    let upper_gamma = reach.powf(half + 1.0) * exponential_integral(-half, reach)?;
    let radiated = control.power_at_1km_mw * upper_gamma / (PI * stage.receiver_density).powf(half)
        + control.max_power_mw * (-reach).exp();
    let (printed, mended) = (
        stage.mean_load() * radiated / scenario.transceiver().pa_efficiency,
        pa_power(scenario, &stage)?,
    );
    let (mean, error) = evidence.capped.estimate(Label::of(Quantity::PaPower).stage(1))?;
    let agrees = |formula: f64| (formula - mean).abs() < SIGMAS * error;
    let text = format!(
        "With a 10 mW cap it gives {printed:.0} mW as printed and {mended:.1} mW with the lower function; the simulation gives {mean:.1} ± {error:.1}."
    );
    finding(Verdict::of_misprint(agrees(printed), agrees(mended)), printed, text)
}

fn costs(scenario: &Scenario) -> Result<Vec<f64>> {
    scenario.stages().map(|stage| Ok(stage_energy(scenario, &stage)?)).collect()
}

fn closed_forms(_: &Evidence) -> Result<Finding> {
    on_grid(|scenario| {
        let (radio, fraction, stages) =
            (scenario.transceiver(), scenario.aggregator_fraction(), scenario.stage_count() as i32);
        let (devices, leaves) =
            (scenario.device_density(), 1.0 - (1..stages).map(|k| fraction.powi(k)).sum::<f64>());
        let agrees = |(k, cost): (i32, f64)| {
            let load = match k {
                1 => leaves / fraction,
                _ if k < stages => 1.0 / fraction,
                _ => devices * fraction.powi(stages - 1) / scenario.base_station_density(),
            };
            let amplifier = pa_power(scenario, &scenario.stage(k as usize))? / load;
            let printed = devices
                * leaves
                * (radio.circuits_mw()
                    + amplifier
                    + (1.0 + 4.5 / 3.5 * load) * radio.oscillator_mw);
            anyhow::Ok((printed / cost - 1.0).abs() < 1e-9)
        };
        (1..).zip(costs(scenario)?).try_fold(true, |all, stage| Ok(all && agrees(stage)?))
    })
}

fn stage_order(_: &Evidence) -> Result<Finding> {
    on_grid(|scenario| {
        let (ours, longer) = (
            costs(scenario)?,
            costs(&scenario.with(Key::Stages, scenario.stage_count() as f64 + 1.0)?)?,
        );
        Ok(ours[..ours.len() - 1].is_sorted_by(|a, b| *a <= b * (1.0 + 1e-12))
            && longer.last() < ours.last())
    })
}

fn falls_with_fraction(_: &Evidence) -> Result<Finding> {
    on_grid(|scenario| {
        let denser =
            costs(&scenario.with(Key::AggregatorFraction, scenario.aggregator_fraction() + 0.01)?)?;
        Ok(costs(scenario)?.iter().zip(&denser).rev().skip(1).all(|(before, after)| after < before))
    })
}

fn turning_point(_: &Evidence) -> Result<Finding> {
    let peak = |stages: &f64| {
        let waiting = |fraction| {
            let network = scenario(&[(Key::Stages, *stages), (Key::AggregatorFraction, fraction)])?;
            anyhow::Ok(-network.tier_density(0) * network.stage(network.stage_count()).mean_load())
        };
        Ok(scan_minima(waiting, &linear_grid(0.1, 0.5, 41))?.first().context("no peak")?.at)
    };
    let peaks = [3.0, 4.0, 6.0, 10.0].iter().map(peak).collect::<Result<Vec<f64>>>()?;
    let text = format!(
        "It is {:.3}, {:.3}, {:.3} and {:.3} for K = 3, 4, 6 and 10.",
        peaks[0], peaks[1], peaks[2], peaks[3]
    );
    finding(Verdict::of(peaks.is_sorted_by(|a, b| a >= b)), significant(peaks[3], 4), text)
}

fn last_stage_trend(_: &Evidence) -> Result<Finding> {
    let rising =
        |fraction| costs(&scenario(&[(Key::Stages, 2.0), (Key::AggregatorFraction, fraction)])?);
    let (before, after) = (rising(0.1)?, rising(0.3)?);
    let (first, last) = (after[0] - before[0], after[1] - before[1]);
    let text = format!(
        "With K = 2, from γ = 0.1 to 0.3, the last stage's energy rises by {:.1} times what the first one's falls. Below the best γ the first stage leads.",
        -last / first
    );
    finding(Verdict::of(first + last > 0.0), -last / first, text)
}

fn best_fraction(_: &Evidence) -> Result<Finding> {
    let interior = |stages: &f64| {
        let optimum = optimal_fraction(
            &scenario(&[(Key::OscillatorMw, 50.0), (Key::Stages, *stages)])?,
            energy_upper_bound,
        )?;
        Ok(optimum.interior.context("no interior minimum")?.at)
    };
    let best = [2.0, 3.0, 4.0].iter().map(interior).collect::<Result<Vec<f64>>>()?;
    let text = format!(
        "At P_LO = 50 mW the interior minima are at {:.3}, {:.3} and {:.3} for K = 2, 3 and 4.",
        best[0], best[1], best[2]
    );
    finding(Verdict::of(best.is_sorted_by(|a, b| a >= b)), significant(best[2], 4), text)
}
