//! Claims of Section III, on one cell.

use anyhow::Result;
use m2m_multi_stage::energy_upper_bound;
use m2m_results::{Label, Quantity};
use m2m_single_stage::{best_aggregator_density, mean_load_within};
use m2m_system_model::Scenario;

use crate::{Check, Evidence, Finding, Verdict};

pub const CHECKS: &[Check] = &[
    Check {
        source: "Theorem 1",
        statement: "The mean amplifier power of a cell, under a cap.",
        page: "single-stage.md#amplifier-power",
        judge: |evidence| evidence.capped.compare(Label::of(Quantity::PaPower).stage(1)),
    },
    Check {
        source: "Corollary 1",
        statement: "The mean amplifier power of a cell, without a cap.",
        page: "single-stage.md#amplifier-power",
        judge: |evidence| evidence.one_stage.compare(Label::of(Quantity::PaPower).stage(1)),
    },
    Check {
        source: "Section III",
        statement: "The mean load within a distance of the receiver.",
        page: "single-stage.md#mean-load",
        judge: load_within,
    },
    Check {
        source: "Lemma 1",
        statement: "The mean received power of a cell.",
        page: "single-stage.md#received-power",
        judge: |evidence| evidence.capped.compare(Label::of(Quantity::ReceivedPower).stage(1)),
    },
    Check {
        source: "Definitions 1 and 2",
        statement: "The energy of a cell and of an area, with cell sizes approximated by a gamma law.",
        page: "single-stage.md#energy-of-a-cell",
        judge: cell_energy,
    },
    Check {
        source: "Section III",
        statement: "In one stage, more aggregators spend more on receiving, so the best share of them is below one half.",
        page: "single-stage.md#the-best-density",
        judge: best_density,
    },
];

fn load_within(evidence: &Evidence) -> Result<Finding> {
    let near = |lengths: &[f64]| lengths.iter().filter(|&&length| length < 0.03).count() as f64;
    let measured =
        evidence.ratio(|network| [near(&network.lengths_km[0]), network.tiers[1].len() as f64]);
    Ok(Finding::against(
        mean_load_within(&evidence.three_stages.scenario.stage(1), 0.03),
        measured,
        "senders",
        "Within 30 m, at 100 receivers per km²",
    ))
}

fn cell_energy(_: &Evidence) -> Result<Finding> {
    let direct = Scenario::default().direct();
    let excess = energy_upper_bound(&direct)? / m2m_refined::energy_density(&direct)? - 1.0;
    let evidence = format!(
        "For direct transmission it is {:.1}% above the value with the exact second moment of a cell's area.",
        100.0 * excess
    );
    Ok(Finding::new(Verdict::of_gap(excess, 1e-6), excess, evidence))
}

fn best_density(_: &Evidence) -> Result<Finding> {
    let best = best_aggregator_density(&Scenario::default())?;
    let evidence = format!(
        "The receivers together are on for as long as the senders are, however many they are. So the section's energy is least at {:.0} aggregators per km², where the range ends at 500.",
        best.at
    );
    Ok(Finding::new(Verdict::of(!best.at_edge), best.at, evidence).in_unit("1/km2").scope(
        "The trade-off appears once the aggregators' onward hop is charged, as it is in Section IV.",
    ))
}
