//! Results for each listed device: a notice, a map and a file.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result};
use clap::Args;
use m2m_simulation::{DeviceCoverage, Settings, Simulation, Sites};
use m2m_sites::Positions;
use serde_json::Value;

use crate::job::Job;
use crate::positions::{Listed, Listing};
use crate::table::number;
use crate::{console, files};

/// A device whose payloads arrive less often than this is called unreachable.
const UNREACHABLE: f64 = 0.01;

#[derive(Args)]
#[command(next_help_heading = "Real positions")]
pub struct DeviceArgs {
    /// Draw each device's SIR coverage, at the first mode and threshold, as .svg, .png or .pdf
    #[arg(long, value_name = "FILE", requires = "listed")]
    map: Option<PathBuf>,
    /// Write each device's coverage as CSV, or as GeoJSON if FILE ends in .geojson or .json
    #[arg(long, value_name = "FILE", requires = "devices")]
    per_device: Option<PathBuf>,
}

impl DeviceArgs {
    pub fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.map.iter().chain(&self.per_device)
    }

    pub fn check_endings(&self) -> Result<()> {
        self.map.as_deref().map(files::ending::image_format).transpose()?;
        self.per_device.as_deref().map_or(Ok(()), Listing::check_ending)
    }

    pub fn report(&self, listed: &Listed, job: &Job, simulation: &Simulation) -> Result<()> {
        let (layout, trials) = (&listed.layout, job.size());
        let (mode, db) = (job.modes[0], job.thresholds.sir_db()[0]);
        let trace = |simulation: &Simulation| {
            let bar = console::progress(trials, "networks, device by device");
            simulation.device_coverage(trials, || bar.inc(1)).context("there is no device to trace")
        };
        let draw = |devices: &[[f64; 2]], coverage: &[DeviceCoverage], whose: &str| {
            let Some(path) = &self.map else { return Ok(()) };
            let title = format!("SIR coverage of {whose} at {db} dB, {mode}").replace(" -", " −");
            let chart = m2m_figures::coverage_map(
                &title,
                devices,
                coverage,
                layout.stations.as_deref().unwrap_or_default(),
            );
            files::write_chart(path, &chart)
        };
        if let (Some(file), Some(devices)) = (&listed.devices, &layout.devices) {
            let coverage = trace(simulation)?;
            let lost: Vec<usize> =
                (0..coverage.len()).filter(|&device| coverage[device].sir < UNREACHABLE).collect();
            if let Some(&first) = lost.first() {
                let (count, id) = (lost.len(), file.id(first));
                console::notice(format_args!(
                    "{count} device(s) are unreachable: under 1% of their payloads arrive at {db} dB in {mode} mode. The first is {id:?}."
                ));
            }
            let listing = self
                .per_device
                .iter()
                .try_for_each(|path| write_devices(path, file, &coverage, job));
            files::all_written([listing, draw(devices, &coverage, "each device")])
        } else if self.map.is_some() {
            let settings = Settings::seeded(job.seed.unwrap_or_default()).in_mode(mode);
            let devices = listed.sites.scatter(job.scenario.device_density(), settings.seed)?;
            let sites = Sites::new(Some(&devices), layout.stations.as_deref(), &layout.region)?;
            let coverage = trace(&Simulation::on_sites(
                &job.scenario,
                &job.thresholds,
                &settings,
                Arc::new(sites),
            )?)?;
            draw(&devices, &coverage, "generated devices")
        } else {
            Ok(())
        }
    }
}

fn write_devices(
    path: &Path,
    devices: &Positions,
    coverage: &[DeviceCoverage],
    job: &Job,
) -> Result<()> {
    let columns = &["sir_coverage", "rate_coverage", "reachable", "mode", "sir_db", "rate_bps"];
    let cells = &|device: usize| {
        let DeviceCoverage { sir, rate, .. } = coverage[device];
        let [sir_cell, rate_cell] =
            [sir, rate].map(|share| Value::from((share * 1e6).round() / 1e6));
        let (db, bps) = (job.thresholds.sir_db()[0], job.thresholds.rate_bps()[0]);
        vec![
            sir_cell,
            rate_cell,
            (sir >= UNREACHABLE).into(),
            job.modes[0].name().into(),
            number(db),
            number(bps),
        ]
    };
    Listing { devices, columns, cells }.write(path)
}
