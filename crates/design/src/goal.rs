//! What a designer wants.

use std::fmt;

use m2m_results::{Label, Quantity, Results, Thresholds};
use m2m_system_model::{MAX_STAGES, Mode};

use crate::DesignError;

/// What to minimise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Objective {
    /// The energy density when nothing is lost.
    EnergyDensity,
    /// The energy spent for each bit that reaches a base station.
    EnergyPerBit,
}

/// A bound on an end-to-end result, at the goal's mode and thresholds.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Constraint {
    /// The least SIR coverage.
    MinSirCoverage(f64),
    /// The least rate coverage.
    MinRateCoverage(f64),
    /// The greatest delay, in seconds.
    MaxDelay(f64),
}

impl Constraint {
    /// The quantity that it bounds.
    pub fn quantity(self) -> Quantity {
        match self {
            Constraint::MinSirCoverage(_) => Quantity::SirCoverage,
            Constraint::MinRateCoverage(_) => Quantity::RateCoverage,
            Constraint::MaxDelay(_) => Quantity::Delay,
        }
    }
}

impl fmt::Display for Constraint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Constraint::MinSirCoverage(least) => write!(f, "min-sir-coverage = {least}"),
            Constraint::MinRateCoverage(least) => write!(f, "min-rate-coverage = {least}"),
            Constraint::MaxDelay(most) => write!(f, "max-delay = {most}"),
        }
    }
}

/// Orders designs: those that miss the constraints by less first, then the cheaper.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) struct Rank {
    pub shortfall: f64,
    pub cost: f64,
}

/// An objective, its constraints, and the conditions under which both are measured.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Goal {
    /// What to minimise.
    pub objective: Objective,
    /// What a design must achieve.
    pub constraints: Vec<Constraint>,
    /// The mode in which the network runs.
    pub mode: Mode,
    /// The threshold of SIR coverage and of energy per bit.
    pub sir_db: f64,
    /// The threshold of rate coverage and of delay.
    pub rate_bps: f64,
    /// The largest K to try.
    pub max_stages: usize,
}

impl Default for Goal {
    fn default() -> Self {
        Self {
            objective: Objective::EnergyDensity,
            constraints: Vec::new(),
            mode: Mode::Sequential,
            sir_db: -10.0,
            rate_bps: 100.0,
            max_stages: 10,
        }
    }
}

impl Goal {
    /// The end-to-end row of a quantity, at this goal's mode and threshold.
    pub fn label(&self, quantity: Quantity) -> Label {
        match quantity.threshold_unit() {
            "" => Label::of(quantity),
            "dB" => Label::of(quantity).mode(self.mode).at(self.sir_db),
            _ => Label::of(quantity).mode(self.mode).at(self.rate_bps),
        }
    }

    /// The row that is minimised.
    pub fn cost_label(&self) -> Label {
        self.label(match self.objective {
            Objective::EnergyDensity => Quantity::EnergyDensity,
            Objective::EnergyPerBit => Quantity::EnergyPerDeliveredBit,
        })
    }

    /// The thresholds of a full report, once the goal is found to make sense.
    pub(crate) fn check(&self) -> Result<Thresholds, DesignError> {
        if !(1..=MAX_STAGES).contains(&self.max_stages) {
            let message =
                format!("max-stages = {}: must be from 1 to {MAX_STAGES}", self.max_stages);
            return Err(DesignError::Goal(message));
        }
        for &constraint in &self.constraints {
            let (valid, rule) = match constraint {
                Constraint::MaxDelay(most) => (most.is_finite(), "a finite number of seconds"),
                Constraint::MinSirCoverage(least) | Constraint::MinRateCoverage(least) => {
                    ((0.0..=1.0).contains(&least), "a probability, from 0 to 1")
                }
            };
            if !valid {
                return Err(DesignError::Goal(format!("{constraint}: must be {rule}")));
            }
        }
        Ok(Thresholds::new(&[self.sir_db], &[self.rate_bps])?)
    }

    /// The fewest thresholds and modes that rank a design, which is all that a search pays for.
    pub(crate) fn needs(&self) -> Result<(Thresholds, Vec<Mode>), DesignError> {
        let bounded = self.constraints.iter().map(|constraint| constraint.quantity());
        let units: Vec<_> =
            bounded.chain([self.cost_label().quantity]).map(Quantity::threshold_unit).collect();
        let wanted = |unit, threshold| Vec::from_iter(units.contains(&unit).then_some(threshold));
        let (sir_db, rate_bps) = (wanted("dB", self.sir_db), wanted("bit/s", self.rate_bps));
        let modes = Vec::from_iter((sir_db.len() + rate_bps.len() > 0).then_some(self.mode));
        Ok((Thresholds::new(&sir_db, &rate_bps)?, modes))
    }

    /// By how much a design misses a constraint: 0 if it is met, and at most 1.
    pub(crate) fn shortfall(&self, constraint: Constraint, results: &Results) -> f64 {
        let Some(value) = results.value(self.label(constraint.quantity())) else { return 1.0 };
        let (missing, scale) = match constraint {
            Constraint::MaxDelay(most) => (value - most, value.abs() + most.abs()),
            Constraint::MinSirCoverage(least) | Constraint::MinRateCoverage(least) => {
                (least - value, least)
            }
        };
        if missing > 0.0 { missing / scale } else { 0.0 }
    }

    pub(crate) fn rank(&self, results: &Results) -> Rank {
        let shortfall =
            self.constraints.iter().map(|&constraint| self.shortfall(constraint, results)).sum();
        Rank { shortfall, cost: results.value(self.cost_label()).unwrap_or(f64::INFINITY) }
    }
}
