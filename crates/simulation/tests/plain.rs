//! The whole fast path against a plain simulator: all pairs, double precision, every fading drawn.

use std::collections::BTreeMap;
use std::f64::consts::FRAC_PI_4;
use std::sync::Arc;

use m2m_results::{Label, Quantity, Thresholds};
use m2m_simulation::{Settings, Simulation, Sites};
use m2m_system_model::{Key, Mode, Scenario, from_db};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

const SIDE: f64 = 6.0;
const DB: f64 = -8.0;
const RATE: f64 = 1500.0;

type Point = [f64; 2];

struct Plain {
    scenario: Scenario,
    /// Devices and base stations on a plane; without them, Poisson tiers on a torus.
    listed: Option<(Vec<Point>, Vec<Point>)>,
    random: Xoshiro256PlusPlus,
}

struct Link {
    at: Point,
    parent: usize,
    power: f64,
    received: f64,
    load: f64,
}

impl Plain {
    fn uniform(&mut self) -> f64 {
        ((self.random.next_u64() >> 11) as f64 + 0.5) / (1u64 << 53) as f64
    }

    fn exponential(&mut self) -> f64 {
        -self.uniform().ln()
    }

    fn poisson(&mut self, density: f64) -> Vec<Point> {
        let (mut points, mut left) = (Vec::new(), density * SIDE * SIDE - self.exponential());
        while left > 0.0 {
            points.push([SIDE * self.uniform(), SIDE * self.uniform()]);
            left -= self.exponential();
        }
        points
    }

    fn distance(&self, a: Point, b: Point) -> f64 {
        let [dx, dy] = [0, 1]
            .map(|i| (a[i] - b[i]).abs())
            .map(|gap| if self.listed.is_some() { gap } else { gap.min(SIDE - gap) });
        (dx * dx + dy * dy).sqrt()
    }

    fn tiers(&mut self) -> Vec<Vec<Point>> {
        let (scenario, fraction) = (self.scenario, self.scenario.aggregator_fraction());
        let (devices, stations) = self.listed.clone().unwrap_or_else(|| {
            (self.poisson(scenario.device_density()), self.poisson(scenario.base_station_density()))
        });
        let mut tiers = vec![vec![], vec![], vec![], stations];
        for device in devices {
            let draw = self.uniform();
            tiers[usize::from(draw < fraction + fraction * fraction)
                + usize::from(draw < fraction * fraction)]
            .push(device);
        }
        tiers
    }

    fn connect(&self, senders: &[Point], receivers: &[Point]) -> Vec<Link> {
        let nearest = |&at: &Point| {
            receivers
                .iter()
                .map(|&to| self.distance(at, to))
                .zip(0..)
                .min_by(|a, b| a.0.total_cmp(&b.0))
                .unwrap()
        };
        let (found, control): (Vec<(f64, usize)>, _) =
            (senders.iter().map(nearest).collect(), self.scenario.power_control());
        let load = |parent| found.iter().filter(|other| other.1 == parent).count() as f64;
        let link = |(&at, &(length, parent))| Link {
            at,
            parent,
            power: control.transmit_mw(length),
            received: control.received_mw(length),
            load: load(parent),
        };
        senders.iter().zip(&found).map(link).collect()
    }

    /// Each sender's SINR, in one slot of its stage. `stage` counts from 0.
    fn sinr(
        &mut self,
        stages: &[Vec<Link>],
        stage: usize,
        receivers: &[Point],
        mode: Mode,
    ) -> Vec<f64> {
        let alpha = self.scenario.path_loss_exponent();
        let beyond = |i: i32| {
            (SIDE / 2.0 / ((f64::from(i) + 0.5) * FRAC_PI_4 / 50.0).cos()).powf(2.0 - alpha)
        };
        let outside = (0..50).map(beyond).sum::<f64>() * 8.0 * FRAC_PI_4
            / 50.0
            / (alpha - 2.0)
            / (SIDE * SIDE);
        let outside = if self.listed.is_some() { 0.0 } else { outside };
        let mut heard = vec![
            self.scenario.get(Key::PowerAt1KmMw) * self.scenario.noise_to_signal();
            receivers.len()
        ];
        for source in (0..stages.len()).filter(|&source| mode.together(stages.len(), source, stage))
        {
            // The sender with the highest draw in each cell talks.
            let mut talkers = BTreeMap::new();
            for (sender, link) in stages[source].iter().enumerate() {
                let (draw, best) = (self.uniform(), talkers.entry(link.parent).or_insert((0.0, 0)));
                *best = if draw > best.0 { (draw, sender) } else { *best };
            }
            for (cell, (_, sender)) in talkers {
                let Link { at, power, .. } = stages[source][sender];
                for (victim, total) in heard.iter_mut().enumerate() {
                    let deaf = (source == stage && victim == cell)
                        || (source == stage + 1 && victim == sender);
                    let near = if deaf {
                        0.0
                    } else {
                        self.exponential() * self.distance(at, receivers[victim]).powf(-alpha)
                    };
                    *total += power * (near + outside);
                }
            }
        }
        stages[stage]
            .iter()
            .map(|link| self.exponential() * link.received / heard[link.parent])
            .collect()
    }

