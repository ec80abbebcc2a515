//! The paper's claims, each with a verdict that is computed.
//!
//! A claim is graded under the reading most favourable to the paper, at the paper's own parameters
//! and inside its own stated range. What happens elsewhere goes into its scope, and does
//! not move the verdict.
//!
//! ```no_run
//! for claim in m2m_ledger::claims()? {
//!     println!("{}: {}", claim.source, claim.finding.verdict.name());
//! }
//! # Ok::<(), anyhow::Error>(())
//! ```

mod cell;
mod coverage;
mod evaluation;
mod evidence;
mod finding;
mod grid;
mod introduction;
mod modes;
mod parallel;
mod rate;
pub mod sample;
mod stage_bounds;
mod stage_energy;
mod traffic;

use anyhow::{Context, Result};

use crate::evidence::Evidence;
pub use crate::finding::{Finding, Verdict};

/// Section IV-A keeps the aggregator fraction γ below this.
pub const STATED_FRACTION_LIMIT: f64 = 0.3;

/// One claim of the paper, and what we found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Claim {
    /// The topic under which it is listed.
    pub heading: &'static str,
    /// Where the paper makes it.
    pub source: &'static str,
    /// Our paraphrase.
    pub statement: &'static str,
    /// The page of the book that examines it.
    pub page: &'static str,
    /// The verdict and its evidence.
    pub finding: Finding,
}

/// A claim that is yet to be judged.
struct Check {
    source: &'static str,
    statement: &'static str,
    page: &'static str,
    judge: fn(&Evidence) -> Result<Finding>,
}

const TOPICS: [(&str, &[Check]); 10] = [
    ("The case for aggregation", introduction::CHECKS),
    ("The energy of one stage", cell::CHECKS),
    ("What the relays carry", traffic::CHECKS),
    ("The energy of many stages", stage_energy::CHECKS),
    ("SIR coverage", coverage::CHECKS),
    ("Bounds on the number of stages", stage_bounds::CHECKS),
    ("Load, rate and delay", rate::CHECKS),
    ("The parallel modes", parallel::CHECKS),
    ("The numerical results", evaluation::CHECKS),
    ("Which mode to use", modes::CHECKS),
];

/// Runs the simulations and judges every claim, which takes some seconds.
pub fn claims() -> Result<Vec<Claim>> {
    let (evidence, mut claims) = (Evidence::gather()?, Vec::new());
    for (heading, checks) in TOPICS {
        for &Check { source, statement, page, judge } in checks {
            let finding = judge(&evidence).context(source)?;
            claims.push(Claim { heading, source, statement, page, finding });
        }
    }
    Ok(claims)
}
