//! Rate coverage: the paper's formula, and the simulation in both views.

use anyhow::Result;
use m2m_design::Model;
use m2m_numerics::log_grid;
use m2m_plot::{Panel, Point, Series, Style};
use m2m_results::{Results, Thresholds};
use m2m_simulation::{Settings, Simulation};
use m2m_system_model::{Mode, Scenario};

use super::{Curve, SEED, balanced, point, probability, sampled};
use crate::product::Product;

/// How the two views differ, for a caption.
pub const VIEWS: &str = "Per aggregator, as the paper defines it, each cell counts once and the stages are multiplied; per device, each leaf is followed along its path.";

/// The rates at which a formula is drawn, and the fewer at which the network is simulated.
pub struct Rates {
    pub fine: Vec<f64>,
    coarse: Vec<f64>,
}

/// One network's rate coverage.
pub struct Coverage {
    pub analysis: Vec<Point>,
    pub per_aggregator: Vec<Point>,
    pub per_device: Vec<Point>,
}

impl Rates {
    pub fn between(from: f64, to: f64) -> Self {
        let marks = 3 * (to / from).log10().round() as usize;
        let coarse = log_grid(from, to, marks + 1)[1..marks].to_vec();
        Self { fine: log_grid(from, to, 8 * marks + 1), coarse }
    }

    pub fn coverage(&self, scenario: &Scenario, mode: Mode, trials: u64) -> Result<Coverage> {
        let (thresholds, settings) =
            (Thresholds::new(&[], &self.coarse)?, Settings::seeded(SEED).in_mode(mode));
        let views = Simulation::new(scenario, &thresholds, &settings)?.rate_views(trials)?;
        let read = |view: &Results| -> Result<Vec<Point>> {
            let at = |&rate: &f64| point(rate, view, Curve::Rate.label(mode, rate));
            self.coarse.iter().map(at).collect()
        };
        Ok(Coverage {
            analysis: Curve::Rate.predict(Model::Paper, scenario, &[mode], &self.fine)?.concat(),
            per_aggregator: read(&views.aggregator)?,
            per_device: read(&views.device)?,
        })
    }

    pub fn panel(&self) -> Panel {
        Panel::new(Curve::Rate.axis(&self.fine), probability("Rate coverage P(R > ρ)"))
    }
}

impl Coverage {
    /// The line, the aggregator's markers and the device's, as [`keys`] explains them.
    pub fn series(self, name: &str, colour: usize) -> [Series; 3] {
        let series =
            |what, style, points| Series::new(format!("{name}, {what}"), style, colour, points);
        [
            series("analysis", Style::Solid, self.analysis).listed_as(name),
            series("simulation per aggregator", Style::Filled, self.per_aggregator).unlisted(),
            series("simulation", Style::Markers, self.per_device).unlisted(),
        ]
    }
}

pub fn keys() -> [Series; 3] {
    [
        Series::key("paper's formula", Style::Solid),
        Series::key("simulated, per aggregator", Style::Filled),
        Series::key("per device", Style::Markers),
    ]
}

/// One panel for each list of stage counts.
pub fn by_stages(mode: Mode, panels: &[&[usize]], least_rate: f64) -> Result<Product> {
    const TRIALS: u64 = 100;
    let rates = Rates::between(least_rate, 1e5);
    let panel = |stage_counts: &&[usize]| {
        let mut panel = rates.panel();
        for &stages in *stage_counts {
            let coverage = rates.coverage(&balanced(stages, 0.1)?, mode, TRIALS)?;
            panel = panel.with(coverage.series(&format!("K = {stages}"), stages - 1));
        }
        Ok(panel.with(keys()))
    };
    let parameters = format!(
        "Default scenario with base_stations_per_km2 = 1000 × 0.1^K (assumed). {VIEWS} {}",
        sampled(TRIALS)
    );
    let panels = panels.iter().map(panel).collect::<Result<Vec<_>>>()?;
    Ok(Product::figure(&format!("Rate coverage in {mode} mode"), parameters, panels))
}
