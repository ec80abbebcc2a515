//! Claims of Section V.

use std::f64::consts::PI;

use anyhow::{Context, Result};
use m2m_coverage::{
    StageField, jensen_stage_bound, stage_lower_bound, stage_upper_bound, uncapped_coverage,
};
use m2m_numerics::{exponential_integral, linear_grid, ln_lower_gamma, log_grid, significant};
use m2m_results::{Label, Quantity};
use m2m_simulation::Network;
use m2m_system_model::{Key, Mode, Scenario, Stage};

use super::evidence::SIR_DB;
use super::{Check, Evidence, Finding, Verdict, finding};
use crate::geometry::{gathered, loads, measure, ratio};
use crate::study::{balanced, scenario};

pub const CHECKS: &[Check] = &[
    (
        "Assumption 1",
        "An interferer's link has the Rayleigh law of a typical sender's.",
        "refined.md#one-talker-per-cell",
        talker_link,
    ),
    (
        "Lemma 2",
        "The SIR coverage of one stage, under a cap.",
        "coverage.md#coverage-of-one-stage",
        |evidence| evidence.capped.compare_paper(sequential().stage(1), &SIR_DB),
    ),
    ("Corollary 2", "The same without a cap.", "coverage.md#coverage-of-one-stage", |evidence| {
        evidence.default.compare_paper(sequential().stage(1), &SIR_DB)
    }),
    (
        "Corollary 3",
        "A lower bound on Lemma 2, printed with Γ(2 − 2/α, ·).",
        "coverage.md#a-lower-bound",
        lower_bound,
    ),
    (
        "Assumption 2",
        "The stages succeed independently.",
        "coverage.md#how-many-stages-at-most",
        independence,
    ),
    (
        "Lemma 3",
        "No more than K_U stages can meet an outage target.",
        "coverage.md#how-many-stages-at-most",
        most_stages,
    ),
    (
        "Lemma 4",
        "At least K_L stages are needed, with K_L proportional to the mean of 1/N.",
        "coverage.md#how-many-stages-at-least",
        fewest_stages,
    ),
    (
        "Lemma 5",
        "One over the mean load gives a bound below K_L, read over busy cells so that K_L is finite.",
        "coverage.md#how-many-stages-at-least",
        jensen,
    ),
    ("Lemma 5", "K_L is at most K_U.", "coverage.md#how-many-stages-at-least", bounds_in_order),
    (
        "Section VI",
        "Sequential SIR coverage does not depend on the density of devices.",
        "refined.md#one-talker-per-cell",
        ignores_density,
    ),
];

fn bounds_in_order(_: &Evidence) -> Result<Finding> {
    let direct = Scenario::default().direct();
    let (lower, upper) = (
        stage_lower_bound(&direct.stage(1), 0.2)?,
        stage_upper_bound(uncapped_coverage(&direct, 1.0), 0.1),
    );
    let text = format!(
        "It needs a network that can meet both targets. A range of 0.2 km gives K_L = {lower}, while ε = 0.1 and T = 1 give K_U = {upper}."
    );
    finding(Verdict::of(lower <= upper), lower - upper, text)
}

fn ignores_density(evidence: &Evidence) -> Result<Finding> {
    let label = sequential().stage(1).at(0.0);
    let ((light, error), (heavy, _)) =
        (evidence.light.estimate(label)?, evidence.default.estimate(label)?);
    let text = format!(
        "Empty cells are silent: at 0 dB, a stage's simulated coverage is {light:.3} at a load of 2 and {heavy:.3} at a load of 9."
    );
    finding(Verdict::of_gap(light - heavy, error), light - heavy, text)
}

fn sequential() -> Label {
    Label::of(Quantity::SirCoverage).mode(Mode::Sequential)
}

