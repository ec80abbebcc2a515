//! One stage, under the interference that a mode exposes it to.

use std::f64::consts::LN_2;
use std::rc::Rc;

use m2m_coverage::StageField;
use m2m_numerics::{CountRule, Result, Tabulated, ln_exp_m1};
use m2m_system_model::Stage;

use crate::load::load_law;

/// Once δ ln θ passes this, the chance of success is below e^−60.
const CERTAIN_OUTAGE: f64 = 64.0;

type Exponent<'a> = Rc<dyn Fn(f64) -> Result<f64> + 'a>;

pub(crate) struct Hop<'a> {
    pub number: usize,
    field: &'a StageField,
    exponent: Exponent<'a>,
    /// Rate coverage reads thousands of thresholds. The logarithm keeps small outages exact.
    ln_outage: Tabulated<'a>,
    /// The quadrature rule for the load: each load, with its weight.
    loads: Vec<(f64, f64)>,
}

impl<'a> Hop<'a> {
    /// `inter_stage` sums the weights of the other stages that are on the air.
    pub fn new(stage: &Stage, field: &'a StageField, busy: f64, inter_stage: f64) -> Result<Self> {
        let intra_stage = field.own_exponent(busy)?;
        let exponent: Exponent = Rc::new(move |ln_theta| {
            Ok(intra_stage(ln_theta)? + inter_stage * field.kernel().anywhere(ln_theta))
        });
        let shared = Rc::clone(&exponent);
        let ln_outage = Tabulated::new(1e-9, move |ln_threshold| {
            let outage = |ln_theta| Ok(-(-shared(ln_theta)?).exp_m1());
            Ok((field.over_links(ln_threshold, outage)? + 1e-290).ln())
        });
        let loads = load_law(stage).rule(CountRule::Fine)?;
        Ok(Self { number: stage.number, field, exponent, ln_outage, loads })
    }

    pub fn sir_coverage(&self, threshold: f64) -> Result<f64> {
        self.field.coverage_under(threshold, &*self.exponent)
    }

    /// The probability that log₂(1 + SIR) / load falls short of `bits_per_hz`.
    pub fn rate_outage(&self, bits_per_hz: f64) -> Result<f64> {
        let mut outage = 0.0;
        // An empty cell asks for an SIR of 0, so the paper counts it as a success.
        for &(load, weight) in self.loads.iter().filter(|&&(load, _)| load > 0.0) {
            let ln_threshold = ln_exp_m1(load * bits_per_hz * LN_2);
            let certain = ln_threshold * self.field.kernel().delta() > CERTAIN_OUTAGE;
            outage += weight * if certain { 1.0 } else { self.ln_outage.at(ln_threshold)?.exp() };
        }
        Ok(outage.min(1.0))
    }
}
