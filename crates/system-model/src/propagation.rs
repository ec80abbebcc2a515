//! The link budget: what a link loses, and what a sender radiates to make up for it.

use crate::{Key, Scenario};

/// The power of thermal noise in one hertz at room temperature.
const THERMAL_NOISE_DBM: f64 = -174.0;

fn to_db(ratio: f64) -> f64 {
    10.0 * libm::log10(ratio)
}

/// What kind of radio a link ends at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Receiver {
    /// A base station, whose antenna is high.
    BaseStation,
    /// Another device, whose antenna is as low as the sender's.
    Device,
}

/// The log-distance law of path loss.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PathLoss {
    /// The median loss of a link 1 km long.
    pub at_1km_db: f64,
    /// α: the loss grows by 10 α dB in a decade of distance.
    pub exponent: f64,
}

impl PathLoss {
    /// The median loss of a link of this length.
    pub fn loss_db(&self, distance_km: f64) -> f64 {
        self.at_1km_db + self.exponent * to_db(distance_km)
    }

    /// The length of a link with this median loss.
    pub fn range_km(&self, loss_db: f64) -> f64 {
        libm::exp10((loss_db - self.at_1km_db) / (10.0 * self.exponent))
    }
}

/// Path loss, shadowing, noise and power control, in decibels.
///
/// Without a link budget, a link of 1 km loses 0 dB, which gives the paper's rule.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Propagation {
    to_station: PathLoss,
    to_device: PathLoss,
    /// The standard deviation of log-normal shadowing.
    pub shadowing_db: f64,
    /// The noise at a receiver; −∞ if there is none.
    pub noise_dbm: f64,
    /// The mean power at which senders aim to arrive; ∞ for a fixed power at the cap.
    pub target_dbm: f64,
    /// The cap on the radiated power; ∞ if there is none.
    pub max_power_dbm: f64,
}

impl Propagation {
    /// The law of everything that a receiver hears, interference included.
    pub fn law(&self, receiver: Receiver) -> PathLoss {
        match receiver {
            Receiver::BaseStation => self.to_station,
            Receiver::Device => self.to_device,
        }
    }

    /// Truncated channel inversion: what a sender radiates into a link with this loss.
    pub fn radiated_dbm(&self, loss_db: f64) -> f64 {
        self.max_power_dbm.min(self.target_dbm + loss_db)
    }

    /// The standard deviation of the logarithm of the factor by which shadowing seems to stretch
    /// a distance.
    pub fn distance_spread(&self, receiver: Receiver) -> f64 {
        self.shadowing_db * std::f64::consts::LN_10 / (10.0 * self.law(receiver).exponent)
    }

    /// To a sender that joins the strongest, shadowed Poisson receivers are like unshadowed ones
    /// this many times as dense.
    pub fn density_gain(&self, receiver: Receiver) -> f64 {
        libm::exp(2.0 * self.distance_spread(receiver).powi(2))
    }
}

impl Scenario {
    /// How signals travel, and how senders set their power.
    pub fn propagation(&self) -> Propagation {
        let snr_db = self.get(Key::SnrDb);
        let (noise_dbm, target_dbm) = if self.is_set(Key::LossAt1KmDb) {
            let noise =
                THERMAL_NOISE_DBM + to_db(self.bandwidth_hz()) + self.get(Key::NoiseFigureDb);
            (noise, noise + snr_db)
        } else {
            let target = to_db(self.get(Key::PowerAt1KmMw));
            (target - snr_db, target)
        };
        let law = |at_1km: Key, exponent: Key| PathLoss {
            at_1km_db: self.value(at_1km).unwrap_or(0.0),
            exponent: self.get(exponent),
        };
        Propagation {
            to_station: law(Key::LossAt1KmDb, Key::PathLossExponent),
            to_device: law(Key::RelayLossAt1KmDb, Key::RelayPathLossExponent),
            shadowing_db: self.get(Key::ShadowingDb),
            noise_dbm,
            target_dbm,
            max_power_dbm: self.get(Key::MaxPowerDbm),
        }
    }

    /// What the senders of a stage, counted from 1, send to.
    pub fn receiver_of(&self, stage: usize) -> Receiver {
        if stage >= self.stage_count() { Receiver::BaseStation } else { Receiver::Device }
    }
}