    /// Numerators and denominators from one network, following each payload by itself.
    fn trial(&mut self) -> Vec<(Label, f64, f64)> {
        let (tiers, scenario, radio) = (self.tiers(), self.scenario, self.scenario.transceiver());
        let stages: Vec<_> =
            tiers.windows(2).map(|pair| self.connect(&pair[0], &pair[1])).collect();
        let mut rows = Vec::new();
        for &mode in Mode::ALL {
            let sinr: Vec<_> =
                (0..3).map(|stage| self.sinr(&stages, stage, &tiers[stage + 1], mode)).collect();
            let [mut lossless, mut energy, mut delivered, mut covered, mut fast, mut seconds] =
                [0.0; 6];
            for (first, mut sender) in
                (0..3).flat_map(|first| (0..stages[first].len()).map(move |sender| (first, sender)))
            {
                let (mut alive, mut size, mut rate) = (true, 1.0, f64::INFINITY);
                for stage in first..3 {
                    let link = &stages[stage][sender];
                    size *= if stage > 0 { scenario.forwarded_share() } else { 1.0 };
                    let cost = size
                        * (radio.circuits_mw()
                            + radio.idle_mw * link.load
                            + link.power / radio.pa_efficiency);
                    (lossless, energy) = (lossless + cost, energy + f64::from(alive) * cost);
                    alive &= sinr[stage][sender] > from_db(DB);
                    rate = rate.min(
                        scenario.bandwidth_hz() / link.load * (1.0 + sinr[stage][sender]).log2()
                            / mode.phases(3) as f64,
                    );
                    sender = link.parent;
                }
                delivered += f64::from(alive);
                covered += f64::from(alive && first == 0);
                if first == 0 && rate > RATE {
                    (fast, seconds) = (fast + 1.0, seconds + scenario.payload_bits() / rate);
                }
            }
            let (label, leaves) =
                (|quantity, at| Label::of(quantity).mode(mode).at(at), stages[0].len() as f64);
            rows.extend([
                (Label::of(Quantity::EnergyDensity), lossless, SIDE * SIDE),
                (label(Quantity::EnergyDensityWithOutage, DB), energy, SIDE * SIDE),
                (
                    label(Quantity::EnergyPerDeliveredBit, DB),
                    1e-3 * energy / scenario.bandwidth_hz() / (1.0 + from_db(DB)).log2(),
                    delivered,
                ),
                (label(Quantity::SirCoverage, DB), covered, leaves),
                (label(Quantity::RateCoverage, RATE), fast, leaves),
                (label(Quantity::Duration, RATE), seconds, fast),
            ]);
        }
        rows
    }

    fn check(mut self, fast: &Simulation) {
        let (results, trials) =
            (fast.results(4000).unwrap(), Vec::from_iter((0..1000).map(|_| self.trial())));
        for (index, &(label, ..)) in trials[0].iter().enumerate() {
            let pairs = || trials.iter().map(|rows| (rows[index].1, rows[index].2));
            let bottom: f64 = pairs().map(|pair| pair.1).sum();
            let value = pairs().map(|pair| pair.0).sum::<f64>() / bottom;
            let error =
                pairs().map(|(top, bottom)| (top - value * bottom).powi(2)).sum::<f64>().sqrt()
                    / bottom;
            let row = results.row(label).unwrap();
            assert!(
                (row.value - value).abs() < 4.0 * error.hypot(row.std_error.unwrap()),
                "{label}: {row:?} against {value} ± {error}"
            );
        }
    }
}

fn real_radios(alpha: f64) -> Plain {
    let scenario = Scenario::default().with_all(&[
        (Key::DevicesPerKm2, 15.0),
        (Key::AggregatorFraction, 0.35),
        (Key::PathLossExponent, alpha),
        (Key::MaxPowerMw, 8.0),
        (Key::IdleMw, 30.0),
        (Key::SnrDb, 8.0),
        (Key::ForwardedShare, 0.6),
    ]);
    Plain {
        scenario: scenario.unwrap(),
        listed: None,
        random: Xoshiro256PlusPlus::seed_from_u64(1),
    }
}

#[test]
fn the_torus_matches_the_plain_simulator() {
    let plain = real_radios(3.2);
    let fast = Simulation::new(
        &plain.scenario,
        &Thresholds::new(&[DB], &[RATE]).unwrap(),
        &Settings::default().in_window(SIDE),
    );
    plain.check(&fast.unwrap());
}

#[test]
fn clustered_positions_match_the_plain_simulator() {
    let mut plain = real_radios(4.0);
    let devices: Vec<Point> =
        plain.poisson(15.0).into_iter().map(|at| at.map(|along| along * along / SIDE)).collect();
    let stations = plain.poisson(0.5);
    let sites = Sites::new(
        Some(&devices),
        Some(&stations),
        &[[0.0, 0.0], [SIDE, 0.0], [SIDE, SIDE], [0.0, SIDE]],
    )
    .unwrap();
    let fast = Simulation::on_sites(
        &plain.scenario,
        &Thresholds::new(&[DB], &[RATE]).unwrap(),
        &Settings::default(),
        Arc::new(sites),
    );
    plain.listed = Some((devices, stations));
    plain.check(&fast.unwrap());
}
