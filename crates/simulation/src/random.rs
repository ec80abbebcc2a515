//! Random streams, one per trial and purpose.

use rand_xoshiro::rand_core::{Rng, SeedableRng};
use rand_xoshiro::{SplitMix64, Xoshiro256PlusPlus};

use crate::lanes::{Lanes, WIDTH};

/// Separate streams let two designs share their draws of one thing while they differ in another.
#[derive(Clone, Copy)]
pub enum Purpose {
    Devices,
    Stations,
    Roles,
    Slots,
    Durations,
    Shadowing,
    Sample,
}

#[derive(Clone, Copy)]
pub struct TrialSeed {
    pub seed: u64,
    pub trial: u64,
}

impl TrialSeed {
    pub fn stream(self, purpose: Purpose) -> Stream {
        let mix = |state: u64, word: u64| SplitMix64::seed_from_u64(state ^ word).next_u64();
        let state = [self.seed, self.trial, purpose as u64].into_iter().fold(0, mix);
        Stream(Xoshiro256PlusPlus::seed_from_u64(state))
    }
}

pub struct Stream(Xoshiro256PlusPlus);

impl Stream {
    #[inline(always)]
    pub fn bits(&mut self) -> u64 {
        self.0.next_u64()
    }

    /// Uniform on (0, 1).
    pub fn uniform(&mut self) -> f64 {
        ((self.bits() >> 12) as f64 + 0.5) / (1u64 << 52) as f64
    }

    /// Uniform on 0..count.
    #[inline(always)]
    pub fn below(&mut self, count: u32) -> usize {
        ((u128::from(self.bits()) * u128::from(count)) >> 64) as usize
    }

    /// A count with the mean and the variance of a Poisson law, which is nearly normal for the means
    /// that this serves. It is at least 1.
    pub fn large_poisson(&mut self, mean: f64) -> f64 {
        // Four uniform numbers add up to a variance of 1/3.
        let sum: f64 = (0..4).map(|_| self.uniform() - 0.5).sum();
        (mean + sum * (3.0 * mean).sqrt()).round().max(1.0)
    }

    /// A Poisson count, given that it is at least 1.
    pub fn positive_poisson(&mut self, mean: f64) -> usize {
        let mut arrival = -libm::log1p(self.uniform() * libm::expm1(-mean));
        let mut count = 0;
        while count == 0 || arrival < mean {
            count += 1;
            arrival -= libm::log(self.uniform());
        }
        count
    }
}

const POOL: usize = 4096;

/// Rayleigh power gains: the means of 4096 equally likely slices of the unit exponential law.
///
/// Each trial shuffles them, and each victim reads on from a random place. That costs one load per
/// gain, and the pool's own mean is exactly 1, so it adds no noise of its own.
#[derive(Clone)]
pub struct Fading(Box<[f32; POOL + WIDTH]>);

impl Fading {
    pub fn new() -> Self {
        // ∫ −ln u du from 0 to i / POOL, times POOL.
        let integral = |i: usize| i as f64 * (1.0 - libm::log(i.max(1) as f64 / POOL as f64));
        Self(Box::new(std::array::from_fn(|i| {
            (integral(i % POOL + 1) - integral(i % POOL)) as f32
        })))
    }

    #[cfg(test)]
    pub fn none() -> Self {
        Self(Box::new([1.0; POOL + WIDTH]))
    }

    pub fn shuffled(&self, stream: &mut Stream) -> Self {
        let mut pool = self.0.clone();
        for i in 1..POOL {
            pool.swap(i, stream.below(i as u32 + 1));
        }
        pool.copy_within(..WIDTH, POOL);
        Self(pool)
    }

    /// The gains from `place` on.
    #[inline(always)]
    pub fn at(&self, place: usize) -> Lanes {
        crate::lanes::load(&self.0[place % POOL..][..WIDTH])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_pool_has_the_exponential_laplace_transform() {
        let pool =
            Fading::new().shuffled(&mut TrialSeed { seed: 1, trial: 0 }.stream(Purpose::Slots));
        for s in [0.01, 1.0, 30.0] {
            let sum: f64 = (0..POOL).map(|i| (-s * f64::from(pool.at(i)[5])).exp()).sum();
            assert!((sum / POOL as f64 - 1.0 / (1.0 + s)).abs() < 1e-6);
        }
    }

    #[test]
    fn positive_poisson_has_the_truncated_mean() {
        let mut stream = TrialSeed { seed: 1, trial: 0 }.stream(Purpose::Stations);
        for mean in [0.01, 3.0_f64] {
            let total: usize = (0..100_000).map(|_| stream.positive_poisson(mean)).sum();
            let error = total as f64 / 1e5 + mean / (-mean).exp_m1();
            assert!(error.abs() < 4.0 * (mean / 1e5).sqrt());
        }
    }
}
