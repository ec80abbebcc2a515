//! The γ that minimises an energy, for a given K.

use m2m_numerics::{Minimum, NotConverged, Result, log_grid, scan_minima};
use m2m_system_model::{Key, Scenario};

/// The minima of an energy over γ.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Optimum {
    /// The lowest point, which may be an end of the range.
    pub least: Minimum,
    /// The lowest point at which the slope is zero, if there is one.
    pub interior: Option<Minimum>,
}

/// The values of γ that a search starts from: `count` points up to 0.5, from one so small that the
/// first tier is sparser than the base stations.
pub fn fraction_grid(scenario: &Scenario, count: usize) -> Vec<f64> {
    let ratio = scenario.base_station_density() / scenario.device_density();
    log_grid((ratio / 2.0).clamp(1e-9, 1e-3), 0.5, count)
}

/// Minimises `energy` over γ at the scenario's K, which should be 2 or more. With
/// [`energy_upper_bound`](crate::energy_upper_bound) this is the problem of Section IV-C.
pub fn optimal_fraction(
    scenario: &Scenario,
    energy: impl Fn(&Scenario) -> Result<f64>,
) -> Result<Optimum> {
    let failure = NotConverged("the search for the aggregator fraction");
    let at =
        |fraction| energy(&scenario.with(Key::AggregatorFraction, fraction).map_err(|_| failure)?);
    let mut minima = scan_minima(at, &fraction_grid(scenario, 400))?;
    minima.sort_by(|a, b| a.value.total_cmp(&b.value));
    let interior = minima.iter().copied().find(|minimum| !minimum.at_edge);
    Ok(Optimum { least: *minima.first().ok_or(failure)?, interior })
}
