//! The paper's claims, each with a verdict that is computed.

mod cell;
mod coverage;
mod evaluation;
mod evidence;
mod grid;
mod introduction;
mod modes;
mod rate;
mod stage_energy;
mod traffic;

use anyhow::{Context, Result};

use self::evidence::Evidence;

/// An estimate within this many standard errors of a formula agrees with it.
const SIGMAS: f64 = 4.0;
/// An approximation that is off by more than this, in probability or relatively, does not hold.
const ROUGH: f64 = 0.15;

/// From best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    Holds,
    Mended,
    Approximate,
    Fails,
}

impl Verdict {
    pub const ALL: [Verdict; 4] =
        [Verdict::Holds, Verdict::Mended, Verdict::Approximate, Verdict::Fails];

    pub fn name(self) -> &'static str {
        match self {
            Verdict::Holds => "holds",
            Verdict::Mended => "holds after a typographical fix",
            Verdict::Approximate => "approximate",
            Verdict::Fails => "does not hold",
        }
    }

    fn of(holds: bool) -> Self {
        if holds { Verdict::Holds } else { Verdict::Fails }
    }

    /// For a formula that is off by `gap`, where the reference has the standard error `noise`.
    fn of_gap(gap: f64, noise: f64) -> Self {
        match gap.abs() {
            gap if gap <= SIGMAS * noise => Verdict::Holds,
            gap if gap <= ROUGH => Verdict::Approximate,
            _ => Verdict::Fails,
        }
    }

    fn of_misprint(printed_holds: bool, mended_holds: bool) -> Self {
        if !printed_holds && mended_holds { Verdict::Mended } else { Self::of(printed_holds) }
    }
}

/// A verdict, the number that decided it, and that number in a sentence.
pub struct Finding {
    pub verdict: Verdict,
    pub measure: f64,
    pub evidence: String,
}

fn finding(verdict: Verdict, measure: f64, evidence: String) -> Result<Finding> {
    Ok(Finding { verdict, measure, evidence })
}

/// For a formula that should equal a simulated mean, given with its standard error.
fn against(formula: f64, (mean, error): (f64, f64), setting: &str) -> Result<Finding> {
    let evidence = format!(
        "{setting}, the formula gives {formula:.3} and the simulation {mean:.3} ± {error:.3}."
    );
    finding(Verdict::of_gap(formula / mean - 1.0, error / mean), formula - mean, evidence)
}

/// Where the paper says it, what it says, the page of the book that examines it, and the check.
type Check = (&'static str, &'static str, &'static str, fn(&Evidence) -> Result<Finding>);

pub struct Claim {
    pub source: &'static str,
    pub statement: &'static str,
    pub page: &'static str,
    pub finding: Finding,
}

pub fn claims() -> Result<Vec<Claim>> {
    let evidence = Evidence::gather()?;
    let checks = [
        introduction::CHECKS,
        cell::CHECKS,
        traffic::CHECKS,
        stage_energy::CHECKS,
        coverage::CHECKS,
        rate::CHECKS,
        evaluation::CHECKS,
        modes::CHECKS,
    ]
    .concat();
    let judge = |(source, statement, page, check): Check| {
        Ok(Claim { source, statement, page, finding: check(&evidence).context(source)? })
    };
    checks.into_iter().map(judge).collect()
}

#[cfg(test)]
mod tests {
    use super::Verdict::{self, *};

    #[test]
    fn every_verdict_can_come_out() {
        assert_eq!(
            [0.003, -0.05, 0.2].map(|gap| Verdict::of_gap(gap, 0.001)),
            [Holds, Approximate, Fails]
        );
        let cases = [(true, true), (false, true), (false, false)];
        assert_eq!(
            cases.map(|(printed, mended)| Verdict::of_misprint(printed, mended)),
            [Holds, Mended, Fails]
        );
    }
}
