//! The load of a cell as its senders and their payloads see it.

use std::f64::consts::PI;

use m2m_numerics::{NegativeBinomial, Result, integrate};
use m2m_system_model::{CELL_AREA_SHAPE, COVERING_AREA, Stage};
use statrs::function::erf::erfc;

/// The chance that two points this far apart share a cell, at unit density of cells. The slope at
/// 0 is exact, and the square term makes the integral over the plane `COVERING_AREA`.
fn same_cell(distance: f64) -> f64 {
    (-4.0 / PI * distance - 0.873_762 * distance * distance).exp()
}

/// The mean number of other senders in a typical sender's cell.
pub fn siblings(stage: &Stage) -> f64 {
    COVERING_AREA * stage.mean_load()
}

/// The same for a sender that was picked by a payload from below. It was the nearest, so a disc
/// beside it holds no other sender, and the part of that disc in the cell is missing.
pub fn siblings_of_relay(stage: &Stage) -> Result<f64> {
    let scale = (PI * stage.mean_load()).sqrt();
    let missing = |x: f64| Ok(x * erfc(x / 2.0) * same_cell(x / scale));
    Ok(siblings(stage) - integrate(missing, 0.0, (6.0 * scale).min(12.0), 1e-6)?)
}

/// The law of the number of siblings. A sender is likelier to be in a large cell, which adds 1 to
/// the shape of the cell's area.
pub fn sibling_law(mean: f64) -> NegativeBinomial {
    NegativeBinomial { shape: CELL_AREA_SHAPE + 1.0, mean }
}

/// The same, given the link's length v. The cell's area is that of a typical cell plus v / 3.5.
pub fn sibling_law_given_link(mean: f64, v: f64) -> NegativeBinomial {
    let area = 1.0 + v / CELL_AREA_SHAPE;
    let mean_area = 1.0 + 1.0 / CELL_AREA_SHAPE;
    NegativeBinomial { shape: CELL_AREA_SHAPE * area * area, mean: mean * area / mean_area }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn same_cell_integrates_to_the_covering_area() {
        let area = integrate(|d| Ok(2.0 * PI * d * same_cell(d)), 0.0, 10.0, 1e-10).unwrap();
        assert!((area - COVERING_AREA).abs() < 1e-6);
    }

    #[test]
    fn a_relay_misses_one_sibling_in_a_large_cell_and_some_in_a_small_one() {
        let missing = |load| {
            let stage = Stage::alone(load, 1.0).unwrap();
            siblings(&stage) - siblings_of_relay(&stage).unwrap()
        };
        assert!((missing(1e8) - 1.0).abs() < 1e-3);
        assert!((missing(1e-8) / (COVERING_AREA * 1e-8) - 0.5).abs() < 1e-3);
    }
}
