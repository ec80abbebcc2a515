//! The law of a typical receiver's load.

use m2m_numerics::NegativeBinomial;
use m2m_system_model::{CELL_AREA_SHAPE, Stage};

pub(crate) fn load_law(stage: &Stage) -> NegativeBinomial {
    NegativeBinomial { shape: CELL_AREA_SHAPE, mean: stage.mean_load() }
}

/// Lemma 6: the probability that a typical receiver has exactly `load` senders.
pub fn load_pmf(stage: &Stage, load: u64) -> f64 {
    load_law(stage).ln_pmf(load as f64).exp()
}
