//! Claims of Section V-A, on how many stages there can be.

use anyhow::{Context, Result};
use m2m_coverage::{jensen_stage_bound, stage_lower_bound, stage_upper_bound, uncapped_coverage};
use m2m_numerics::{linear_grid, log_grid};
use m2m_system_model::{Scenario, Stage};

use crate::{Check, Evidence, Finding, Verdict};

pub const CHECKS: &[Check] = &[
    Check {
        source: "Lemma 3",
        statement: "No more than K_U stages can meet an outage target.",
        page: "coverage.md#how-many-stages-at-most",
        judge: most_stages,
    },
    Check {
        source: "Lemma 4",
        statement: "At least K_L stages are needed, with K_L proportional to the mean of 1/N.",
        page: "coverage.md#how-many-stages-at-least",
        judge: fewest_stages,
    },
    Check {
        source: "Lemma 5",
        statement: "One over the mean load gives a bound below K_L.",
        page: "coverage.md#how-many-stages-at-least",
        judge: jensen,
    },
    Check {
        source: "Lemma 5",
        statement: "K_L is at most K_U.",
        page: "coverage.md#how-many-stages-at-least",
        judge: bounds_in_order,
    },
];

/// The SIR thresholds, as ratios, for which Section VII gives the bounds.
const THRESHOLDS: [f64; 3] = [0.01, 0.1, 1.0];

/// The coverage of one stage, and the outage allowed from end to end.
struct Target {
    coverage: f64,
    outage: f64,
}

impl Target {
    fn all() -> impl Iterator<Item = Self> {
        THRESHOLDS.into_iter().flat_map(|threshold| {
            let coverage = uncapped_coverage(&Scenario::default(), threshold);
            linear_grid(0.01, 0.99, 99).into_iter().map(move |outage| Self { coverage, outage })
        })
    }

    fn is_met_by(&self, stages: f64) -> bool {
        self.coverage.powf(stages) > 1.0 - self.outage
    }

    fn upper_bound(&self) -> f64 {
        stage_upper_bound(self.coverage, self.outage)
    }
}

fn most_stages(_: &Evidence) -> Result<Finding> {
    let broken =
        Target::all().filter(|target| target.is_met_by(target.upper_bound() + 1.0)).count();
    let text = format!(
        "{broken} of {} targets break it, over T = 0.01, 0.1 and 1 and ε from 0.01 to 0.99.",
        Target::all().count()
    );
    let coverage = uncapped_coverage(&Scenario::default(), 0.1);
    let bound = stage_upper_bound(coverage, 0.1);
    Ok(Finding::new(Verdict::of(broken == 0), broken as f64, text).scope(format!(
        "It rounds up, so K_U stages themselves miss the target: ε = 0.1 and T = 0.1 give K_U = {bound}, with a coverage of {:.3}.",
        coverage.powf(bound)
    )))
}

fn fewest_stages(_: &Evidence) -> Result<Finding> {
    let stage = Stage::alone(9.0, 1.0).context("no such stage")?;
    // A range this short leaves nothing to the rounding.
    let excess = stage_lower_bound(&stage, 1e-6)? / jensen_stage_bound(&stage, 1e-6) - 1.0;
    let text = format!(
        "A cell can be empty, so we take the means over those that are not. At a load of 9, the lemma then overstates the mean link by {:.0}%. So it can rule out a number of stages that would do.",
        100.0 * excess
    );
    Ok(Finding::new(Verdict::of_gap(excess, 1e-6), excess, text).scope(
        "The cause is the independence that the proof's footnote assumes. The smaller bound of Lemma 5 has the mean link exactly.",
    ))
}

fn jensen(_: &Evidence) -> Result<Finding> {
    let breaks = |&load: &f64| {
        let stage = Stage::alone(load, 1.0).context("no such stage")?;
        Ok(f64::from(jensen_stage_bound(&stage, 0.003) > stage_lower_bound(&stage, 0.003)?))
    };
    let loads = log_grid(0.01, 1e4, 61);
    let broken = loads.iter().map(breaks).sum::<Result<f64>>()?;
    let text = format!("{broken} of {} loads from 0.01 to 10,000 break it.", loads.len());
    Ok(Finding::new(Verdict::of(broken == 0.0), broken, text)
        .scope("All means are taken over the cells that are not empty, so that K_L is finite."))
}

/// The lemma presumes that some number of stages meets both the range and the outage target.
fn bounds_in_order(_: &Evidence) -> Result<Finding> {
    let direct = Scenario::default().direct().stage(1);
    let (mut feasible, mut broken, mut overstated) = (0, 0, 0);
    for range_km in log_grid(0.05, 1.0, 10) {
        let lower = stage_lower_bound(&direct, range_km)?;
        for target in Target::all() {
            let crossed = lower > target.upper_bound();
            feasible += u32::from(target.is_met_by(lower));
            broken += u32::from(crossed && target.is_met_by(lower));
            overstated +=
                u32::from(crossed && target.is_met_by(jensen_stage_bound(&direct, range_km)));
        }
    }
    let text = format!(
        "It is a statement about targets that K_L stages can meet. {broken} of {feasible} such cases break it, over the targets of Lemma 3 and ranges from 0.05 to 1 km."
    );
    Ok(Finding::new(Verdict::of(feasible > 0 && broken == 0), broken.into(), text).scope(format!(
        "The bounds can cross for a target that no network meets. Because Lemma 4 overstates K_L, they also cross in {overstated} cases that fewer stages would meet."
    )))
}
