//! End-to-end coverage against a threshold, from either model or from the simulation.

use anyhow::Result;
use m2m_design::Model;
use m2m_plot::{Axis, Point, Series, Style};
use m2m_rate::Network;
use m2m_refined::{Constants, coverage_with};
use m2m_results::{Label, Quantity, Results, Thresholds};
use m2m_system_model::{Mode, Scenario, from_db};

use super::{point, simulate};

#[derive(Clone, Copy)]
pub enum Curve {
    Sir,
    Rate,
}

/// A model or, as `None`, the simulation; its name; and how it is drawn.
pub type Source = (Option<Model>, &'static str, Style);

pub const SOURCES: [Source; 3] = [
    (Some(Model::Paper), "paper", Style::Dashed),
    (Some(Model::Refined), "refined", Style::Solid),
    (None, "simulation", Style::Markers),
];

/// The legend entries of a figure that shows both models and the simulation.
pub fn comparison_keys() -> [Series; 3] {
    SOURCES.map(|(_, name, style)| Series::key(name, style))
}

/// One mode from one source. The solid line stands for its mode in the legend.
pub fn compared(
    &(_, name, style): &Source,
    mode: Mode,
    colour: usize,
    points: Vec<Point>,
) -> Series {
    let series = Series::new(format!("{mode}, {name}"), style, colour, points);
    if style == Style::Solid { series.listed_as(mode.name()) } else { series.unlisted() }
}

impl Curve {
    pub fn label(self, mode: Mode, threshold: f64) -> Label {
        Label::of(match self {
            Curve::Sir => Quantity::SirCoverage,
            Curve::Rate => Quantity::RateCoverage,
        })
        .mode(mode)
        .at(threshold)
    }

    /// The axis that spans these thresholds.
    pub fn axis(self, thresholds: &[f64]) -> Axis {
        let axis = match self {
            Curve::Sir => Axis::linear("SIR threshold T (dB)"),
            Curve::Rate => Axis::log("Rate threshold ρ (bit/s)"),
        };
        axis.between(thresholds[0], thresholds[thresholds.len() - 1])
    }

    fn thresholds(self, at: &[f64]) -> Result<Thresholds> {
        Ok(match self {
            Curve::Sir => Thresholds::new(at, &[])?,
            Curve::Rate => Thresholds::new(&[], at)?,
        })
    }

    fn read(self, results: &Results, modes: &[Mode], at: &[f64]) -> Result<Vec<Vec<Point>>> {
        modes
            .iter()
            .map(|&mode| at.iter().map(|&x| point(x, results, self.label(mode, x))).collect())
            .collect()
    }

    /// One curve for each mode, by analysis.
    pub fn predict(
        self,
        model: Model,
        scenario: &Scenario,
        modes: &[Mode],
        at: &[f64],
    ) -> Result<Vec<Vec<Point>>> {
        if model != Model::Paper {
            return self.read(
                &coverage_with(scenario, &self.thresholds(at)?, &Constants::default())?,
                modes,
                at,
            );
        }
        let network = Network::new(scenario);
        let curve = |&mode: &Mode| {
            let schedule = network.schedule(mode)?;
            let coverage = |x| match self {
                Curve::Sir => schedule.sir_coverage(from_db(x)),
                Curve::Rate => schedule.rate_coverage(x),
            };
            at.iter().map(|&x| Ok((x, coverage(x)?).into())).collect()
        };
        modes.iter().map(curve).collect()
    }

    /// One curve for each mode, by simulation.
    pub fn simulate(
        self,
        scenario: &Scenario,
        modes: &[Mode],
        at: &[f64],
        trials: u64,
    ) -> Result<Vec<Vec<Point>>> {
        self.read(&simulate(scenario, &self.thresholds(at)?, modes, trials)?, modes, at)
    }
}
