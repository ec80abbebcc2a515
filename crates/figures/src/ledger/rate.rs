//! Claims of Section VI.

use anyhow::{Context, Result};
use m2m_coverage::{Kernel, StageField};
use m2m_rate::{Network, load_pmf};
use m2m_refined::{Constants, coverage_with};
use m2m_results::Quantity::{Duration, EnergyDensityWithOutage, RateCoverage, SirCoverage};
use m2m_results::{Label, Thresholds};
use m2m_system_model::Mode::{FullDuplex, HalfDuplex, Sequential};
use m2m_system_model::{CELL_AREA_SHAPE, COVERING_AREA, Key, Scenario};

use super::evidence::{RATES, SIR_DB};
use super::{Check, Evidence, Finding, SIGMAS, Verdict, finding};
use crate::geometry::loads;
use crate::study::{scenario, value};

pub const CHECKS: &[Check] = &[
    ("Lemma 6", "The load is negative binomial.", "rate.md#the-law-of-the-load", load_law),
    (
        "Section VI",
        "Interferers have the density p_th λ_u.",
        "rate.md#the-law-of-the-load",
        talker_density,
    ),
    (
        "Section VI",
        "Rate coverage is a mean over the load of a typical receiver.",
        "rate.md#rate-coverage",
        empty_cells,
    ),
    (
        "Section VI-A",
        "The rate coverage of the sequential mode.",
        "rate.md#rate-coverage",
        |evidence| evidence.default.compare_paper(Label::of(RateCoverage).mode(Sequential), &RATES),
    ),
    (
        "Remark 3",
        "The stages' rates may be taken as independent. The refined model, which does so too, stands in for it.",
        "refined.md#accuracy",
        independent_rates,
    ),
    (
        "Lemma 7",
        "The interference from a stage's own talkers and from the other stages.",
        "rate.md#interference-from-other-stages",
        |evidence| {
            evidence.light.compare_paper(Label::of(SirCoverage).mode(FullDuplex).stage(1), &SIR_DB)
        },
    ),
    (
        "Corollary 4",
        "Without a cap, the other stages' interference does not depend on p_th.",
        "rate.md#interference-from-other-stages",
        missing_factor,
    ),
    ("Lemma 8", "The SIR coverage of the full-duplex mode.", "rate.md#full-duplex", |evidence| {
        evidence.default.compare_paper(Label::of(SirCoverage).mode(FullDuplex), &SIR_DB)
    }),
    ("Lemma 9", "The rate coverage of the full-duplex mode.", "rate.md#full-duplex", |evidence| {
        evidence.default.compare_paper(Label::of(RateCoverage).mode(FullDuplex), &RATES)
    }),
    (
        "Remark 4",
        "The sequential and full-duplex modes differ in both rate coverage and energy.",
        "rate.md#energy-against-outage",
        modes_differ,
    ),
    (
        "Lemma 10",
        "In half duplex a stage hears K/2 − 1 others.",
        "rate.md#half-duplex",
        other_stages,
    ),
    (
        "Lemma 10",
        "Half-duplex coverage is the product over the odd stages.",
        "rate.md#half-duplex",
        |evidence| {
            evidence.two_stages.compare_paper(Label::of(SirCoverage).mode(HalfDuplex), &SIR_DB)
        },
    ),
    (
        "Section VI-D",
        "The printed integral is the mean duration of a payload that meets the rate, read in the sequential mode.",
        "rate.md#duration-and-delay",
        |evidence| evidence.default.compare(Label::of(Duration).mode(Sequential).at(100.0)),
    ),
];

fn load_law(evidence: &Evidence) -> Result<Finding> {
    let stage = evidence.light.scenario.stage(1);
    let gap = |load: u64| {
        let (share, error) = evidence.ratio(|network| {
            let cells = loads(network, 1);
            [cells.iter().filter(|&&n| n == load as f64).count() as f64, cells.len() as f64]
        });
        ((load_pmf(&stage, load) - share).abs(), error)
    };
    let (gap, error) = (0..10).map(gap).max_by(|a, b| a.0.total_cmp(&b.0)).context("no loads")?;
    let excess = (1.0 + 1.0 / CELL_AREA_SHAPE) / COVERING_AREA - 1.0;
    let text = format!(
        "At a mean load of 2, its probabilities are within {gap:.4} of the simulated ones, whose standard error is {error:.4}. Its mean of N(N − 1) is {:.1}% above the exact one.",
        100.0 * excess
    );
    finding(Verdict::of_gap(gap, error).max(Verdict::of_gap(excess, 1e-6)), gap, text)
}

