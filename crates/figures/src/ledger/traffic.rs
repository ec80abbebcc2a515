//! Claims of Section IV-A, on what the relays carry.

use anyhow::Result;
use m2m_coverage::StageField;
use m2m_multi_stage::{
    energy_upper_bound, energy_with_outage, last_stage_fraction, relative_airtime,
};
use m2m_results::{Label, Quantity};

use super::grid::on_grid;
use super::{Check, Evidence, Finding, SIGMAS, Verdict, against, finding};
use crate::geometry::{correlation, gathered, load_moments, loads, measure};
use crate::study::{balanced, value};

pub const CHECKS: &[Check] = &[
    (
        "Section IV-A",
        "The loads of consecutive stages are positively associated, read as: an aggregator's and its parent's.",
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
];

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

fn leaves_only(evidence: &Evidence) -> Result<Finding> {
    let (run, label) = (&evidence.light, Label::of(Quantity::EnergyDensity));
    let (bound, (spent, error)) = (value(&run.paper, label)?, run.estimate(label)?);
    let text = format!(
        "It leaves out the aggregators' own payloads: with K = 3 and γ = 0.3 it is {:.0}% below the simulated energy.",
        100.0 * (1.0 - bound / spent)
    );
    finding(Verdict::of(bound > spent - SIGMAS * error), bound / spent, text)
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
