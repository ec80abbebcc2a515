//! A map of a share, such as coverage or delivery.

use m2m_plot::{Chart, Colour, Series, Style};

use crate::layers::{MOST_MARKS, map, spot, thinned};

const CLASSES: usize = 5;

/// Devices coloured by a share from 0 to 1, in five classes that span the values found.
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
    map(title, (0..CLASSES).map(class).collect(), stations, marks.len() < devices.len())
}
