//! Claims of Section I.

use anyhow::Result;
use m2m_multi_stage::optimal_fraction;
use m2m_numerics::significant;
use m2m_refined::energy_density;
use m2m_system_model::Mode::Sequential;
use m2m_system_model::{Key, Scenario};

use super::{Check, Evidence, Finding, Verdict, finding};
use crate::study::{Curve, scenario};

pub const CHECKS: &[Check] = &[
    (
        "Section I",
        "Some share of aggregators minimises the energy.",
        "design.md#how-many-aggregators",
        has_optimum,
    ),
    (
        "Section I",
        "Several hops help devices whose range is limited, read as: more of their payloads arrive.",
        "design.md#when-aggregation-pays",
        limited_range,
    ),
];

fn has_optimum(_: &Evidence) -> Result<Finding> {
    let best = optimal_fraction(&Scenario::default(), energy_density)?.least;
    let text = format!(
        "With every payload charged, at the defaults, the least energy is at γ = {:.3}.",
        best.at
    );
    finding(Verdict::of(!best.at_edge), significant(best.at, 4), text)
}

fn limited_range(_: &Evidence) -> Result<Finding> {
    let weak = scenario(&[(Key::MaxPowerMw, 1.0), (Key::SnrDb, 0.0)])?;
    let arriving = |network: &Scenario| {
        anyhow::Ok(Curve::Sir.simulate(network, &[Sequential], &[-10.0], 40)?[0][0].y)
    };
    let (relayed, direct) = (arriving(&weak)?, arriving(&weak.direct())?);
    let text = format!(
        "The last hop is as long as a direct link. With a 1 mW cap and an SNR of 0 dB, the simulated coverage at −10 dB is {relayed:.2} over three hops and {direct:.2} over one."
    );
    finding(Verdict::of(relayed > direct), relayed - direct, text)
}
