//! Claims of Section III, on one cell.

use anyhow::Result;
use m2m_multi_stage::energy_upper_bound;
use m2m_results::{Label, Quantity};
use m2m_single_stage::{best_aggregator_density, mean_load_within};
use m2m_system_model::Scenario;

use super::{Check, Evidence, Finding, Verdict, against, finding};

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
