//! Maps of coverage, and a generated town to try them on.

use std::collections::BTreeMap;

use m2m_plot::{Axis, Chart, Colour, Panel, Series, Style};
use m2m_simulation::DeviceCoverage;

use crate::geometry::spot;

/// With more points than this, neighbours share one mark.
const MOST_MARKS: usize = 20_000;
const MOST_STATIONS: usize = 2000;
const CLASSES: usize = 5;

/// The meters and gateways of a generated town, in km: 15 by 10 blocks with a park, and meters
/// every 50 m along the streets, or every 20 m in the centre.
pub fn street_grid() -> (Vec<[f64; 2]>, Vec<[f64; 2]>) {
    let places = (0..=300).flat_map(|x| (0..=200).map(move |y| (10 * x, 10 * y)));
    let has_meter = |&(x, y): &(i32, i32)| {
        let spacing = if (x - 1000).pow(2) + (y - 900).pow(2) < 600 * 600 { 20 } else { 50 };
        let in_park = (2001..2600).contains(&x) && (1001..1600).contains(&y);
        !in_park && ((x % 200 == 0 && y % spacing == 0) || (y % 200 == 0 && x % spacing == 0))
    };
    let meters = places.filter(has_meter).map(|(x, y)| [f64::from(x) / 1e3, f64::from(y) / 1e3]);
    (meters.collect(), vec![[0.7, 0.7], [1.3, 1.1], [2.5, 0.3], [0.3, 1.7]])
}

/// The mean position and value of the points in each square of a grid, if there are too many.
fn thinned(points: Vec<([f64; 2], f64)>, most: usize) -> Vec<([f64; 2], f64)> {
    if points.len() <= most {
        return points;
    }
    let span = |axis: usize| {
        let (low, high) = points.iter().fold((f64::MAX, f64::MIN), |(low, high), (at, _)| {
            (low.min(at[axis]), high.max(at[axis]))
        });
        high - low
    };
    let (side, mut squares) = (span(0).max(span(1)) / most.isqrt() as f64, BTreeMap::new());
    for &([x, y], value) in &points {
        let sum: &mut [f64; 4] =
            squares.entry([x, y].map(|at| (at / side).floor() as i64)).or_default();
        *sum = [sum[0] + x, sum[1] + y, sum[2] + value, sum[3] + 1.0];
    }
    squares
        .into_values()
        .map(|[x, y, value, count]| ([x / count, y / count], value / count))
        .collect()
}

/// Devices coloured by their SIR coverage, in five classes that span the values found.
pub fn coverage_map(
    title: &str,
    devices: &[[f64; 2]],
    coverage: &[DeviceCoverage],
    stations: &[[f64; 2]],
) -> Chart {
    share_map(title, devices, &Vec::from_iter(coverage.iter().map(|device| device.sir)), stations)
}

/// The same for any share from 0 to 1.
pub fn share_map(
    title: &str,
    devices: &[[f64; 2]],
    shares: &[f64],
    stations: &[[f64; 2]],
) -> Chart {
    let marks = thinned(
        devices.iter().copied().zip(shares.iter().map(|share| share.min(1.0))).collect(),
        MOST_MARKS,
    );
    let (low, high) = marks
        .iter()
        .fold((1.0_f64, 0.0_f64), |(low, high), mark| (low.min(mark.1), high.max(mark.1)));
    // In whole per cent, so that the legend is exact.
    let (low, high) = ((100.0 * low) as usize, (100.0 * high).ceil() as usize);
    let step = high.saturating_sub(low).div_ceil(CLASSES).max(1);
    let first = low.min(100 - CLASSES * step);
    let class = |index: usize| {
        let belongs = |mark: &&([f64; 2], f64)| {
            (((100.0 * mark.1) as usize - first) / step).min(CLASSES - 1) == index
        };
        let name = format!("{}–{}%", first + index * step, first + (index + 1) * step);
        Series::new(
            name,
            Style::Dots,
            Colour::Scale(index as f64 / (CLASSES - 1) as f64),
            marks.iter().filter(belongs).map(|mark| spot(mark.0)),
        )
    };
    let shown = thinned(stations.iter().map(|&at| (at, 0.0)).collect(), MOST_STATIONS);
    let style = if shown.len() > 200 { Style::Dots } else { Style::Filled };
    let sites = Series::new("base station", style, 1, shown.iter().map(|site| spot(site.0)));
    let merged = if marks.len() < devices.len() || shown.len() < stations.len() {
        " (averaged)"
    } else {
        ""
    };
    let panel = Panel::map(Axis::linear("East (km)"), Axis::linear("North (km)"))
        .titled(format!("{}{merged}", m2m_plot::literal(title)));
    Chart::new(
        title,
        [panel.with((0..CLASSES).map(class)).with((!stations.is_empty()).then_some(sites))],
    )
}
