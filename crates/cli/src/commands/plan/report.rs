//! What goes into the HTML report.

use std::path::PathBuf;

use m2m_maps::{PlanReport, ReportDevice, ReportStation, ReportTable};
use m2m_plan::Aggregation;
use m2m_system_model::{Key, Origin};

use super::{Findings, Plan};
use crate::table::{number, plain, rounded};

const ASSUMPTIONS: [&str; 6] = [
    "The network is scheduled: a cell has one sender on the air at a time. There is no random access, and acknowledgements are free.",
    "A link's loss follows from its length alone, with independent shadowing and Rayleigh fading. Terrain and buildings are not known.",
    "The listed points are the whole network, and nothing else interferes. An unserved device is silent.",
    "Devices that are equally many hops from a base station share a stage. In the sequential mode, stages do not interfere with each other.",
    "A life is the usable energy over the mean power. Batteries do not age, and base stations have none.",
    "Direct transmission and the random design use the same base stations. They keep to no limit but the hops, and each sender joins the receiver that it reaches best once the shadowing is known.",
];
/// A plan sets these itself.
const UNUSED: [Key; 4] =
    [Key::DevicesPerKm2, Key::BaseStationsPerKm2, Key::Stages, Key::AggregatorFraction];

fn table<const N: usize>(
    header: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
) -> ReportTable {
    ReportTable {
        header: header.map(String::from).to_vec(),
        rows: rows.into_iter().map(Vec::from).collect(),
    }
}

impl Findings<'_> {
    fn scenario_table(&self) -> ReportTable {
        let scenario = self.problem.scenario.in_physical_units();
        let row = |key: Key| {
            let value = scenario.get(key);
            let shown = key
                .word(value)
                .map_or(plain(&number(rounded(value, 6).parse().unwrap_or(value))), String::from);
            let source = match (self.problem.scenario.is_set(key), key.origin()) {
                (true, _) => "scenario",
                (false, Origin::Assumed) => "assumed default",
                (false, _) => "default",
            };
            [
                key.to_string(),
                format!("{shown} {}", key.unit()).trim().into(),
                source.into(),
                key.meaning().into(),
            ]
        };
        table(
            ["Key", "Value", "From", "Meaning"],
            scenario.keys_in_use().filter(|key| !UNUSED.contains(key)).map(row),
        )
    }

    fn request_table(&self) -> ReportTable {
        let (problem, limits) = (self.problem, &self.problem.limits);
        let limit = |value: Option<f64>| value.map_or("none".into(), |value| value.to_string());
        let count = |has: &dyn Fn(&m2m_plan::Device) -> bool| {
            problem.devices.iter().filter(|device| has(device)).count().to_string()
        };
        let rows = [
            ("Objective", self.objective()),
            ("Most hops", limits.max_hops.to_string()),
            ("Most children of an aggregator", limit(limits.max_children.map(|most| most as f64))),
            ("Longest link (km)", limit(limits.max_link_km)),
            ("Least delivery", limit(limits.min_delivery)),
            ("Least battery life (years)", limit(limits.min_years)),
            ("Base stations to add", problem.add_stations.to_string()),
            (
                "Devices that must aggregate",
                count(&|device| device.aggregation == Aggregation::Must),
            ),
            ("Devices that must not", count(&|device| device.aggregation == Aggregation::Never)),
            ("Devices with mains power", count(&|device| device.has_mains)),
            ("Devices with an extra loss", count(&|device| device.extra_loss_db > 0.0)),
            ("Area (km²)", rounded(self.listed.sites.area_km2(), 4)),
            ("Mode", self.mode.to_string()),
            ("SINR threshold (dB)", problem.threshold_db.to_string()),
            ("Trials for each device", self.trials.to_string()),
            ("Trials for the comparison, at most", self.comparison.trials.to_string()),
            ("Seed", problem.seed.to_string()),
            ("Version of m2m", env!("CARGO_PKG_VERSION").into()),
        ];
        table(["Setting", "Value"], rows.map(|(name, value)| [name.into(), value]))
    }
}

impl Plan {
    /// Names without their folders, since the report is sent to others.
    fn files_table(&self, findings: &Findings) -> ReportTable {
        let name =
            |path: &PathBuf| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let positions = findings.listed.devices.iter().chain(&findings.listed.stations);
        let read = self.positions.paths().zip(positions).map(|(path, file)| {
            let (count, notices) = (file.coordinates.len(), file.notices.join(" "));
            [
                name(path),
                format!("{count} points from {}, in {}. {notices}", file.source, file.unit.name())
                    .replace('`', "\""),
            ]
        });
        let candidates =
            self.candidates.candidates.iter().map(|path| {
                [name(path), format!("{} candidates.", findings.problem.candidates.len())]
            });
        table(
            ["File", "What was read"],
            self.scenario
                .file
                .iter()
                .map(|path| [name(path), "The scenario.".into()])
                .chain(read)
                .chain(candidates),
        )
    }

    pub(super) fn report_of(&self, findings: &Findings) -> PlanReport {
        let (checked, problem) = (&findings.checked, findings.problem);
        let device = |(index, id): (usize, &String)| ReportDevice {
            id: id.clone(),
            at: problem.devices[index].at,
            parent: findings.parent(index),
            link_km: findings.link_km(index),
            delivery: findings.parent(index).map(|_| checked.outcomes[index].delivery),
            battery_years: checked.outcomes[index].battery_years,
            has_mains: problem.devices[index].has_mains,
            unserved_because: checked.plan.devices[index]
                .err()
                .map(|reason| format!("{} ({})", reason.meaning(), reason.name())),
        };
        let station = |(index, (id, &at)): (usize, (&String, &[f64; 2]))| ReportStation {
            id: id.clone(),
            at,
            is_added: index >= problem.stations.len(),
        };
        let mut rows = findings.comparison.table();
        PlanReport {
            verdict: findings.verdict(),
            notes: [findings.notes(), findings.listed.layout.notices.clone()].concat(),
            devices: findings.places.device_names.ids.iter().enumerate().map(device).collect(),
            stations: checked
                .gateways
                .ids
                .iter()
                .zip(&checked.gateways.at)
                .enumerate()
                .map(station)
                .collect(),
            comparison: ReportTable { header: rows.remove(0), rows },
            inputs: vec![
                ("Files".into(), self.files_table(findings)),
                ("Request".into(), findings.request_table()),
                ("Radio".into(), findings.scenario_table()),
            ],
            assumptions: ASSUMPTIONS.map(String::from).to_vec(),
            min_delivery: problem.limits.min_delivery,
            min_years: problem.limits.min_years,
        }
    }
}
