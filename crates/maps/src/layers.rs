//! What all maps share: the axes, the base stations, and the merging of crowded points.

use std::collections::BTreeMap;

use m2m_numerics::significant;
use m2m_plot::{Axis, Chart, Panel, Series, Style, literal};

/// With more points than this, neighbours share one mark.
pub const MOST_MARKS: usize = 20_000;
const MOST_STATIONS: usize = 2000;
const VERMILION: usize = 1;

/// A point for a picture, where more digits would only fill the file.
pub fn spot([x, y]: [f64; 2]) -> (f64, f64) {
    (significant(x, 5), significant(y, 5))
}

/// The longer side of the box around some points, which is never 0.
pub fn extent(points: impl Iterator<Item = [f64; 2]>) -> f64 {
    let (low, high) = points.fold(([f64::MAX; 2], [f64::MIN; 2]), |(low, high), [x, y]| {
        ([low[0].min(x), low[1].min(y)], [high[0].max(x), high[1].max(y)])
    });
    (high[0] - low[0]).max(high[1] - low[1]).max(1e-6)
}

/// The mean position and value of the points in each square of a grid, if there are too many.
pub fn thinned(points: Vec<([f64; 2], f64)>, most: usize) -> Vec<([f64; 2], f64)> {
    if points.len() <= most {
        return points;
    }
    let side = extent(points.iter().map(|point| point.0)) / most.isqrt() as f64;
    let mut squares = BTreeMap::new();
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

/// The same for points that have no value.
pub fn thinned_spots(points: impl Iterator<Item = [f64; 2]>, most: usize) -> Vec<(f64, f64)> {
    let marks = thinned(points.map(|at| (at, 0.0)).collect(), most);
    marks.into_iter().map(|mark| spot(mark.0)).collect()
}

/// The ends, in turn, of the sides of a square.
fn frame((x, y): (f64, f64), half_side: f64) -> [(f64, f64); 8] {
    let corners = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]]
        .map(|[east, north]| spot([x + east * half_side, y + north * half_side]));
    [0, 1, 1, 2, 2, 3, 3, 0].map(|corner| corners[corner])
}

/// A map of these layers. The markers of the base stations lie beneath them, so as to hide no
/// device, and a thin frame on top shows a station that the devices cover.
pub fn map(title: &str, layers: Vec<Series>, stations: &[[f64; 2]], is_merged: bool) -> Chart {
    let sites = thinned_spots(stations.iter().copied(), MOST_STATIONS);
    let drawn = layers.iter().flat_map(|layer| &layer.points).map(|point| [point.x, point.y]);
    // A map is about this many pixels across.
    let pixel = extent(drawn.chain(stations.iter().copied())) / 470.0;
    let (style, frame_pixels): (_, &[f64]) = match sites.len() {
        0..=30 => (Style::Filled, &[6.6, 7.3, 8.0]),
        31..=200 => (Style::Markers, &[3.2, 3.8]),
        _ => (Style::Dots, &[2.4]),
    };
    let frames = sites
        .iter()
        .flat_map(|&site| frame_pixels.iter().flat_map(move |size| frame(site, size * pixel)));
    let frames = Series::new("station frame", Style::Segments, VERMILION, frames).unlisted();
    let merged = if is_merged || sites.len() < stations.len() { " (averaged)" } else { "" };
    let markers = Series::new("base station", style, VERMILION, sites).unlisted();
    // The legend follows the order of drawing, and the stations belong at its end.
    let key = Series::new::<(f64, f64)>("base station", style, VERMILION, []);
    let has_stations = !stations.is_empty();
    let panel = Panel::map(Axis::linear("East (km)"), Axis::linear("North (km)"))
        .titled(format!("{}{merged}", literal(title)))
        .with(has_stations.then_some(markers))
        .with(layers)
        .with([frames, key].into_iter().filter(|_| has_stations));
    Chart::new(title, [panel])
}
