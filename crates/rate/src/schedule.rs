//! The stages together, in one mode.

use std::rc::Rc;

use m2m_coverage::StageField;
use m2m_numerics::{Result, Tabulated, integrate};
use m2m_system_model::{Mode, Scenario, Stage};

use crate::hop::Hop;

/// The interference fields of a scenario's stages, which the modes share.
pub struct Network {
    scenario: Scenario,
    fields: Vec<StageField>,
}

/// A network run in one mode.
pub struct Schedule<'a> {
    scenario: &'a Scenario,
    hops: Rc<[Hop<'a>]>,
    phases: f64,
    /// ln of the end-to-end rate outage against ln of the rate, shared by all durations.
    ln_outage: Tabulated<'a>,
}

/// The stages are taken as independent, so their coverages multiply.
fn ln_rate_coverage(hops: &[Hop], bits_per_hz: f64) -> Result<f64> {
    hops.iter().map(|hop| Ok((-hop.rate_outage(bits_per_hz)?).ln_1p())).sum()
}

impl Network {
    /// The network of a scenario.
    pub fn new(scenario: &Scenario) -> Self {
        let fields = scenario.stages().map(|stage| StageField::new(scenario, &stage)).collect();
        Self { scenario: *scenario, fields }
    }

    /// The field of one of the scenario's stages.
    pub fn field(&self, stage: &Stage) -> &StageField {
        &self.fields[stage.number - 1]
    }

    /// The stages on the air together, which the paper multiplies: in half duplex, the odd ones.
    fn counted(&self, mode: Mode) -> impl Iterator<Item = Stage> + '_ {
        self.scenario.stages().step_by(if mode == Mode::HalfDuplex { 2 } else { 1 })
    }

    /// Lemma 7: a stage hears itself and, in a parallel mode, every other active stage.
    fn hop(&self, mode: Mode, stage: &Stage) -> Result<Hop<'_>> {
        if mode == Mode::Sequential {
            return Hop::new(stage, self.field(stage), 1.0, 0.0);
        }
        let busy = |stage: &Stage| stage.load().busy_probability();
        let others = self.counted(mode).filter(|other| other.number != stage.number);
        let inter_stage = others.map(|other| self.field(&other).foreign_weight(busy(&other)));
        Hop::new(stage, self.field(stage), busy(stage), inter_stage.sum::<Result<f64>>()?)
    }

    /// The network in one mode.
    pub fn schedule(&self, mode: Mode) -> Result<Schedule<'_>> {
        let scenario = &self.scenario;
        let hops = self.counted(mode).map(|stage| self.hop(mode, &stage));
        let hops: Rc<[Hop]> = hops.collect::<Result<_>>()?;
        let phases = if mode == Mode::HalfDuplex { 2 } else { mode.phases(scenario.stage_count()) };
        let (phases, shared) = (phases as f64, Rc::clone(&hops));
        let ln_outage = Tabulated::new(1e-8, move |ln_rate| {
            let bits_per_hz = phases * ln_rate.exp() / scenario.bandwidth_hz();
            Ok((1e-290 - ln_rate_coverage(&shared, bits_per_hz)?.exp_m1()).ln())
        });
        Ok(Schedule { scenario, hops, phases, ln_outage })
    }
}

impl Schedule<'_> {
    /// The number and SIR coverage of each stage that the mode counts. `threshold` is a ratio.
    pub fn stage_coverage(&self, threshold: f64) -> Result<Vec<(usize, f64)>> {
        self.hops.iter().map(|hop| Ok((hop.number, hop.sir_coverage(threshold)?))).collect()
    }

    /// Assumption 2, and Lemmas 8 and 10: the SIR coverage from end to end.
    pub fn sir_coverage(&self, threshold: f64) -> Result<f64> {
        self.hops.iter().map(|hop| hop.sir_coverage(threshold)).product()
    }

    /// The probability that each stage that the mode counts keeps up with `rate_bps`.
    pub fn stage_rate_coverage(&self, rate_bps: f64) -> Result<Vec<(usize, f64)>> {
        let bits_per_hz = self.phases * rate_bps / self.scenario.bandwidth_hz();
        self.hops.iter().map(|hop| Ok((hop.number, 1.0 - hop.rate_outage(bits_per_hz)?))).collect()
    }

    /// Lemma 9 and its kin: the probability that the end-to-end rate exceeds `rate_bps`.
    pub fn rate_coverage(&self, rate_bps: f64) -> Result<f64> {
        let bits_per_hz = self.phases * rate_bps / self.scenario.bandwidth_hz();
        Ok(ln_rate_coverage(&self.hops, bits_per_hz)?.exp())
    }

    /// Section VI-D as printed, in seconds: M K ∫ P(R < 1/t) dt from 0 to 1/ρ, which is
    /// M K E\[min(1/R, 1/ρ)\].
    pub fn duration(&self, rate_bps: f64) -> Result<f64> {
        let scenario = self.scenario;
        let integrand = |ln_rate: f64| Ok((self.ln_outage.at(ln_rate)? - ln_rate).exp());
        // No link carries 40 α bit/s/Hz, so from there on the outage is constant.
        let saturated = 40.0 * scenario.path_loss_exponent() * scenario.bandwidth_hz();
        let (from, to) = (rate_bps.ln(), saturated.max(rate_bps).ln());
        let mean = integrate(integrand, from, to, 1e-7)? + integrand(to)?;
        Ok(scenario.payload_bits() * scenario.stage_count() as f64 * mean)
    }

    /// The duration less that of `direct`, the schedule of [`Scenario::direct`] in the same mode.
    pub fn delay(&self, direct: &Schedule, rate_bps: f64) -> Result<f64> {
        Ok(self.duration(rate_bps)? - direct.duration(rate_bps)?)
    }
}
