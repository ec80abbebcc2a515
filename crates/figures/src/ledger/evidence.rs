//! The simulations that the claims are judged against.

use anyhow::{Context, Result};
use m2m_results::{Label, Results, Thresholds};
use m2m_simulation::Network;
use m2m_system_model::{Key, Mode, Scenario};

use super::{Finding, Verdict, finding};
use crate::geometry::measure;
use crate::study::{balanced, scenario, simulate};

pub const SIR_DB: [f64; 7] = [-30.0, -20.0, -10.0, -5.0, 0.0, 5.0, 10.0];
pub const RATES: [f64; 7] = [10.0, 30.0, 100.0, 300.0, 1e3, 3e3, 1e4];

/// One scenario, by the paper's model and by simulation.
pub struct Run {
    pub scenario: Scenario,
    pub paper: Results,
    pub simulated: Results,
    setting: &'static str,
}

pub struct Evidence {
    pub default: Run,
    pub two_stages: Run,
    pub capped: Run,
    pub light: Run,
    /// Bare networks of the `light` scenario.
    pub networks: Vec<Network>,
}

impl Run {
    fn new(scenario: Scenario, trials: u64, setting: &'static str) -> Result<Self> {
        let thresholds = Thresholds::new(&SIR_DB, &RATES)?;
        Ok(Self {
            paper: m2m_paper::analyze(&scenario, &thresholds)?,
            simulated: simulate(&scenario, &thresholds, Mode::ALL, trials)?,
            scenario,
            setting,
        })
    }

    /// A simulated row's value and standard error.
    pub fn estimate(&self, label: Label) -> Result<(f64, f64)> {
        self.simulated
            .row(label)
            .and_then(|row| Some((row.value, row.std_error?)))
            .with_context(|| format!("no {label}"))
    }

    /// Judges a formula that should give one simulated mean.
    pub fn compare(&self, label: Label) -> Result<Finding> {
        super::against(
            crate::study::value(&self.paper, label)?,
            self.estimate(label)?,
            self.setting,
        )
    }

    /// Judges a probability where, among these thresholds, `formula` is farthest from the simulation.
    pub fn compare_curve(
        &self,
        label: Label,
        thresholds: &[f64],
        formula: impl Fn(Label) -> Result<f64>,
    ) -> Result<Finding> {
        let gap = |&at: &f64| Ok((at, formula(label.at(at))?, self.estimate(label.at(at))?));
        let gaps = thresholds.iter().map(gap).collect::<Result<Vec<_>>>()?;
        let size = |&(_, formula, (mean, _)): &(f64, f64, (f64, f64))| (formula - mean).abs();
        let (at, formula, (mean, error)) =
            gaps.into_iter().max_by(|a, b| size(a).total_cmp(&size(b))).context("no thresholds")?;
        let (setting, unit, gap) =
            (self.setting, label.quantity.threshold_unit(), (formula - mean).abs());
        let evidence = format!(
            "{setting}, it is off by up to {gap:.3}: {formula:.3} against a simulated {mean:.3} ± {error:.4} at {at} {unit}."
        );
        finding(Verdict::of_gap(gap, error), gap, evidence.replace(" -", " −"))
    }

    pub fn compare_paper(&self, label: Label, thresholds: &[f64]) -> Result<Finding> {
        self.compare_curve(label, thresholds, |label| crate::study::value(&self.paper, label))
    }
}

impl Evidence {
    pub fn gather() -> Result<Self> {
        let capped =
            scenario(&[(Key::Stages, 1.0), (Key::DevicesPerKm2, 9.0), (Key::MaxPowerMw, 10.0)])?;
        let light = balanced(3, 0.3)?;
        Ok(Self {
            default: Run::new(Scenario::default(), 150, "At the defaults")?,
            two_stages: Run::new(balanced(2, 0.1)?, 200, "With K = 2 and λ_BS = 10")?,
            capped: Run::new(capped, 500, "With K = 1, a load of 9 and a 10 mW cap")?,
            light: Run::new(light, 400, "With K = 3, γ = 0.3 and λ_BS = 27")?,
            networks: measure(&light, 4.0, 100, |network| network)?,
        })
    }

    /// The ratio of two sums over the bare networks, with its standard error.
    pub fn ratio(&self, sums: impl Fn(&Network) -> [f64; 2]) -> (f64, f64) {
        crate::geometry::ratio(&Vec::from_iter(self.networks.iter().map(sums)))
    }
}
