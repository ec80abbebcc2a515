//! The interference within one stage, and the coverage that it leaves.

use m2m_numerics::{Result, Tabulated, exponential_integral, integrate, ln_lower_gamma};
use m2m_system_model::{Scenario, Stage};

use crate::Kernel;

/// Past this reach, e^−u of the links are capped: none that rounding would notice.
const UNCAPPED_REACH: f64 = 100.0;
/// Below this reach every link is capped, and a smaller cap scales signal and interference alike.
const SMALLEST_REACH: f64 = 1e-40;
/// Link lengths are integrated until their density has fallen by e^−45.
const TAIL: f64 = 45.0;
const TOLERANCE: f64 = 1e-9;

/// Corollary 2: the coverage of one stage without a power cap.
pub fn uncapped_coverage(scenario: &Scenario, threshold: f64) -> f64 {
    (-Kernel::new(scenario).outside(threshold.ln())).exp()
}

/// The active senders of one stage, taken as a Poisson point process (PPP).
///
/// A link's length r enters as v = π λ_a r², a unit exponential variable; it is capped if v exceeds
/// the reach u. The argument θ of an exponent is the Laplace variable times P̄_T.
pub struct StageField {
    kernel: Kernel,
    reach: f64,
    ln_capped: Tabulated<'static>,
}

/// What the capped interferers add to the exponent: ∫ v e^−v H(θ (u/v)^(α/2)) dv over v > u.
fn capped_exponent(kernel: &Kernel, reach: f64, ln_theta: f64) -> Result<f64> {
    let integrand = |ln_v: f64| {
        let ln_x = ln_theta + (reach.ln() - ln_v) / kernel.delta();
        Ok((2.0 * ln_v - ln_v.exp()).exp() * kernel.outside(ln_x))
    };
    integrate(integrand, reach.ln(), (reach + TAIL).ln(), TOLERANCE)
}

impl StageField {
    /// The field of one stage of a scenario.
    pub fn new(scenario: &Scenario, stage: &Stage) -> Self {
        let kernel = Kernel::new(scenario);
        let reach = scenario.power_control().reach(stage).max(SMALLEST_REACH);
        let shared = kernel.clone();
        let ln_capped = Tabulated::new(TOLERANCE / 10.0, move |ln_theta| {
            Ok((capped_exponent(&shared, reach, ln_theta)? + 1e-290).ln())
        });
        Self { kernel, reach, ln_capped }
    }

    /// The stage's kernel.
    pub fn kernel(&self) -> &Kernel {
        &self.kernel
    }

    /// Whether enough links are capped to matter.
    pub fn is_capped(&self) -> bool {
        self.reach < UNCAPPED_REACH
    }

    /// γ(2, p u) = 1 − e^(−pu) (1 + pu), the weight of the uncapped interferers.
    fn uncapped_weight(&self, busy: f64) -> Result<f64> {
        Ok(ln_lower_gamma(2.0, busy * self.reach)?.exp())
    }

    /// −ln of the Laplace transform of the interference at one of the stage's own receivers, as a
    /// function of ln θ. Lemma 2 has `busy` = 1; Lemma 7(a) has p_th.
    pub fn own_exponent(&self, busy: f64) -> Result<impl Fn(f64) -> Result<f64> + '_> {
        let weight = self.uncapped_weight(busy)?;
        Ok(move |ln_theta| {
            let capped = if self.is_capped() { self.ln_capped.at(ln_theta)?.exp() } else { 0.0 };
            Ok(weight * self.kernel.outside(ln_theta) + busy * capped)
        })
    }

    /// Lemma 7(b): at a receiver of another stage, the exponent is this times
    /// [`Kernel::anywhere`]. Without a cap it is 1, which is Corollary 4.
    pub fn foreign_weight(&self, busy: f64) -> Result<f64> {
        let capped = if self.is_capped() { self.reach * (-self.reach).exp() } else { 0.0 };
        Ok(self.uncapped_weight(busy)? + busy * capped)
    }

    /// The Laplace transform of Lemma 2, at θ = s P̄_T.
    pub fn laplace_transform(&self, theta: f64) -> Result<f64> {
        Ok((-self.own_exponent(1.0)?(theta.ln())?).exp())
    }

    /// The mean of `f`(ln θ) over the length of the tagged link. An uncapped link has θ = T; a
    /// capped one arrives weaker, and has θ = T (v/u)^(α/2).
    pub fn over_links(&self, ln_threshold: f64, f: impl Fn(f64) -> Result<f64>) -> Result<f64> {
        let (reach, uncapped) = (self.reach, f(ln_threshold)?);
        if !self.is_capped() {
            return Ok(uncapped);
        }
        let integrand = |ln_v: f64| {
            let ln_theta = ln_threshold + (ln_v - reach.ln()) / self.kernel.delta();
            Ok((ln_v - ln_v.exp()).exp() * f(ln_theta)?)
        };
        let capped = integrate(integrand, reach.ln(), (reach + TAIL).ln(), 10.0 * TOLERANCE)?;
        Ok(capped - (-reach).exp_m1() * uncapped)
    }

    /// The probability that the SIR exceeds `threshold`, given the interference's `exponent`.
    pub fn coverage_under(
        &self,
        threshold: f64,
        exponent: impl Fn(f64) -> Result<f64>,
    ) -> Result<f64> {
        let mean = self.over_links(threshold.ln(), |ln_theta| Ok((-exponent(ln_theta)?).exp()))?;
        Ok(mean.min(1.0))
    }

    /// Lemma 2: the probability that the SIR exceeds `threshold`.
    pub fn coverage(&self, threshold: f64) -> Result<f64> {
        self.coverage_under(threshold, self.own_exponent(1.0)?)
    }

    /// Corollary 3, with the incomplete gamma function of order 2 − α/2 that its proof gives.
    pub fn coverage_lower_bound(&self, threshold: f64) -> Result<f64> {
        let (delta, reach) = (self.kernel.delta(), self.reach.min(1e3));
        let integral = reach * reach * exponential_integral(1.0 / delta - 1.0, reach)?;
        let ln_slope = (delta / (1.0 - delta) * integral).ln();
        let weight = self.uncapped_weight(1.0)?;
        self.coverage_under(threshold, |ln_theta| {
            Ok(weight * self.kernel.outside(ln_theta) + (ln_slope + ln_theta).exp())
        })
    }
}
