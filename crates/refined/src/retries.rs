//! Retries on a link whose chance of success depends on the network around it.

/// What stands against one attempt on a link of a given length.
#[derive(Clone, Copy)]
pub struct Obstacles {
    /// −ln P(success) against the noise, which is the same in every network.
    pub noise: f64,
    /// −ln of the mean, over networks, of P(success) against the interference.
    pub interference: f64,
    /// ln of the second moment of that probability over the square of its mean.
    pub dispersion: f64,
}

/// How a packet fares on such a link, on average over networks.
#[derive(Clone, Copy)]
pub struct Outcome {
    /// The chance that the first attempt succeeds.
    pub coverage: f64,
    /// The chance that some attempt does.
    pub success: f64,
    pub attempts: f64,
}

impl Obstacles {
    /// Gives the chance against the interference a beta law. Each failure is then evidence of a bad
    /// network, as in Pólya's urn, and no sum has terms of both signs.
    pub fn retried(&self, most_attempts: u32) -> Outcome {
        let (audible, mean) = ((-self.noise).exp(), (-self.interference).exp());
        let variance_over_most = self.dispersion.exp_m1() / self.interference.exp_m1();
        let correlation =
            if variance_over_most > 0.0 { variance_over_most.min(0.999) } else { 0.0 };
        // The chance of still trying, by the number of attempts that interference has spoilt.
        let mut trying = vec![0.0; most_attempts as usize + 1];
        trying[0] = 1.0;
        let mut outcome = Outcome { coverage: audible * mean, success: 0.0, attempts: 0.0 };
        for attempt in 0..most_attempts as usize {
            for spoilt in (0..=attempt).rev() {
                let clear = mean / (1.0 + spoilt as f64 * correlation / (1.0 - correlation));
                outcome.attempts += trying[spoilt];
                outcome.success += trying[spoilt] * audible * clear;
                trying[spoilt + 1] += trying[spoilt] * audible * (1.0 - clear);
                trying[spoilt] *= 1.0 - audible;
            }
        }
        outcome
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_uniform_chance_gives_the_integrals_of_its_powers() {
        // The uniform law is a beta law, with the moments 1/2 and 1/3. Noise halves the chance.
        let (half, dispersion) = (2f64.ln(), (4.0f64 / 3.0).ln());
        let outcome = Obstacles { noise: half, interference: half, dispersion }.retried(64);
        let all_fail = |tries: i32| 2.0 * (1.0 - 0.5f64.powi(tries + 1)) / f64::from(tries + 1);
        assert!((outcome.success - (1.0 - all_fail(64))).abs() < 1e-12);
        assert!((outcome.attempts - (0..64).map(all_fail).sum::<f64>()).abs() < 1e-11);
    }
}
