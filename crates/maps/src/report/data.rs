//! The network as the page's script reads it: JSON with one array for each column.

use std::collections::BTreeMap;

use m2m_system_model::Parent;
use serde_json::{Value, json};

use super::{PlanReport, ReportDevice};

/// The simulation computes in single precision, so a value this close below a limit meets it.
const ROUNDING: f64 = 1e-5;

/// Rounded down, so that a value that misses a limit stays below it.
fn floored(value: Option<f64>, decimals: i32) -> Value {
    let scale = 10_f64.powi(decimals);
    value.map(|value| (value * (1.0 + ROUNDING) * scale).floor() / scale).into()
}

/// JSON that is safe inside a `<script>` element.
pub fn json(report: &PlanReport) -> String {
    let PlanReport { devices, stations, .. } = report;
    let places = || devices.iter().map(|device| device.at).chain(stations.iter().map(|s| s.at));
    // Whole decimetres from the south-west corner. The base stations follow the devices.
    let [east, north] = [0, 1].map(|axis| {
        let least = places().map(|at| at[axis]).fold(f64::MAX, f64::min);
        Value::from_iter(places().map(|at| (1e4 * (at[axis] - least)).round() as i64))
    });
    let column = |cell: &dyn Fn(&ReportDevice) -> Value| Value::from_iter(devices.iter().map(cell));
    let mut unserved = BTreeMap::<&str, Vec<usize>>::new();
    for (index, device) in devices.iter().enumerate().filter(|pair| pair.1.parent.is_none()) {
        let reason = device.unserved_because.as_deref().unwrap_or("it has no parent");
        unserved.entry(reason).or_default().push(index);
    }
    let ids = devices.iter().map(|device| &*device.id).chain(stations.iter().map(|s| &*s.id));
    let data = json!({
        "ids": Value::from_iter(ids),
        "east": east,
        "north": north,
        "parents": column(&|device| match device.parent {
            Some(Parent::Device(parent)) => parent.into(),
            Some(Parent::Station(station)) => (devices.len() + station).into(),
            None => (-1).into(),
        }),
        "linkMetres": column(&|device| device.link_km.map(|km| (1e3 * km).round() as i64).into()),
        "delivery": column(&|device| floored(device.delivery, 4)),
        "years": column(&|device| floored(device.battery_years, 3)),
        "hasMains": column(&|device| u8::from(device.has_mains).into()),
        "isAdded": Value::from_iter(stations.iter().map(|station| station.is_added)),
        "unserved": Value::from_iter(
            unserved.iter().map(|(reason, devices)| json!({ "reason": reason, "devices": devices }))
        ),
        "minDelivery": report.min_delivery,
        "minYears": report.min_years,
    });
    data.to_string().replace('<', "\\u003c")
}
