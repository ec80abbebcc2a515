//! The places that a plan refers to, and reading a plan.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use clap::Args;
use m2m_simulation::Sites;
use m2m_sites::{MAX_FILE_BYTES, Positions, SitesError, Texts};
use m2m_system_model::{Parent, Tree};

use super::{Listed, Names, PositionArgs, sidecar};
use crate::{console, files};

/// The words of the `parent_kind` column: for a base station, and for a device.
pub const PARENT_KINDS: [&str; 2] = ["base-station", "device"];
/// An added base station has the id of its candidate, after this.
const ADDED: &str = "new-";

#[derive(Args)]
pub struct CandidateArgs {
    /// Positions at which base stations may be added [default: those of the devices]
    #[arg(long, value_name = "FILE", help_heading = "Real positions")]
    pub candidates: Option<PathBuf>,
}

/// Base stations: each site that exists, and then those that a plan adds.
#[derive(Clone, Default)]
pub struct Gateways {
    pub ids: Vec<String>,
    pub at: Vec<[f64; 2]>,
}

/// Where base stations may be added.
struct Candidates {
    names: Names,
    at: Vec<[f64; 2]>,
}

pub struct Places<'a> {
    pub file: &'a Positions,
    pub devices: &'a [[f64; 2]],
    pub device_names: Names,
    pub existing: Gateways,
    station_names: Names,
    /// By row of the base stations' file, its site.
    site_of_row: Vec<usize>,
    candidates: Option<Candidates>,
}

impl Listed {
    /// The same devices and region with other base stations.
    pub fn sites_with(&self, stations: &[[f64; 2]]) -> Result<Sites> {
        let devices = self.layout.devices.as_deref().unwrap_or_default();
        let sites = Sites::new(Some(devices), Some(stations), &self.layout.region)?;
        let traits = || (0..devices.len()).map(|device| self.sites.traits(device)).collect();
        Ok(if self.sites.has_traits() { sites.with_traits(traits())? } else { sites })
    }

    /// Both ends of every link, in an order that no file's order changes.
    pub(super) fn links(&self, tree: &Tree) -> Option<Vec<[[f64; 2]; 2]>> {
        let (devices, stations) = (self.layout.devices.as_ref()?, self.layout.stations.as_ref()?);
        let link = |(&from, parent): (&[f64; 2], &Option<Parent>)| match (*parent)? {
            Parent::Station(station) => Some([from, stations[station]]),
            Parent::Device(device) => Some([from, devices[device]]),
        };
        let mut links: Vec<_> = devices.iter().zip(tree.parents()).filter_map(link).collect();
        super::sort_for_digest(&mut links);
        Some(links)
    }
}

impl<'a> Places<'a> {
    pub fn new(
        listed: &'a Listed,
        args: &PositionArgs,
        candidates: &CandidateArgs,
    ) -> Result<Self> {
        let layout = &listed.layout;
        let (file, devices) = listed
            .devices
            .as_ref()
            .zip(layout.devices.as_deref())
            .context("a plan needs --devices FILE")?;
        let station_names = listed
            .stations
            .as_ref()
            .map(|file| Names::of(file, "base station"))
            .unwrap_or_default();
        let at = layout.stations.clone().unwrap_or_default();
        let rows = listed
            .stations
            .as_ref()
            .map(|file| layout.place(file))
            .transpose()?
            .unwrap_or_default();
        // The sites are sorted from west to east, and each takes the id of its first row.
        let site_of_row: Vec<usize> =
            rows.iter().map(|row| at.partition_point(|site| site < row)).collect();
        let mut ids = vec![String::new(); at.len()];
        site_of_row
            .iter()
            .zip(&station_names.ids)
            .rev()
            .for_each(|(&site, id)| ids[site].clone_from(id));

        let read = |path: &PathBuf| {
            let listed = args.read_beside(path, file)?;
            let at = layout.place(&listed).with_context(|| path.display().to_string())?;
            console::say(format_args!("Candidates: {} read from {}.", at.len(), listed.source));
            anyhow::Ok(Candidates { names: Names::of(&listed, "candidate"), at })
        };
        let candidates = candidates.candidates.as_ref().map(read).transpose()?;
        let (device_names, existing) = (Names::of(file, "device"), Gateways { ids, at });
        Ok(Self { file, devices, device_names, existing, station_names, site_of_row, candidates })
    }

