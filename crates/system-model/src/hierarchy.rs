//! The tiers of the network and the stages between them (Table II).

use crate::{LoadLaw, Scenario};

/// One hop of the hierarchy: a tier of senders, each linked to the nearest point of the next tier.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stage {
    /// k, counted from 1.
    pub number: usize,
    /// λ_u(k), per km².
    pub sender_density: f64,
    /// λ_a(k), per km².
    pub receiver_density: f64,
}

impl Stage {
    /// A stage on its own, outside a hierarchy. Both densities must be positive and finite.
    pub fn alone(sender_density: f64, receiver_density: f64) -> Option<Self> {
        let valid = |density: f64| density > 0.0 && density.is_finite();
        let stage = Self { number: 1, sender_density, receiver_density };
        (valid(sender_density) && valid(receiver_density)).then_some(stage)
    }

    /// E\[N_a\], the mean number of senders per receiver.
    pub fn mean_load(&self) -> f64 {
        self.sender_density / self.receiver_density
    }

    /// The law of the number of senders of a typical receiver.
    pub fn load(&self) -> LoadLaw {
        LoadLaw { mean: self.mean_load() }
    }
}

impl Scenario {
    /// Points per km² in a tier: 0 is the leaves, 1 to K − 1 the aggregators, and K (or more) the
    /// base stations.
    pub fn tier_density(&self, tier: usize) -> f64 {
        let stages = self.stage_count();
        let share =
            |tier: usize| (0..tier).fold(1.0, |share, _| share * self.aggregator_fraction());
        match tier {
            0 => self.device_density() * (1.0 - (1..stages).map(share).sum::<f64>()),
            _ if tier < stages => self.device_density() * share(tier),
            _ => self.base_station_density(),
        }
    }

    /// Stage `number`, from 1 to K.
    ///
    /// # Panics
    /// Like an index, if there is no such stage.
    pub fn stage(&self, number: usize) -> Stage {
        assert!((1..=self.stage_count()).contains(&number), "there is no stage {number}");
        Stage {
            number,
            sender_density: self.tier_density(number - 1),
            receiver_density: self.tier_density(number),
        }
    }

    /// The stages, from the leaves to the base stations.
    pub fn stages(&self) -> impl DoubleEndedIterator<Item = Stage> + Clone + '_ {
        (1..=self.stage_count()).map(|number| self.stage(number))
    }
}
