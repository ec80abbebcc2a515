//! The list of figures and tables. Each is a module under `catalogue/`, with a function `build`.

use anyhow::{Context, Result};

use crate::product::{Artefact, Product};

/// One figure or table.
#[derive(Clone, Copy)]
pub struct Entry {
    name: &'static str,
    make: fn() -> Result<Product>,
}

macro_rules! catalogue {
    ($($name:literal => $module:ident,)*) => {
        $(mod $module;)*

        /// Every figure and table, the slowest first.
        pub const CATALOGUE: &[Entry] = &[$(Entry { name: $name, make: $module::build }),*];
    };
}

catalogue! {
    "accuracy" => accuracy,
    "claims" => claims,
    "radio-accuracy" => radio_accuracy,
    "load-correlation" => load_correlation,
    "rate-full-duplex" => rate_full_duplex,
    "rate-half-duplex" => rate_half_duplex,
    "rate-sequential" => rate_sequential,
    "model-comparison" => model_comparison,
    "coverage-by-stages" => coverage_by_stages,
    "answer" => answer,
    "best-stages" => best_stages,
    "capped-power" => capped_power,
    "cell-load" => cell_load,
    "cell-membership" => cell_membership,
    "deployment" => deployment,
    "duration" => duration,
    "energy-high-oscillator" => energy_high_oscillator,
    "energy-low-oscillator" => energy_low_oscillator,
    "findings" => findings,
    "frontier" => frontier,
    "hop-bounds" => hop_bounds,
    "hop-budget" => hop_budget,
    "kernel" => kernel,
    "meta-distribution" => meta_distribution,
    "optimal-fraction" => optimal_fraction,
    "planned-network" => planned_network,
    "power-control" => power_control,
    "radio-cases" => radio_cases,
    "radio-lifetimes" => radio_lifetimes,
    "rate-power-cap" => rate_power_cap,
    "real-radios" => real_radios,
    "refined-steps" => refined_steps,
    "reference" => reference,
    "round" => round,
    "schedules" => schedules,
    "single-stage-energy" => single_stage_energy,
    "sir-coverage" => sir_coverage,
    "street-grid" => street_grid,
    "tradeoff-full-duplex" => tradeoff_full_duplex,
    "tradeoff-half-duplex" => tradeoff_half_duplex,
    "uplink" => uplink,
    "voronoi" => voronoi,
}

impl Entry {
    /// The name, which is also the stem of its files.
    pub fn name(self) -> &'static str {
        self.name
    }

    /// Computes the entry's files.
    pub fn build(self) -> Result<Vec<Artefact>> {
        (self.make)().and_then(|product| product.into_artefacts(self.name)).context(self.name)
    }
}
