//! The choice between the two analyses.

use std::fmt;

use m2m_results::{ModelError, Results, Thresholds};
use m2m_system_model::{Mode, Scenario};

/// An analysis.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Model {
    /// The paper's equations.
    Paper,
    /// The analysis that follows the simulation.
    #[default]
    Refined,
}

impl Model {
    /// Every model.
    pub const ALL: &'static [Model] = &[Model::Paper, Model::Refined];

    /// The model's name in options and results.
    pub fn name(self) -> &'static str {
        match self {
            Model::Paper => "paper",
            Model::Refined => "refined",
        }
    }

    /// Refuses a scenario with a parameter that this model does not have.
    pub fn check(self, scenario: &Scenario) -> Result<(), ModelError> {
        match self {
            Model::Paper => m2m_paper::check(scenario),
            Model::Refined => m2m_refined::check(scenario),
        }
    }

    /// The notices that say which rows this model leaves to the simulation.
    pub fn omissions(self, scenario: &Scenario, modes: &[Mode]) -> Vec<String> {
        match self {
            Model::Paper => Vec::new(),
            Model::Refined => m2m_refined::omissions(scenario, modes),
        }
    }

    /// Every result, in these modes.
    pub fn analyze(
        self,
        scenario: &Scenario,
        thresholds: &Thresholds,
        modes: &[Mode],
    ) -> Result<Results, ModelError> {
        match self {
            Model::Paper => m2m_paper::analyze_modes(scenario, thresholds, modes),
            Model::Refined => m2m_refined::analyze_modes(scenario, thresholds, modes),
        }
    }
}

impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