    /// Empty if base stations are added at the devices.
    pub fn listed_candidates(&self) -> &[[f64; 2]] {
        self.candidates.as_ref().map_or(&[], |listed| &listed.at)
    }

    fn candidate_names(&self) -> &Names {
        self.candidates.as_ref().map_or(&self.device_names, |listed| &listed.names)
    }

    /// The base stations, with more at these candidates.
    pub fn gateways(&self, added: &[usize]) -> Gateways {
        let (mut gateways, places) = (
            self.existing.clone(),
            self.candidates.as_ref().map_or(self.devices, |listed| &listed.at),
        );
        for &candidate in added {
            gateways.ids.push(self.added_prefix() + &self.candidate_names().ids[candidate]);
            gateways.at.push(places[candidate]);
        }
        gateways
    }

    /// The prefix is repeated until no base station that exists, perhaps from an earlier plan, has it.
    fn added_prefix(&self) -> String {
        let is_free =
            |prefix: &String| !self.station_names.ids.iter().any(|id| id.starts_with(prefix));
        (1..).map(|count| ADDED.repeat(count)).find(is_free).unwrap_or_default()
    }

    fn parent(
        &self,
        id: &str,
        kind: &str,
        prefix: &str,
        added: &mut Vec<usize>,
    ) -> Result<Parent, String> {
        let device = self.device_names.find(id).map(Parent::Device);
        let mut station = || {
            let listed = self.station_names.find(id).map(|row| self.site_of_row[row]);
            let site = listed.or_else(|| {
                let candidate = self.candidate_names().find(id.strip_prefix(prefix)?)?;
                if !added.contains(&candidate) {
                    added.push(candidate);
                }
                Some(self.existing.at.len() + added.iter().position(|&known| known == candidate)?)
            });
            site.map(Parent::Station)
        };
        let hint = if id.starts_with(ADDED) {
            "; give the --candidates that the plan was made with"
        } else {
            ""
        };
        match &*kind.to_lowercase().replace([' ', '_'], "-") {
            "device" => {
                device.ok_or_else(|| format!("the parent {id:?} is not the id of a device"))
            }
            "base-station" => station()
                .ok_or_else(|| format!("the parent {id:?} is not the id of a base station{hint}")),
            "" => match (device, station()) {
                (Some(_), Some(_)) => Err(format!(
                    "the parent {id:?} is both a device and a base station; fill in parent_kind"
                )),
                (device, station) => device
                    .or(station)
                    .ok_or_else(|| format!("the parent {id:?} is not a known id{hint}")),
            },
            _ => Err(format!("parent_kind is {kind:?}, and must be device or base-station")),
        }
    }

    fn parse_plan(&self, plan: &Texts) -> Result<(Tree, Gateways), SitesError> {
        let (mut parents, mut records) =
            (vec![None; self.devices.len()], vec![None; self.devices.len()]);
        let (prefix, mut added) = (self.added_prefix(), Vec::new());
        for (record, ((id, parent), kind)) in
            plan.column("id").zip(plan.column("parent")).zip(plan.column("parent_kind")).enumerate()
        {
            let fault = |cause: String| plan.error_at(record, cause);
            let device = self
                .device_names
                .find(id)
                .ok_or_else(|| fault(format!("{id:?} is not the id of a device")))?;
            if records[device].replace(record).is_some() {
                return Err(fault(format!("{id:?} is listed twice")));
            }
            if !parent.is_empty() {
                parents[device] =
                    Some(self.parent(parent, kind, &prefix, &mut added).map_err(fault)?);
            }
        }
        let absent = records.iter().filter(|record| record.is_none()).count();
        if absent > 0 {
            console::notice(format_args!(
                "{absent} device(s) are not in the plan, and count as unserved."
            ));
        }
        let gateways = self.gateways(&added);
        let tree = Tree::new(parents, gateways.at.len()).map_err(|error| {
            let cause = format!("{:?} {}", self.device_names.ids[error.device], error.cause);
            plan.error_at(records[error.device].unwrap_or(0), cause)
        })?;
        Ok((tree, gateways))
    }

    pub fn read_plan(&self, path: &Path) -> Result<(Tree, Gateways)> {
        let bytes = files::read(path, MAX_FILE_BYTES)?;
        let read = || {
            let plan = Texts::read(&bytes, &|ending| sidecar(path, ending), &["id", "parent"])?;
            plan.notices().iter().for_each(console::notice);
            self.parse_plan(&plan)
        };
        read().map_err(|error| anyhow!("{}: {error}", path.display()))
    }
}
