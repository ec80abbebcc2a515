//! Claims of Sections VII and VIII that compare the modes.

use anyhow::Result;
use m2m_multi_stage::{energy_upper_bound, optimal_fraction};
use m2m_refined::energy_density;
use m2m_results::Label;
use m2m_results::Quantity::{
    self, Delay, EnergyDensityWithOutage, EnergyPerDeliveredBit, RateCoverage, SirCoverage,
};
use m2m_system_model::Key;
use m2m_system_model::Mode::{self, FullDuplex, HalfDuplex, Sequential};

use super::evidence::{RATES, Run, SIR_DB};
use super::{Check, Evidence, Finding, SIGMAS, Verdict, finding};

pub const CHECKS: &[Check] = &[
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
        "Full duplex is energy efficient, by the paper's measure of energy density.",
        "rate.md#energy-against-outage",
        spends_less,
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
        "Readjusting the share of aggregators lowers that energy.",
        "rate.md#energy-against-outage",
        readjusting,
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
];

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

fn full_duplex_over_sequential(evidence: &Evidence, quantity: Quantity) -> Result<f64> {
    ratio(&evidence.default, Label::of(quantity).at(-10.0), [FullDuplex, Sequential])
}

fn spends_less(evidence: &Evidence) -> Result<Finding> {
    let spent = full_duplex_over_sequential(evidence, EnergyDensityWithOutage)?;
    let text = format!(
        "At the defaults and −10 dB it spends {spent:.2} times what the sequential mode does. As the paper notes, that is because less gets through."
    );
    finding(Verdict::of(spent < 1.0), spent, text)
}

fn efficiency(evidence: &Evidence) -> Result<Finding> {
    let per_bit = full_duplex_over_sequential(evidence, EnergyPerDeliveredBit)?;
    let text = format!(
        "This measure is ours, not the paper's. In the same setting, full duplex spends {per_bit:.1} times as much on each bit that arrives."
    );
    finding(Verdict::of(per_bit <= 1.0), per_bit, text)
}

fn readjusting(evidence: &Evidence) -> Result<Finding> {
    let sparse = evidence.two_stages.scenario.with(Key::AggregatorFraction, 0.01)?;
    let best = optimal_fraction(&sparse, energy_density)?.least;
    let saving = 1.0 - best.value / energy_density(&sparse)?;
    let text = format!(
        "With K = 2 and every payload charged, going from 0.01 to the best share, {:.2}, saves {:.0}%.",
        best.at,
        100.0 * saving
    );
    finding(Verdict::of(saving > 0.0), saving, text)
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
    let rate =
        |other| ratio(&evidence.default, Label::of(RateCoverage).at(1e3), [Sequential, other]);
    let lead = rate(FullDuplex)?.min(rate(HalfDuplex)?);
    let text = format!(
        "At the defaults it leads in SIR coverage and energy per delivered bit from −30 to 0 dB. Rate is where its smaller share of the time counts, and at 1 kbit/s it still has {lead:.1} times the coverage of the next mode."
    );
    finding(Verdict::of(best && lead > 1.0), lead, text)
}
