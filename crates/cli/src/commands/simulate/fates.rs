//! How each listed device fares, as the cells of a per-device file.

use anyhow::{Context, Result};
use m2m_results::Quantity;
use m2m_simulation::{DeviceCoverage, DeviceOutcome, Simulation};
use serde_json::Value;

use crate::console;
use crate::job::Job;
use crate::table::{amount, number, optional};

/// A device whose payloads arrive less often than this is called unreachable.
pub const UNREACHABLE: f64 = 0.01;

pub enum Fates {
    Coverage(Vec<DeviceCoverage>),
    Physical(Vec<DeviceOutcome>),
}

fn share(value: f64) -> Value {
    ((value * 1e6).round() / 1e6).into()
}

impl Fates {
    pub fn trace(simulation: &Simulation, job: &Job) -> Result<Self> {
        let (trials, bar) =
            (job.size(), console::progress(job.size(), "networks, device by device"));
        let fates = match job.scenario.is_physical() {
            true => simulation.device_outcomes(trials, || bar.inc(1)).map(Fates::Physical),
            false => simulation.device_coverage(trials, || bar.inc(1)).map(Fates::Coverage),
        };
        fates.context("there is no device to trace")
    }

    /// What [`Self::arriving`] is called.
    pub fn measure(&self) -> &'static str {
        if matches!(self, Fates::Physical(_)) { "Delivery" } else { "SIR coverage" }
    }

    /// The share of each device's payloads that arrive.
    pub fn arriving(&self) -> Vec<f64> {
        match self {
            Fates::Coverage(all) => all.iter().map(|device| device.sir).collect(),
            Fates::Physical(all) => all.iter().map(|device| device.delivery).collect(),
        }
    }

    pub fn columns(&self) -> Vec<&'static str> {
        let mut columns =
            vec!["sir_coverage", "rate_coverage", "reachable", "mode", "sir_db", "rate_bps"];
        if matches!(self, Fates::Physical(_)) {
            columns.extend(["delivery", "battery_years", "duty_cycle"]);
            columns.extend(Quantity::POWERS.map(Quantity::name));
        }
        columns
    }

    pub fn cells(&self, device: usize, job: &Job) -> Vec<Value> {
        let coverage = |sir: f64, rate: Option<f64>, arriving: f64| {
            vec![
                share(sir),
                rate.map_or(Value::Null, share),
                (arriving >= UNREACHABLE).into(),
                job.modes[0].name().into(),
                number(job.thresholds.sir_db()[0]),
                optional(rate.map(|_| job.thresholds.rate_bps()[0])),
            ]
        };
        match self {
            Fates::Coverage(all) => {
                coverage(all[device].sir, Some(all[device].rate), all[device].sir)
            }
            Fates::Physical(all) => {
                let own = &all[device];
                let mut cells = coverage(own.sir_coverage, own.rate_coverage, own.delivery);
                cells.extend([
                    share(own.delivery),
                    amount(own.battery_years),
                    amount(Some(own.duty_cycle)),
                ]);
                cells.extend(own.power.parts().map(|part| amount(Some(part))));
                cells
            }
        }
    }
}
