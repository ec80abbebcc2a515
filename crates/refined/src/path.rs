//! A payload's whole path, in one mode.

use std::rc::Rc;

use m2m_numerics::{Result, Tabulated, integrate};
use m2m_results::Thresholds;
use m2m_system_model::{Mode, Scenario};

use crate::Constants;
use crate::energy::Passage;
use crate::hop::{Hop, Senders};
use crate::interferers::Interferers;
use crate::link::StageLink;

/// Below e^−200, coverage is too small to condition on.
const NEGLIGIBLE: f64 = 200.0;

/// What the modes of one scenario share.
pub struct StageFields {
    scenario: Scenario,
    stages: Vec<StageField>,
}

struct StageField {
    interferers: Interferers,
    senders: Senders,
    noise: f64,
}

pub struct Path<'a> {
    hops: Rc<[Hop<'a>]>,
    /// The hertz that each stage has, once the phases have shared them out.
    bandwidth: f64,
    payload_bits: f64,
    /// ln(−ln coverage) against ln of the spectral efficiency, shared by all durations.
    ln_loss: Tabulated<'a>,
}

fn ln_rate_coverage(hops: &[Hop], bits_per_hz: f64) -> Result<f64> {
    hops.iter().map(|hop| hop.ln_rate_coverage(bits_per_hz)).sum()
}

impl StageFields {
    pub fn new(
        scenario: &Scenario,
        constants: &Constants,
        thresholds: &Thresholds,
    ) -> Result<Self> {
        let with_rates = !thresholds.rate_bps().is_empty();
        let stage = |stage| {
            let link = StageLink::new(scenario, &stage)?;
            let interferers = Interferers::new(&link.equivalent, &stage, constants)?;
            let senders = Senders::new(&interferers, with_rates)?;
            Ok(StageField { interferers, senders, noise: link.noise })
        };
        Ok(Self {
            scenario: *scenario,
            stages: scenario.stages().map(stage).collect::<Result<_>>()?,
        })
    }

    pub fn path(&self, mode: Mode) -> Path<'_> {
        let (scenario, count) = (&self.scenario, self.stages.len());
        let hop = |index: usize| {
            let StageField { interferers: own, senders, noise } = &self.stages[index];
            let others =
                (0..count).filter(|&other| other != index && mode.together(count, index, other));
            let others = others.map(|other| &self.stages[other].interferers).collect();
            Hop { senders, own, others, noise: *noise }
        };
        let hops: Rc<[Hop]> = (0..count).map(hop).collect();
        let shared = Rc::clone(&hops);
        let ln_loss = Tabulated::new(1e-4, move |ln_bits| {
            Ok((1e-290 - ln_rate_coverage(&shared, ln_bits.exp())?).ln())
        });
        let bandwidth = scenario.bandwidth_hz() / mode.phases(count) as f64;
        Path { hops, bandwidth, payload_bits: scenario.payload_bits(), ln_loss }
    }
}

impl Path<'_> {
    pub fn passages(&self, threshold: f64) -> Result<Vec<Passage>> {
        let passage = |hop: &Hop| {
            Ok(Passage {
                own: hop.ln_sir_coverage(threshold, false)?.exp(),
                relayed: hop.ln_sir_coverage(threshold, true)?.exp(),
                survivors_excess: hop.survivors_excess(threshold)?,
            })
        };
        self.hops.iter().map(passage).collect()
    }

    pub fn rate_coverage(&self, rate_bps: f64) -> Result<f64> {
        Ok(ln_rate_coverage(&self.hops, rate_bps / self.bandwidth)?.exp())
    }

    /// M E\[1/R given R > ρ\] = (M/ρ) ∫ P(R ≤ ρ eʸ given R > ρ) e^−y dy over y > 0.
    /// `None` if next to no payload reaches the rate.
    pub fn duration(&self, rate_bps: f64) -> Result<Option<f64>> {
        let loss = |y: f64| Ok(self.ln_loss.at((rate_bps / self.bandwidth).ln() + y)?.exp());
        let at_threshold = loss(0.0)?;
        if at_threshold > NEGLIGIBLE {
            return Ok(None);
        }
        let mut end = 0.0;
        while end < 60.0 && loss(end)? < at_threshold + 14.0 {
            end += 0.25;
        }
        let slower = |y: f64| Ok(-(at_threshold - loss(y)?).exp_m1() * (-y).exp());
        let share = integrate(slower, 0.0, end, 1e-5)? + (-end).exp();
        Ok(Some(self.payload_bits / rate_bps * share))
    }
}
