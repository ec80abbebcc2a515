//! Why a model has no results to give.

use m2m_numerics::NotConverged;
use m2m_system_model::{Key, ScenarioError};

use crate::{Label, Results};

/// Why a model has no results to give.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ModelError {
    /// The paper's model was given a parameter that it does not have.
    #[error(
        "{key} = {}: the paper's model has no such parameter, so it must keep its \
             default; use the refined model or the simulation",
        key.word(*value).map_or(value.to_string(), String::from)
    )]
    Unsupported {
        /// The key.
        key: Key,
        /// Its value.
        value: f64,
    },
    /// The refined model cannot predict the effect of a key in this scenario.
    #[error("{key} {cause}, which is beyond the refined model; use `m2m simulate`, or --simulate")]
    NeedsSimulation {
        /// The key.
        key: Key,
        /// What it does, worded to follow its name.
        cause: &'static str,
    },
    /// The keys of the scenario do not go together.
    #[error(transparent)]
    Scenario(#[from] ScenarioError),
    /// A sum or integral failed.
    #[error("{0}: the scenario is too extreme to compute")]
    NotConverged(#[from] NotConverged),
    /// A result does not fit in a floating-point number.
    #[error("{0} overflows: the scenario is too extreme to compute")]
    Overflow(Label),
}

impl Results {
    /// These results in order, unless one of them is not a finite number.
    pub fn finish(mut self) -> Result<Self, ModelError> {
        self.sort();
        let broken = |row: &&crate::Row| !(row.value + row.std_error.unwrap_or(0.0)).is_finite();
        match self.rows.iter().find(broken) {
            Some(row) => Err(ModelError::Overflow(row.label)),
            None => Ok(self),
        }
    }
}
