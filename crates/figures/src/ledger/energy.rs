//! Claims of Sections III and IV.

use std::f64::consts::PI;

use anyhow::{Context, Result};
use m2m_coverage::StageField;
use m2m_multi_stage::{
    energy_upper_bound, energy_with_outage, last_stage_fraction, optimal_fraction,
    relative_airtime, stage_energy,
};
use m2m_numerics::{exponential_integral, linear_grid, scan_minima};
use m2m_results::{Label, Quantity};
use m2m_single_stage::{best_aggregator_density, mean_load_within, pa_power};
use m2m_system_model::{Key, Scenario};

use super::{Check, Evidence, Finding, SIGMAS, Verdict, against, finding};
use crate::geometry::{correlation, gathered, load_moments, loads, measure};
use crate::study::{balanced, scenario, value};

pub const CHECKS: &[Check] = &[
    (
        "Theorem 1",
        "The mean amplifier power of a cell, under a cap.",
        "single-stage.md#amplifier-power",
        |evidence| evidence.capped.compare(Label::of(Quantity::PaPower).stage(1)),
    ),
    ("Corollary 1", "The same without a cap.", "single-stage.md#amplifier-power", |evidence| {
        evidence.default.compare(Label::of(Quantity::PaPower).stage(3))
    }),
    (
        "Section III",
        "The mean load within a distance of the receiver.",
        "single-stage.md#mean-load",
        load_within,
    ),
    (
        "Lemma 1",
        "The mean received power of a cell.",
        "single-stage.md#received-power",
        |evidence| evidence.capped.compare(Label::of(Quantity::ReceivedPower).stage(1)),
    ),
    (
        "Definitions 1 and 2",
        "The energy of a cell and of an area, by the gamma law of cell sizes.",
        "single-stage.md#energy-of-a-cell",
        cell_energy,
    ),
    (
        "Section III",
        "One stage alone has a best aggregator density, below half the devices.",
        "single-stage.md#the-best-density",
        best_density,
    ),
    (
        "Section IV-A",
        "The loads of consecutive stages are positively associated.",
        "multi-stage.md#how-much-a-relay-carries",
        association,
    ),
    (
        "Section IV-A",
        "A relay's traffic is the product of the mean loads below it.",
        "multi-stage.md#how-much-a-relay-carries",
        traffic,
    ),
    (
        "Section IV-A",
        "Counting the leaves' payloads gives the energy of the network.",
        "multi-stage.md#where-it-breaks",
        leaves_only,
    ),
    (
        "Section IV-A",
        "The energy with nothing lost bounds the energy with outage from above.",
        "multi-stage.md#energy-with-outage",
        upper_bound,
    ),
    (
        "Section IV-A",
        "For γ below 0.3, the correlation of consecutive loads is weaker than 0.4.",
        "multi-stage.md#how-much-a-relay-carries",
        weak_correlation,
    ),
    (
        "Remark 1",
        "The share of receivers in the last stage.",
        "multi-stage.md#energy-of-each-stage",
        last_stage,
    ),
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
        "The last stage's waiting sets the trend of the total energy, read as: once it is crowded.",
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

fn load_within(evidence: &Evidence) -> Result<Finding> {
    let near = |lengths: &[f64]| lengths.iter().filter(|&&length| length < 0.03).count() as f64;
    let measured =
        evidence.ratio(|network| [near(&network.lengths_km[0]), network.tiers[1].len() as f64]);
    against(
        mean_load_within(&evidence.light.scenario.stage(1), 0.03),
        measured,
        "Within 30 m, at 300 receivers per km²",
    )
}

fn cell_energy(_: &Evidence) -> Result<Finding> {
    let direct = Scenario::default().direct();
    let excess = energy_upper_bound(&direct)? / m2m_refined::energy_density(&direct)? - 1.0;
    let evidence = format!(
        "For direct transmission it is {:.2}% above the value with the exact second moment of a cell's area.",
        100.0 * excess
    );
    finding(Verdict::of_gap(excess, 1e-6), excess, evidence)
}

fn best_density(_: &Evidence) -> Result<Finding> {
    let best = best_aggregator_density(&Scenario::default())?;
    let evidence = format!(
        "The least energy is at {:.0} aggregators per 1000 devices, where the range ends at 500.",
        best.at
    );
    finding(Verdict::of(!best.at_edge), best.at, evidence)
}

fn association(evidence: &Evidence) -> Result<Finding> {
    let (value, error) = correlation(&Vec::from_iter(
        evidence.networks.iter().map(|network| load_moments(network, 1)),
    ));
    let text = format!(
        "At γ = 0.3, an aggregator's load and its parent's have a correlation of {value:.3} ± {error:.3}. The paper does not say which pairs it means."
    );
    finding(Verdict::of(value > -SIGMAS * error), value, text.replace(" -", " −"))
}

fn traffic(evidence: &Evidence) -> Result<Finding> {
    let measured = evidence.ratio(|network| {
        let below = loads(network, 1);
        let carried = gathered(network, 2, |sender| below[sender]);
        [carried.iter().sum(), carried.len() as f64]
    });
    let scenario = &evidence.light.scenario;
    against(
        relative_airtime(scenario, &scenario.stage(3)),
        measured,
        "For leaves' payloads at a second-tier relay, with γ = 0.3",
    )
}

fn upper_bound(_: &Evidence) -> Result<Finding> {
    on_grid(|scenario| {
        let coverage = |stage: &_| StageField::new(scenario, stage).coverage(0.1);
        let coverages =
            scenario.stages().map(|stage| coverage(&stage)).collect::<Result<Vec<_>, _>>()?;
        Ok(energy_with_outage(scenario, |stage| coverages[stage.number - 1])?
            <= energy_upper_bound(scenario)?)
    })
}

fn weak_correlation(_: &Evidence) -> Result<Finding> {
    let at = |&fraction: &f64| {
        let network = balanced(3, fraction)?;
        let moments = measure(&network, 10.0, 10, |network| {
            [1, 2].map(|stage| load_moments(&network, stage))
        })?;
        Ok([0, 1].map(|pair| {
            correlation(&Vec::from_iter(moments.iter().map(|network| network[pair]))).0.abs()
        }))
    };
    let strongest = [0.1, 0.2, 0.29]
        .iter()
        .map(at)
        .collect::<Result<Vec<_>>>()?
        .concat()
        .into_iter()
        .fold(0.0, f64::max);
    finding(
        Verdict::of(strongest < 0.4),
        strongest,
        format!("Its size is at most {strongest:.2}, with K = 3 and γ = 0.1, 0.2 and 0.29."),
    )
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

fn leaves_only(evidence: &Evidence) -> Result<Finding> {
    let (run, label) = (&evidence.light, Label::of(Quantity::EnergyDensity));
    let (bound, (spent, error)) = (value(&run.paper, label)?, run.estimate(label)?);
    let text = format!(
        "It leaves out the aggregators' own payloads: with K = 3 and γ = 0.3 it is {:.0}% below the simulated energy.",
        100.0 * (1.0 - bound / spent)
    );
    finding(Verdict::of(bound > spent - SIGMAS * error), bound / spent, text)
}

fn last_stage(evidence: &Evidence) -> Result<Finding> {
    let measured = evidence.ratio(|network| {
        [network.tiers[3].len(), network.tiers[2].len() + network.tiers[3].len()]
            .map(|count| count as f64)
    });
    against(
        last_stage_fraction(&evidence.light.scenario),
        measured,
        "With K = 3, γ = 0.3 and λ_BS = 27",
    )
}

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

/// Scenarios for K from 2 to 8 and γ from 0.02 to 0.48, with and without a cap.
fn grid() -> Result<Vec<Scenario>> {
    let mut scenarios = Vec::new();
    for (stages, cap) in (2..=8).flat_map(|stages| [(stages, f64::INFINITY), (stages, 1.0)]) {
        for fraction in linear_grid(0.02, 0.48, 24) {
            scenarios.push(scenario(&[
                (Key::Stages, stages.into()),
                (Key::MaxPowerMw, cap),
                (Key::AggregatorFraction, fraction),
            ])?);
        }
    }
    Ok(scenarios)
}

fn costs(scenario: &Scenario) -> Result<Vec<f64>> {
    scenario.stages().map(|stage| Ok(stage_energy(scenario, &stage)?)).collect()
}

/// Judges a statement by the number of scenarios of the grid that break it.
fn on_grid(holds: impl Fn(&Scenario) -> Result<bool>) -> Result<Finding> {
    let outcomes = grid()?.iter().map(holds).collect::<Result<Vec<_>>>()?;
    let broken = outcomes.iter().filter(|holds| !**holds).count();
    let text = format!(
        "{broken} of {} scenarios break it, over K from 2 to 8 and γ from 0.02 to 0.48, capped and not.",
        outcomes.len()
    );
    finding(Verdict::of(broken == 0), broken as f64, text)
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
    finding(
        Verdict::of(peaks.is_sorted_by(|a, b| a >= b)),
        crate::product::significant(peaks[3], 4),
        text,
    )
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
    finding(
        Verdict::of(best.is_sorted_by(|a, b| a >= b)),
        crate::product::significant(best[2], 4),
        text,
    )
}
