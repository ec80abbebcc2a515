//! Which devices miss a limit in a simulation, and which only by the luck of the draw.

/// A miss by more standard errors than this is not luck.
const SIGNIFICANT: f64 = 3.0;
/// The simulation computes in single precision.
const ROUNDING: f64 = 1e-5;
/// The devices whose forecast is within this factor of a limit are pooled.
const NEAR: f64 = 1.02;

/// One device's delivery or life: as the search expects it, and as it is simulated.
#[derive(Clone, Copy)]
pub struct Reading {
    pub device: usize,
    pub forecast: f64,
    pub value: f64,
    pub error: f64,
}

#[derive(Default)]
pub struct Misses {
    /// The number of devices whose simulated value is below the limit.
    pub below: usize,
    /// Those that are so by more than sampling error, each with the best estimate of its value.
    pub significant: Vec<Reading>,
    /// Whether some device shows that by itself.
    pub shows_singly: bool,
}

impl Misses {
    /// The search fills a limit to the brim, so a little interference puts many devices just below
    /// it. No one of them shows that, but their mean does.
    pub fn of(least: f64, readings: &[Reading]) -> Self {
        let least = least * (1.0 - ROUNDING);
        let near = readings.iter().filter(|own| own.forecast < NEAR * least);
        let excess: f64 = near.clone().map(|own| own.forecast - own.value).sum();
        let error = near.clone().map(|own| own.error * own.error).sum::<f64>().sqrt();
        let bias = if excess > SIGNIFICANT * error { excess / near.count() as f64 } else { 0.0 };
        let mut misses = Self::default();
        for own in readings.iter().filter(|own| own.value < least) {
            misses.below += 1;
            if least - own.value > SIGNIFICANT * own.error {
                misses.significant.push(*own);
                misses.shows_singly = true;
            } else if own.forecast - bias < least {
                misses.significant.push(Reading { value: own.forecast - bias, ..*own });
            }
        }
        misses
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn many_devices_reveal_a_miss_that_none_shows_alone() {
        let misses = |count: usize, bias: f64| {
            let value = |device: usize| 0.951 - bias + [0.01, -0.01][device % 2];
            let reading =
                |device| Reading { device, forecast: 0.951, value: value(device), error: 0.01 };
            Misses::of(0.95, &Vec::from_iter((0..count).map(reading)))
        };
        let (fair, few, many) = (misses(1000, 0.0), misses(4, 0.003), misses(1000, 0.003));
        assert_eq!([fair.below, few.below, many.below], [500, 2, 500]);
        assert_eq!([&fair, &few, &many].map(|misses| misses.significant.len()), [0, 0, 500]);
        assert!(!many.shows_singly && misses(4, 0.05).shows_singly);
    }
}
