//! Fixed sets of scenarios that span the range for which the refined model is meant.

use std::f64::consts::PI;

use m2m_numerics::significant;
use m2m_results::{Results, Thresholds};
use m2m_simulation::{Settings, Simulation, SimulationError};
use m2m_system_model::{Key, Mode, Scenario};

use crate::{radios, wide};

/// Larger networks would add cost and no new geometry.
const MOST_DEVICES_PER_STATION: f64 = 5000.0;

/// A set of scenarios. The first two have α from 2.7 to 5, K from 1 to 5 and loads from
/// 2 to 1000; half are capped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Survey {
    /// The set on which the constants are measured.
    Calibration,
    /// The set on which the error is reported. It played no part in choosing the model's form either.
    HeldOut,
    /// Scenarios in physical units, on which the form of delivery and battery life was chosen.
    RadioDevelopment,
    /// Others of that kind, on which their error is reported.
    RadioHeldOut,
    /// Scenarios in the paper's units that span the judged range, and go beyond it: K to 10, last
    /// loads from 0.01 to 10⁶, noise and compression. They played no part in choosing that range.
    WideHeldOut,
}

/// One scenario of a survey.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Case {
    /// The network.
    pub scenario: Scenario,
    /// SIR thresholds from −25 to 10 dB, and rates that span this network's rate coverage. In
    /// physical units, the one SINR threshold that the radio needs.
    pub thresholds: Thresholds,
    /// The seed of its simulation.
    pub seed: u64,
    /// The number of networks simulated.
    pub trials: u64,
}

/// The Halton sequence, which covers a cube evenly and needs no seed.
pub(crate) fn halton(mut index: u64, base: u64) -> f64 {
    let (mut value, mut digit) = (0.0, 1.0);
    while index > 0 {
        digit /= base as f64;
        value += digit * (index % base) as f64;
        index /= base;
    }
    value
}

/// Three significant digits, so that a scenario can be printed and typed in again.
pub(crate) fn rounded(value: f64) -> f64 {
    significant(value, 3)
}

/// Every other scenario has a cap, whose reach in the last stage is from 0.001 to 3.
pub(crate) fn cap_mw(index: u64, alpha: f64) -> f64 {
    let last_reach = 1e-3 * (3e3_f64).powf(halton(index, 13).sqrt());
    if index.is_multiple_of(2) {
        f64::INFINITY
    } else {
        rounded(100.0 * (last_reach / PI).powf(alpha / 2.0))
    }
}

/// `None` if a load is out of range or the network is too large.
fn scenario_at(index: u64) -> Option<Scenario> {
    // Squaring favours light loads, where the model has the most to get right.
    let load = |base, most: f64| 2.0 * (most / 2.0).powf(halton(index, base).powi(2));
    let stages = 1 + index as i32 % 5;
    let fraction =
        rounded(1.0 / (1.0 + load(3, 1000f64.powf(1.0 / f64::from((stages - 1).max(1))))));
    let devices = rounded(load(7, 1000.0) / fraction.powi(stages - 1));
    let alpha = rounded(2.7 + 2.3 * halton(index, 11));
    let scenario = Scenario::default().with_all(&[
        (Key::Stages, stages.into()),
        (Key::AggregatorFraction, fraction),
        (Key::DevicesPerKm2, devices),
        (Key::PathLossExponent, alpha),
        (Key::MaxPowerMw, cap_mw(index, alpha)),
    ]);
    scenario.ok().filter(|scenario| {
        let in_range = scenario.stages().all(|stage| (2.0..=1000.0).contains(&stage.mean_load()));
        in_range && devices <= MOST_DEVICES_PER_STATION
    })
}

impl Survey {
    /// The scenarios, which are the same on every run.
    pub fn cases(self) -> Vec<Case> {
        let (first, count, trials) = match self {
            Survey::Calibration => (1, 100, 1000),
            Survey::HeldOut => (40_001, 50, 1000),
            Survey::WideHeldOut => return wide::cases(90_001, 100),
            Survey::RadioDevelopment => return radios::cases(1, 120),
            Survey::RadioHeldOut => return radios::cases(70_001, 30),
        };
        let case = |index| Case::in_paper_units(scenario_at(index)?, index, trials);
        (first..).filter_map(case).take(count).collect()
    }
}

impl Case {
    pub(crate) fn in_paper_units(scenario: Scenario, seed: u64, trials: u64) -> Option<Self> {
        let heaviest = scenario.stages().map(|stage| stage.mean_load()).fold(0.0, f64::max);
        let typical = scenario.bandwidth_hz() / (heaviest + 1.0) / scenario.stage_count() as f64;
        let rates = [0.01, 0.05, 0.2, 0.6, 1.5].map(|share| rounded(share * typical));
        let thresholds = Thresholds::new(&[-25.0, -15.0, -10.0, -5.0, 0.0, 10.0], &rates).ok()?;
        Some(Self { scenario, thresholds, seed, trials })
    }

    /// What the simulation measures; in physical units, in the sequential mode only.
    pub fn simulate(&self) -> Result<Results, SimulationError> {
        let mut settings = Settings::seeded(self.seed);
        if self.scenario.is_physical() {
            settings = settings.in_mode(Mode::Sequential);
        }
        Simulation::new(&self.scenario, &self.thresholds, &settings)?.results(self.trials)
    }
}
