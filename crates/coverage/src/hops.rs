//! Bounds on the number of stages (Section V-A).

use m2m_numerics::{CountRule, NegativeBinomial, Result};
use m2m_system_model::{CELL_AREA_SHAPE, Stage};

/// Lemma 3: K_U, from the best stage's `coverage` and the end-to-end `outage` allowed.
///
/// It rounds up, as printed, so K_U stages can break the constraint. Infinite if coverage is 1.
pub fn stage_upper_bound(coverage: f64, outage: f64) -> f64 {
    ((-outage).ln_1p() / coverage.ln()).abs().ceil()
}

/// E\[L\], the mean total length in km of a cell's links.
pub fn mean_connection_length(stage: &Stage) -> f64 {
    stage.mean_load() / (2.0 * stage.receiver_density.sqrt())
}

/// E\[1/N_a given N_a > 0\]. Without the condition, as printed, the mean is infinite.
pub fn mean_inverse_load(stage: &Stage) -> Result<f64> {
    let law = NegativeBinomial { shape: CELL_AREA_SHAPE, mean: stage.mean_load() };
    let busy = law.rule(CountRule::Fine)?.into_iter().filter(|&(load, _)| load > 0.0);
    Ok(busy.map(|(load, weight)| weight / load).sum::<f64>() / stage.load().busy_probability())
}

/// Lemma 4: K_L, for radios whose range (P_Tmax / P_Rmin)^(1/α) is `range_km`.
///
/// Both of its means are taken over busy cells, since an empty cell has no link to measure.
pub fn stage_lower_bound(stage: &Stage, range_km: f64) -> Result<f64> {
    let length_when_busy = mean_connection_length(stage) / stage.load().busy_probability();
    Ok((length_when_busy * mean_inverse_load(stage)? / range_km).ceil())
}

/// Lemma 5: K_L with 1/E\[N_a\] in place of E\[1/N_a\], which is the mean link over the range.
pub fn jensen_stage_bound(stage: &Stage, range_km: f64) -> f64 {
    (mean_connection_length(stage) / stage.mean_load() / range_km).ceil()
}
