//! Claims of Section IV-A, on what the relays carry.

use anyhow::Result;
use m2m_coverage::StageField;
use m2m_multi_stage::{
    energy_upper_bound, energy_with_outage, last_stage_fraction, relative_airtime,
};
use m2m_results::{Label, Quantity};

use crate::evidence::Run;
use crate::finding::SIGMAS;
use crate::grid::on_grid;
use crate::sample::{
    Estimate, balanced, correlation, gathered, load_moments, loads, measure, ratio,
};
use crate::{Check, Evidence, Finding, Verdict};

pub const CHECKS: &[Check] = &[
    Check {
        source: "Section IV-A",
        statement: "Consecutive loads are positively associated, in that the mean of their product is at least the product of their means.",
        page: "multi-stage.md#how-much-a-relay-carries",
        judge: association,
    },
    Check {
        source: "Section IV-A",
        statement: "For γ below 0.3, the correlation of consecutive loads is weaker than 0.4.",
        page: "multi-stage.md#how-much-a-relay-carries",
        judge: weak_correlation,
    },
    Check {
        source: "Section IV-A",
        statement: "A relay's traffic may be taken as the product of the mean loads below it.",
        page: "multi-stage.md#how-much-a-relay-carries",
        judge: traffic,
    },
    Check {
        source: "Section IV-A",
        statement: "The sum over the stages is the network's energy density when nothing is lost.",
        page: "multi-stage.md#where-it-breaks",
        judge: leaves_only,
    },
    Check {
        source: "Section IV-A",
        statement: "The energy with nothing lost bounds the energy with outage from above.",
        page: "multi-stage.md#energy-with-outage",
        judge: upper_bound,
    },
    Check {
        source: "Remark 1",
        statement: "The share of receivers in the last stage.",
        page: "multi-stage.md#energy-of-each-stage",
        judge: last_stage,
    },
];

fn association(evidence: &Evidence) -> Result<Finding> {
    let moments = Vec::from_iter(evidence.networks.iter().map(|network| load_moments(network, 1)));
    let product = ratio(&Vec::from_iter(moments.iter().map(|&[count, .., xy]| [xy, count])));
    let scenario = &evidence.three_stages.scenario;
    let of_means = scenario.stage(1).mean_load() * scenario.stage(2).mean_load();
    let text = format!(
        "At γ = 0.1, an aggregator's load times its parent's has the mean {product}, and the two stages' mean loads multiply to {of_means:.0}."
    );
    let holds = product.mean > of_means - SIGMAS * product.std_error;
    Ok(Finding::new(Verdict::of(holds), product.mean / of_means, text).scope(format!(
        "The paper does not say which loads it pairs. In our pairs the excess arises because a parent with many children is counted many times. About their own means, they have a correlation of {}.",
        correlation(&moments)
    )))
}

fn weak_correlation(_: &Evidence) -> Result<Finding> {
    let mut strongest = 0.0_f64;
    for fraction in [0.1, 0.2, 0.29] {
        let scenario = balanced(4, fraction)?;
        let side_km = (20.0 / scenario.base_station_density()).sqrt().max(5.0);
        let moments = measure(&scenario, side_km, 8, |network| {
            [1, 2, 3].map(|stage| load_moments(&network, stage))
        })?;
        for pair in 0..3 {
            let of_pair = Vec::from_iter(moments.iter().map(|network| network[pair]));
            strongest = strongest.max(correlation(&of_pair).mean.abs());
        }
    }
    let text = format!("With K = 4 and γ = 0.1, 0.2 and 0.29, its size is at most {strongest:.2}.");
    Ok(Finding::new(Verdict::of(strongest < 0.4), strongest, text))
}

fn traffic(evidence: &Evidence) -> Result<Finding> {
    let measured = evidence.ratio(|network| {
        let below = loads(network, 1);
        let carried = gathered(network, 2, |sender| below[sender]);
        [carried.iter().sum(), carried.len() as f64]
    });
    let scenario = &evidence.three_stages.scenario;
    let formula = relative_airtime(scenario, &scenario.stage(3));
    Ok(Finding::against(formula, measured, "payloads", "For the leaves' traffic at a second-tier relay, with γ = 0.1")
        .scope("It needs no independence, and so no limit on γ: each leaf's payload is at exactly one relay of a tier."))
}

fn leaves_only(evidence: &Evidence) -> Result<Finding> {
    let shortfall = |run: &Run| {
        let label = Label::of(Quantity::EnergyDensity);
        let spent = run.estimate(label)?;
        let mean = 1.0 - run.formula(label)? / spent.mean;
        anyhow::Ok(Estimate { mean, std_error: spent.std_error / spent.mean })
    };
    let own = shortfall(&evidence.three_stages)?;
    let text = format!(
        "It leaves out the aggregators' own payloads. With K = 3 and γ = 0.1 it is {:.0}% below the simulated energy.",
        100.0 * own.mean
    );
    Ok(Finding::new(Verdict::of_gap(own.mean, own.std_error), own.mean, text).scope(format!(
        "The gap grows with γ. At 0.3, where the section's range ends, it is {:.0}%.",
        100.0 * shortfall(&evidence.light)?.mean
    )))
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

fn last_stage(evidence: &Evidence) -> Result<Finding> {
    let measured = evidence.ratio(|network| {
        [network.tiers[3].len(), network.tiers[2].len() + network.tiers[3].len()]
            .map(|count| count as f64)
    });
    let run = &evidence.three_stages;
    Ok(Finding::against(last_stage_fraction(&run.scenario), measured, "", run.setting))
}
