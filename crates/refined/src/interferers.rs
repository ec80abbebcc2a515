//! The interferers of one stage, one per busy cell, and the interference that they cause.

use m2m_coverage::Kernel;
use m2m_numerics::{Result, Tabulated, integrate, ln_lower_gamma};
use m2m_system_model::{CELL_AREA_SHAPE, Scenario, Stage};

use crate::Constants;
use crate::constants::Constant::*;

/// Past this reach, too few links are capped to matter.
pub const UNCAPPED_REACH: f64 = 25.0;
/// The exponents at which regularity has half of its effect. The fit hardly depends on them, so
/// they are assumed, as round numbers.
const OWN_ONSET: f64 = 5.0;
const FOREIGN_ONSET: f64 = 1.0;

/// The link whose success is in question.
#[derive(Clone, Copy)]
pub struct Tagged {
    /// Its length, as v = π λ_a r².
    pub link: f64,
    /// The area of its cell, over the mean for a sender's cell.
    pub cell_size: f64,
}

pub struct Interferers {
    pub stage: Stage,
    pub reach: f64,
    pub kernel: Kernel,
    constants: Constants,
    busy: f64,
    /// κ, the mean v of an interferer's link.
    mean_link: f64,
    /// The share of interferers that are at their cap.
    capped: f64,
    uncapped_weight: f64,
    ln_capped: Tabulated<'static>,
}

/// A sender is alone in its cell at light load, and so is a typical sender, with mean v = 1. At
/// heavy load every cell counts once, however large, and the mean falls to `limit`.
fn mean_interferer_link(mean_load: f64, limit: f64) -> f64 {
    let shape = limit / (1.0 - limit);
    let ln_ratio = (mean_load / shape).ln_1p();
    limit * (-(shape + 1.0) * ln_ratio).exp_m1() / (-shape * ln_ratio).exp_m1()
}

/// The paper's kernel, plus the interferers that crowd just outside the receiver's own cell.
fn own_kernel(kernel: &Kernel, crowding: f64, ln_x: f64) -> f64 {
    let ln_1p = if ln_x > 30.0 { ln_x } else { ln_x.exp().ln_1p() };
    kernel.outside(ln_x) + crowding * kernel.delta() * ln_1p
}

impl Interferers {
    pub fn new(scenario: &Scenario, stage: &Stage, constants: &Constants) -> Result<Self> {
        let (kernel, limit) = (Kernel::new(scenario), constants.get(InterfererLink));
        let mean_link = mean_interferer_link(stage.mean_load(), limit);
        let busy = stage.load().busy_probability();
        let reach = scenario.power_control().reach(stage).max(1e-40);
        let (own_reach, crowding) = (reach / mean_link, constants.get(Crowding) * busy);
        let shared = kernel.clone();
        let ln_capped = Tabulated::new(1e-5, move |ln_theta| {
            let integrand = |ln_v: f64| {
                let ln_x = ln_theta + (own_reach.ln() - ln_v) / shared.delta();
                Ok((2.0 * ln_v - ln_v.exp()).exp() * own_kernel(&shared, crowding, ln_x))
            };
            Ok((integrate(integrand, own_reach.ln(), (own_reach + 20.0).ln(), 1e-5)? + 1e-290).ln())
        });
        Ok(Self {
            stage: *stage,
            reach,
            kernel,
            constants: *constants,
            busy,
            mean_link,
            capped: (-own_reach).exp(),
            uncapped_weight: ln_lower_gamma(2.0, own_reach)?.exp(),
            ln_capped,
        })
    }

    /// One interferer per cell leaves fewer quiet spots than a Poisson field does, so large exponents grow.
    fn regular(&self, exponent: f64, onset: f64) -> f64 {
        let full_effect = self.busy * self.constants.get(Regularity) * (1.0 - self.kernel.delta());
        exponent * (1.0 + full_effect * exponent / (exponent + onset))
    }

    /// −ln P(success) against the stage's own interferers.
    pub fn own_exponent(&self, ln_theta: f64, tagged: Tagged) -> Result<f64> {
        let constant = |name| self.constants.get(name);
        let crowding = constant(Crowding) * self.busy;
        let mut sum = self.uncapped_weight * own_kernel(&self.kernel, crowding, ln_theta);
        if self.reach < UNCAPPED_REACH {
            let clearing = 1.0 + constant(Clearing) * tagged.link;
            let ln_cleared = ln_theta - clearing.ln() / self.kernel.delta();
            sum += clearing * self.ln_capped.at(ln_cleared)?.exp();
        }
        let relief = tagged.cell_size.powf(-constant(SizeRelief) * self.capped);
        let poisson = self.busy * self.mean_link * sum * relief;
        Ok(self.regular(poisson, OWN_ONSET))
    }

    /// The share by which this stage's cells are larger around the links that survive an `exponent`
    /// from its interferers. A large cell spreads its one capped interferer thinner.
    pub fn survivors_excess(&self, exponent: f64) -> f64 {
        self.constants.get(SizeRelief) * self.capped * exponent / (CELL_AREA_SHAPE + 1.0)
    }

    /// −ln P(success) of a link of the `victim` stage against these interferers. `anywhere` is
    /// [`Kernel::anywhere`] at the link's θ. `relayed` means that a payload from below picked
    /// the sender.
    pub fn foreign_exponent(
        &self,
        anywhere: f64,
        victim: &Interferers,
        tagged: Tagged,
        relayed: bool,
    ) -> f64 {
        let constant = |name| self.constants.get(name);
        let uncapped = -(-self.reach / self.mean_link).exp_m1();
        let mut exponent = self.busy * self.mean_link * uncapped * anywhere;
        if self.stage.number + 1 == victim.stage.number {
            // These interferers aim at the victim's senders, one of which is known to be close.
            let pull = constant(CappedFeeder) * self.capped - constant(UncappedFeeder) * uncapped;
            let relief = if relayed { constant(RelayRelief) } else { 0.0 };
            exponent *= 1.0 + (pull - relief) / (1.0 + victim.stage.mean_load());
        } else if self.stage.number == victim.stage.number + 1 {
            // These interferers are the victim's fellow receivers, and none is nearer to its sender.
            let void = 1.0 + victim.capped * (tagged.link - 1.0);
            let most_spared = constant(Void) * void * self.busy / self.stage.mean_load();
            exponent -= 1.0 / (2.0 / exponent + 1.0 / most_spared);
        }
        self.regular(exponent, FOREIGN_ONSET)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_interferer_link_falls_from_one_to_its_limit() {
        assert!((mean_interferer_link(1e-9, 0.8) - 1.0).abs() < 1e-8);
        assert!((mean_interferer_link(1e9, 0.8) - 0.8).abs() < 1e-12);
    }
}
