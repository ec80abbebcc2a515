//! A map of simulated coverage, and a town to try it on.

use m2m_maps::share_map;
use m2m_plot::Chart;
use m2m_simulation::DeviceCoverage;

/// Devices coloured by their SIR coverage, in five classes that span the values found.
pub fn coverage_map(
    title: &str,
    devices: &[[f64; 2]],
    coverage: &[DeviceCoverage],
    stations: &[[f64; 2]],
) -> Chart {
    share_map(title, devices, &Vec::from_iter(coverage.iter().map(|device| device.sir)), stations)
}

/// The meters and gateways of a generated town, in km; see [`m2m_maps::street_grid`].
// cargo-semver-checks cannot follow a re-export into another crate, and would report it as removed.
pub fn street_grid() -> (Vec<[f64; 2]>, Vec<[f64; 2]>) {
    m2m_maps::street_grid()
}
