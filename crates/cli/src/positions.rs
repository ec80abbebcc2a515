//! The options for position files, and reading them.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Result, anyhow};
use clap::{ArgGroup, Args};
use m2m_simulation::Sites;
use m2m_sites::{Layout, MAX_FILE_BYTES, Options, Positions, Remedy, SitesError, Unit};
use m2m_system_model::Scenario;
use serde_json::{Value, json};

use crate::table::rounded;
use crate::{console, files, job};

#[derive(Args)]
#[command(next_help_heading = "Real positions")]
#[command(group = ArgGroup::new("listed").multiple(true))]
pub struct PositionArgs {
    /// Positions of the devices: GeoJSON, or delimited text
    #[arg(long, value_name = "FILE", group = "listed")]
    devices: Option<PathBuf>,
    /// Positions of the base stations
    #[arg(long, value_name = "FILE", group = "listed")]
    base_stations: Option<PathBuf>,
    /// The devices' east and north columns, by name or by number from 1
    #[arg(long, value_name = "EAST,NORTH", value_parser = two_names, requires = "devices")]
    device_columns: Option<[String; 2]>,
    /// The same for the base stations
    #[arg(long, value_name = "EAST,NORTH", value_parser = two_names, requires = "base_stations")]
    base_station_columns: Option<[String; 2]>,
    /// The unit of coordinates whose file does not state one: m, km, ft or deg
    #[arg(long, requires = "listed")]
    unit: Option<Unit>,
    /// The column or property that holds the devices' ids [default: one named like an id]
    #[arg(long, value_name = "NAME", requires = "devices")]
    id_column: Option<String>,
    /// Skip rows that have no position, and say which
    #[arg(long, requires = "listed")]
    skip_bad_rows: bool,
    /// Accept two files that lie far apart
    #[arg(long, requires = "listed")]
    allow_far_apart: bool,
    /// The widest map to accept, up to 4000
    #[arg(long, value_name = "KM", default_value_t = Options::default().max_extent_km)]
    max_extent_km: f64,
}

fn two_names(text: &str) -> Result<[String; 2], &'static str> {
    let names: Vec<String> = text.split(',').map(String::from).collect();
    names.try_into().map_err(|_| "must be two columns, as in lon,lat or 3,2")
}

/// A network read from files.
pub struct Listed {
    pub devices: Option<Positions>,
    pub layout: Layout,
    pub sites: Arc<Sites>,
}

fn explain(error: &SitesError, columns: &str) -> String {
    let remedy = match error.remedy {
        Some(Remedy::Columns) => format!("name the east and north columns with {columns}, as in `{columns} 2,1 --unit deg`"),
        Some(Remedy::Unit) => "state the unit with --unit m, km, ft or deg".into(),
        Some(Remedy::SkipBadRows) => format!("mend the row, skip such rows with --skip-bad-rows, or choose other columns with {columns}"),
        Some(Remedy::AllowFarApart) => "swap one file's axes with --device-columns or --base-station-columns (as in lat,lon), or confirm with --allow-far-apart".into(),
        Some(Remedy::MaxExtent) => "mend that row, check --unit, split the file, or raise --max-extent-km".into(),
        _ => return error.to_string(),
    };
    format!("{error}; {remedy}")
}

fn read(path: &Path, options: &Options, columns: &str) -> Result<Positions> {
    let positions = m2m_sites::read(&files::read(path, MAX_FILE_BYTES)?, options);
    let positions =
        positions.map_err(|error| anyhow!("{}: {}", path.display(), explain(&error, columns)))?;
    positions
        .notices
        .iter()
        .for_each(|notice| console::notice(format_args!("{}: {notice}", path.display())));
    Ok(positions)
}

impl PositionArgs {
    pub fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.devices.iter().chain(&self.base_stations)
    }

    /// Reads the files, if there are any, and says what they hold.
    pub fn load(&self, scenario: &Scenario) -> Result<Option<Listed>> {
        if self.paths().next().is_none() {
            return Ok(None);
        }
        let mut options = Options::default();
        (options.unit, options.skip_bad_rows) = (self.unit, self.skip_bad_rows);
        (options.allow_far_apart, options.max_extent_km) =
            (self.allow_far_apart, self.max_extent_km);
        // Around a single point, this leaves the area of one base station's cell.
        options.margin_km = 0.5 / scenario.base_station_density().sqrt();
        options.columns.clone_from(&self.base_station_columns);
        let stations = self
            .base_stations
            .as_deref()
            .map(|path| read(path, &options, "--base-station-columns"))
            .transpose()?;
        (options.columns, options.id_column) =
            (self.device_columns.clone(), self.id_column.clone());
        let devices = self
            .devices
            .as_deref()
            .map(|path| read(path, &options, "--device-columns"))
            .transpose()?;

        let layout = Layout::new(devices.as_ref(), stations.as_ref(), &options)
            .map_err(|error| anyhow!(explain(&error, "")))?;
        let sites = Arc::new(Sites::new(
            layout.devices.as_deref(),
            layout.stations.as_deref(),
            &layout.region,
        )?);
        let (own, area) = (sites.at_own_densities(scenario), rounded(sites.area_km2(), 4));
        let sides = [
            ("Devices", &devices, own.device_density()),
            ("Base stations", &stations, own.base_station_density()),
        ];
        for (role, file, density) in sides {
            let density = format!("{} per km² over {area} km²", rounded(density, 4));
            console::say(match file {
                Some(file) => format!(
                    "{role}: {} read from {}, in {}; {density}.",
                    file.coordinates.len(),
                    file.source,
                    file.unit.name()
                ),
                None => format!("{role}: Poisson, drawn anew in each trial; {density}."),
            });
        }
        layout.notices.iter().for_each(console::notice);
        if layout.stations.as_ref().is_some_and(|sites| sites.len() == 1) {
            console::notice(
                "There is a single base station, so no other cell interferes with the last hop; set snr_db to give it noise.",
            );
        }
        Ok(Some(Listed { devices, layout, sites }))
    }
}

impl Listed {
    /// Enough to tell these positions from any others.
    pub fn summary(&self) -> Value {
        let lists = [&self.layout.devices, &self.layout.stations];
        let [devices, stations] = lists.map(|list| list.as_ref().map(Vec::len));
        // The order of a file changes no result, so it must not change the digest.
        let mut points: Vec<_> = lists.into_iter().flatten().flatten().collect();
        points[..devices.unwrap_or(0)].sort_unstable_by_key(|at| at.map(|km| (km + 0.0).to_bits()));
        let digest = job::digest(points.into_iter().flatten().copied());
        json!({ "devices": devices, "base_stations": stations, "area_km2": self.sites.area_km2(), "digest": digest })
    }
}
