//! Networks read from position files.

mod args;
mod columns;
mod file;
mod listing;
mod names;
mod planned;

use std::sync::Arc;

use anyhow::{Context, Error, Result, anyhow};
use m2m_simulation::Sites;
use m2m_sites::{Layout, Positions, Remedy, SitesError};
use m2m_system_model::Scenario;
use serde_json::{Value, json};

use self::args::Files;
pub use self::args::PositionArgs;
pub use self::columns::{Further, yes_or_no};
pub use self::file::sidecar;
pub use self::listing::Listing;
pub use self::names::Names;
pub use self::planned::{CandidateArgs, Gateways, PARENT_KINDS, Places};
use crate::table::rounded;
use crate::{console, job};

/// A network read from files.
pub struct Listed {
    pub devices: Option<Positions>,
    pub stations: Option<Positions>,
    pub layout: Layout,
    pub sites: Arc<Sites>,
}

/// Adds the option that settles two files which do not fit one map.
fn explain(error: SitesError, has_assumed_degrees: bool) -> Error {
    let swap = "--swap-device-axes or --swap-base-station-axes";
    let remedy = match error.remedy {
        Some(Remedy::AllowFarApart) => format!("; use {swap}, or confirm with --allow-far-apart and, past 1000 km, --max-extent-km"),
        Some(Remedy::SwapAxes) => format!("; for swapped axes, use {swap}"),
        Some(Remedy::MaxExtent) => "; or raise --max-extent-km".into(),
        Some(Remedy::Crs) if !has_assumed_degrees => "; give that plane's system with --crs EPSG:N".into(),
        Some(Remedy::Crs) => "; give that plane's system with --crs EPSG:N or, if the other file is on it too, its unit with --device-unit or --base-station-unit".into(),
        _ => String::new(),
    };
    anyhow!("{error}{remedy}")
}

impl PositionArgs {
    /// Reads the files, if there are any, and says what they hold.
    pub fn load(&self, scenario: &Scenario) -> Result<Option<Listed>> {
        self.load_and_describe(scenario, true)
    }

    /// The same for a plan, which draws no base stations, and is always in physical units.
    pub fn load_for_plan(&self, scenario: &Scenario) -> Result<Listed> {
        let listed = self.load_and_describe(&scenario.in_physical_units(), false)?;
        listed.filter(|listed| listed.devices.is_some()).context("a plan needs --devices FILE")
    }

    fn load_and_describe(
        &self,
        scenario: &Scenario,
        draws_the_rest: bool,
    ) -> Result<Option<Listed>> {
        if self.paths().next().is_none() {
            return Ok(None);
        }
        let (Files { devices, stations, has_assumed_degrees }, mut options) =
            (self.read()?, self.common());
        // Around a single point, this leaves the area of one base station's cell.
        options.margin_km = 0.5 / scenario.base_station_density().sqrt();
        let layout = Layout::new(devices.as_ref(), stations.as_ref(), &options)
            .map_err(|error| explain(error, has_assumed_degrees))?;
        let mut sites =
            Sites::new(layout.devices.as_deref(), layout.stations.as_deref(), &layout.region)?;
        if let Some(traits) =
            devices.as_ref().map(|file| self.traits(file, scenario)).transpose()?.flatten()
        {
            sites = sites.with_traits(traits)?;
        }
        let sites = Arc::new(sites);
        let (own, area) = (sites.at_simulated_densities(scenario), rounded(sites.area_km2(), 4));
        let sides = [
            ("Devices", &devices, own.device_density()),
            ("Base stations", &stations, own.base_station_density()),
        ];
        for (role, file, density) in
            sides.into_iter().filter(|side| draws_the_rest || side.1.is_some())
        {
            let density = format!("{} per km² over {area} km²", rounded(density, 4));
            console::say(match file {
                Some(file) => format!(
                    "{role}: {} read from {}, in {}{}; {density}.",
                    file.coordinates.len(),
                    file.source,
                    file.unit.name(),
                    file.crs.as_ref().map(|crs| format!(" of {crs}")).unwrap_or_default()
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
        Ok(Some(Listed { devices, stations, layout, sites }))
    }
}

impl Listed {
    /// Enough to tell these positions from any others.
    pub fn summary(&self) -> Value {
        let lists = [&self.layout.devices, &self.layout.stations];
        let [devices, stations] = lists.map(|list| list.as_ref().map(Vec::len));
        // The order of a file changes no result, so it must not change the digest.
        let traits = |device: usize| {
            let traits = self.sites.traits(device);
            [traits.extra_loss_db, traits.has_mains.into()]
        };
        let listed = self.layout.devices.iter().flatten().enumerate();
        let mut rows: Vec<[[f64; 2]; 2]> =
            listed.map(|(device, &at)| [at, traits(device)]).collect();
        sort_for_digest(&mut rows);
        let width = if self.sites.has_traits() { 2 } else { 1 };
        let pairs =
            rows.iter().flat_map(|row| &row[..width]).chain(self.layout.stations.iter().flatten());
        let digest = job::digest(pairs.flatten().copied());
        let mut summary = json!({ "devices": devices, "base_stations": stations, "area_km2": self.sites.area_km2(), "digest": digest });
        if let Some(tree) = self.sites.tree() {
            let links = self.links(tree).into_iter().flatten().flatten().flatten();
            summary["plan"] = json!({ "served": tree.served(), "aggregators": tree.aggregators(), "digest": job::digest(links) });
        }
        summary
    }
}

/// Orders rows by their bits. Whole numbers compare several times faster than arrays do, in a
/// crate that is only lightly optimised.
fn sort_for_digest(rows: &mut [[[f64; 2]; 2]]) {
    let bits =
        |[x, y]: [f64; 2]| u128::from((x + 0.0).to_bits()) << 64 | u128::from((y + 0.0).to_bits());
    rows.sort_unstable_by_key(|&[first, second]| (bits(first), bits(second)));
}
