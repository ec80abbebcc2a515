//! A map of simulated coverage.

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
