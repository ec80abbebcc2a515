//! The readings of a survey, with the law that fits them.

use m2m_plot::{Axis, Chart, Colour, Panel, Series, Style};
use m2m_survey::{Fit, Reading};

/// More dots than this would only make the file larger.
const MOST_DOTS: usize = 10_000;

pub fn chart(readings: &[Reading], fit: &Fit, floor_dbm: Option<f64>) -> Chart {
    let distances = || readings.iter().map(|reading| reading.distance_km);
    let ends = [distances().fold(f64::INFINITY, f64::min), distances().fold(0.0, f64::max)];
    let line = |offset_db: f64| ends.map(|km| (km, fit.level_dbm(km) + offset_db));
    let shown = readings.iter().step_by(readings.len().div_ceil(MOST_DOTS));
    let dots = shown.map(|reading| (reading.distance_km, reading.level_dbm));
    let (exponent, shadowing) = (fit.exponent.value, fit.shadowing_db.value);
    let panel = Panel::new(Axis::log("Distance (km)"), Axis::linear("Received level (dBm)"))
        .with([
            Series::new("readings", Style::Dots, 0, dots),
            Series::new(format!("median, α = {exponent:.2}"), Style::Solid, 1, line(0.0)),
            Series::new(format!("± {shadowing:.1} dB"), Style::Dashed, 1, line(shadowing)),
            Series::new("below", Style::Dashed, 1, line(-shadowing)).unlisted(),
        ])
        .with(floor_dbm.map(|floor| {
            Series::new("floor", Style::Dotted, Colour::Ink, ends.map(|km| (km, floor)))
        }));
    Chart::new("Received level against distance", [panel])
}