/// Judged at a heavy load, where talkers differ most from senders.
fn talker_link(_: &Evidence) -> Result<Finding> {
    let crowded = balanced(1, 0.01)?;
    let density = crowded.base_station_density();
    let networks = measure(&crowded, 4.0, 60, |network| network)?;
    let over_talkers = |of: &dyn Fn(f64) -> f64| {
        let sums = |network: &Network| {
            let of_sender =
                |sender: usize| of(PI * density * network.lengths_km[0][sender].powi(2));
            let cells = gathered(network, 1, of_sender).into_iter().zip(loads(network, 1));
            let busy = cells.filter(|&(_, load)| load > 0.0);
            busy.fold([0.0; 2], |[total, cells], (sum, load)| [total + sum / load, cells + 1.0])
        };
        ratio(&Vec::from_iter(networks.iter().map(sums)))
    };
    let gap_at = |link: f64| {
        let (longer, error) = over_talkers(&|v| f64::from(v > link));
        (((-link).exp() - longer).abs(), error)
    };
    let gaps = linear_grid(0.25, 2.0, 8).into_iter().map(gap_at);
    let (gap, error) = gaps.max_by(|a, b| a.0.total_cmp(&b.0)).context("no lengths")?;
    let text = format!(
        "At a load of 100 its probabilities are off by up to {gap:.3} ± {error:.3}. The mean of πλr² is {:.2}, where the law gives 1.",
        over_talkers(&|v| v).0
    );
    finding(Verdict::of_gap(gap, error), gap, text)
}

fn lower_bound(_: &Evidence) -> Result<Finding> {
    let network = scenario(&[(Key::Stages, 1.0), (Key::MaxPowerMw, 0.1)])?;
    let field = StageField::new(&network, &network.stage(1));
    let (reach, delta) = (network.power_control().reach(&network.stage(1)), field.kernel().delta());
    let upper_gamma = reach.powf(2.0 - delta) * exponential_integral(delta - 1.0, reach)?;
    let (slope, weight) = (
        delta / (1.0 - delta) * reach.powf(1.0 / delta) * upper_gamma,
        ln_lower_gamma(2.0, reach)?.exp(),
    );
    let printed = field.coverage_under(0.1, |ln_theta| {
        Ok(weight * field.kernel().outside(ln_theta) + slope * ln_theta.exp())
    })?;
    let (mended, exact) = (field.coverage_lower_bound(0.1)?, field.coverage(0.1)?);
    let text = format!(
        "With a 0.1 mW cap at −10 dB, coverage is {exact:.4}; the bound is {printed:.4} as printed, and {mended:.4} with Γ(2 − α/2, ·)."
    );
    finding(Verdict::of_misprint(printed <= exact, mended <= exact), printed, text)
}

fn independence(evidence: &Evidence) -> Result<Finding> {
    let run = &evidence.light;
    run.compare_curve(sequential(), &SIR_DB, |label| {
        (1..=3).map(|stage| Ok(run.estimate(label.stage(stage))?.0)).product()
    })
}

fn most_stages(_: &Evidence) -> Result<Finding> {
    let coverage = uncapped_coverage(&Scenario::default(), 0.1);
    let bounds =
        |&outage: &f64| coverage.powf(stage_upper_bound(coverage, outage) + 1.0) <= 1.0 - outage;
    let (bound, holds) =
        (stage_upper_bound(coverage, 0.1), linear_grid(0.01, 0.99, 99).iter().all(bounds));
    let reached = coverage.powf(bound);
    let text = format!(
        "It rounds up, so K_U stages themselves miss the target: ε = 0.1 and T = 0.1 give K_U = {bound}, with a coverage of {reached:.3}."
    );
    finding(Verdict::of(holds), reached, text)
}

fn fewest_stages(_: &Evidence) -> Result<Finding> {
    let stage = Stage::alone(9.0, 1.0).context("no such stage")?;
    // A range this short leaves nothing to the rounding.
    let excess = stage_lower_bound(&stage, 1e-6)? / jensen_stage_bound(&stage, 1e-6) - 1.0;
    let text = format!(
        "As printed the mean of 1/N is infinite, since a cell can be empty. Over busy cells, at a load of 9, the lemma overstates the mean link by {:.0}%.",
        100.0 * excess
    );
    finding(Verdict::of_gap(excess, 1e-6), significant(excess, 4), text)
}

fn jensen(_: &Evidence) -> Result<Finding> {
    let breaks = |&load: &f64| {
        let stage = Stage::alone(load, 1.0).context("no such stage")?;
        Ok(f64::from(jensen_stage_bound(&stage, 0.003) > stage_lower_bound(&stage, 0.003)?))
    };
    let loads = log_grid(0.01, 1e4, 61);
    let broken = loads.iter().map(breaks).sum::<Result<f64>>()?;
    let text = format!(
        "{broken} of {} loads from 0.01 to 10,000 break it. The total length must be taken over busy cells too.",
        loads.len()
    );
    finding(Verdict::of(broken == 0.0), broken, text)
}