fn talker_density(evidence: &Evidence) -> Result<Finding> {
    let stage = evidence.light.scenario.stage(2);
    let (share, _) = evidence.ratio(|network| {
        [loads(network, 2).iter().filter(|&&load| load > 0.0).count(), network.tiers[2].len()]
            .map(|count| count as f64)
    });
    let (talkers, busy) = (share * stage.receiver_density, stage.load().busy_probability());
    let [printed, mended] =
        [stage.sender_density, stage.receiver_density].map(|density| busy * density);
    let agrees = |density: f64| (density / talkers - 1.0).abs() < 0.01;
    let text = format!(
        "One sender talks in each busy cell. A simulated stage has {talkers:.1} talkers per km²; p_th λ_u is {printed:.1} and p_th λ_a is {mended:.1}."
    );
    finding(Verdict::of_misprint(agrees(printed), agrees(mended)), talkers, text)
}

fn empty_cells(_: &Evidence) -> Result<Finding> {
    let network = Network::new(&scenario(&[(Key::Stages, 1.0), (Key::DevicesPerKm2, 2.0)])?);
    let floor = network.schedule(Sequential)?.rate_coverage(1e9)?;
    let text = format!(
        "Empty cells count as successes: at a mean load of 2 it gives a coverage of {floor:.3} at 1 Gbit/s, on a 100 kHz channel."
    );
    finding(Verdict::of_gap(floor, 1e-9), floor, text)
}

fn independent_rates(evidence: &Evidence) -> Result<Finding> {
    let run = &evidence.light;
    let refined =
        coverage_with(&run.scenario, &Thresholds::new(&[], &RATES)?, &Constants::default())?;
    run.compare_curve(Label::of(RateCoverage).mode(Sequential), &RATES, |label| {
        value(&refined, label)
    })
}

fn missing_factor(evidence: &Evidence) -> Result<Finding> {
    let scenario = &evidence.light.scenario;
    let (stage, exponent) = (scenario.stage(1), Kernel::new(scenario).anywhere(0.0));
    let busy = stage.load().busy_probability();
    let [printed, derived] = [StageField::new(scenario, &stage).foreign_weight(busy)?, busy]
        .map(|weight| (-weight * exponent).exp());
    let text = format!(
        "Appendix E's steps leave a factor p_th in the exponent. For one other stage with a load of 2, at 0 dB, they give {derived:.3} and the corollary {printed:.3}."
    );
    finding(Verdict::of_gap(printed - derived, 1e-9), printed - derived, text)
}

fn modes_differ(evidence: &Evidence) -> Result<Finding> {
    let lead = |label: Label| {
        let [(a, a_error), (b, b_error)] = [
            evidence.default.estimate(label.mode(Sequential))?,
            evidence.default.estimate(label.mode(FullDuplex))?,
        ];
        anyhow::Ok((a / b, (a - b).abs() > SIGMAS * a_error.hypot(b_error)))
    };
    let (rate, energy) = (
        lead(Label::of(RateCoverage).at(100.0))?,
        lead(Label::of(EnergyDensityWithOutage).at(-10.0))?,
    );
    let text = format!(
        "At the defaults, sequential has {:.1} times the rate coverage at 100 bit/s, and {:.1} times the energy with outage at −10 dB.",
        rate.0, energy.0
    );
    finding(Verdict::of(rate.1 && energy.1), rate.0, text)
}

fn other_stages(_: &Evidence) -> Result<Finding> {
    let (kernel, ln_threshold) = (Kernel::new(&Scenario::default()), 0.01_f64.ln());
    let [printed, mended] = [0.5, 0.5_f64.ceil()].map(|active| {
        (-kernel.outside(ln_threshold) - (active - 1.0) * kernel.anywhere(ln_threshold)).exp()
    });
    let text = format!(
        "At K = 1 and −20 dB it gives a probability of {printed:.3}. With K/2 rounded up it gives {mended:.3}."
    );
    finding(Verdict::of_misprint(printed <= 1.0, mended <= 1.0), printed, text)
}
