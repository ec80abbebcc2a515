//! The whole fast path against a plain simulator: all pairs, double precision, every fading drawn.

mod reports;

use std::f64::consts::{FRAC_PI_4, LN_10, TAU};
use std::sync::Arc;

use m2m_results::{Label, Quantity, Thresholds};
use m2m_simulation::{DeviceTraits, Settings, Simulation, Sites};
use m2m_system_model::{Key, Mode, Propagation, Receiver, Scenario, from_db};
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
    /// The extra loss of a device at a place.
    extra_db: fn(Point) -> f64,
    random: Xoshiro256PlusPlus,
}

struct Link {
    /// The mean power that it delivers to each receiver of each stage.
    arriving: Vec<Vec<f64>>,
    /// The same, by stage, from its likes beyond the window.
    beyond: Vec<f64>,
    parent: usize,
    power: f64,
    received: f64,
    load: f64,
    /// The probability that it is on the air.
    activity: f64,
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

    fn kind(stage: usize) -> Receiver {
        if stage == 2 { Receiver::BaseStation } else { Receiver::Device }
    }

    /// The mean path gain of the plane beyond the window, over the window's area.
    fn gain_beyond(&self, stage: usize) -> f64 {
        let propagation = self.scenario.propagation();
        let law = propagation.law(Self::kind(stage));
        let to_edge = |i: i32| SIDE / 2.0 / ((f64::from(i) + 0.5) * FRAC_PI_4 / 50.0).cos();
        let slices: f64 = (0..50).map(|i| to_edge(i).powf(2.0 - law.exponent)).sum();
        let shadow = ((propagation.shadowing_db * LN_10 / 10.0).powi(2) / 2.0).exp();
        let gain = slices * TAU / 50.0 / (law.exponent - 2.0) / (SIDE * SIDE) * shadow;
        if self.listed.is_some() { 0.0 } else { gain / from_db(law.at_1km_db) }
    }

    fn loss_db(&mut self, from: Point, to: Point, stage: usize, propagation: &Propagation) -> f64 {
        let extra = (self.extra_db)(from) + if stage == 2 { 0.0 } else { (self.extra_db)(to) };
        let normal = match propagation.shadowing_db {
            0.0 => 0.0,
            _ => (2.0 * self.exponential()).sqrt() * (TAU * self.uniform()).cos(),
        };
        let law = propagation.law(Self::kind(stage));
        law.loss_db(self.distance(from, to)) + extra + propagation.shadowing_db * normal
    }

    fn connect(&mut self, tiers: &[Vec<Point>], stage: usize) -> Vec<Link> {
        let (mut links, beyond) = (Vec::new(), [0, 1, 2].map(|stage| self.gain_beyond(stage)));
        let propagation = self.scenario.propagation();
        for &from in &tiers[stage] {
            let losses: Vec<Vec<f64>> = (0..3)
                .map(|stage| {
                    tiers[stage + 1]
                        .iter()
                        .map(|&to| self.loss_db(from, to, stage, &propagation))
                        .collect()
                })
                .collect();
            let (parent, &least) =
                losses[stage].iter().enumerate().min_by(|a, b| a.1.total_cmp(b.1)).unwrap();
            let power = from_db(propagation.radiated_dbm(least));
            let arriving = |losses: &Vec<f64>| {
                losses.iter().map(|&loss| power * (-loss * LN_10 / 10.0).exp()).collect()
            };
            links.push(Link {
                arriving: losses.iter().map(arriving).collect(),
                beyond: beyond.map(|gain| gain * power).to_vec(),
                parent,
                power,
                received: power / from_db(least),
                load: 0.0,
                activity: 0.0,
            });
        }
        for sender in 0..links.len() {
            let load =
                links.iter().filter(|other| other.parent == links[sender].parent).count() as f64;
            (links[sender].load, links[sender].activity) = (load, 1.0 / load);
        }
        links
    }

    fn network(&mut self) -> Vec<Vec<Link>> {
        let tiers = self.tiers();
        (0..3).map(|stage| self.connect(&tiers, stage)).collect()
    }

    /// Whether a receiver is deaf to a sender: one of its own cell, or itself.
    fn is_deaf([stage, victim]: [usize; 2], [source, sender]: [usize; 2], link: &Link) -> bool {
        (source == stage && victim == link.parent) || (source == stage + 1 && victim == sender)
    }

    /// Each sender's SINR, in one slot of its stage. `stage` counts from 0.
    fn sinr(&mut self, stages: &[Vec<Link>], stage: usize, mode: Mode) -> Vec<f64> {
        let noise = from_db(self.scenario.propagation().noise_dbm);
        let mut heard = vec![noise; stages[0][0].arriving[stage].len()];
        for source in (0..3).filter(|&source| mode.together(3, source, stage)) {
            // The senders of a cell share out its one draw.
            let mut draws =
                Vec::from_iter(stages[0][0].arriving[source].iter().map(|_| self.uniform()));
            for (sender, link) in stages[source].iter().enumerate() {
                let is_on_air = (0.0..link.activity).contains(&draws[link.parent]);
                draws[link.parent] -= link.activity;
                for (victim, total) in heard.iter_mut().enumerate() {
                    *total += link.activity * link.beyond[stage];
                    if is_on_air && !Self::is_deaf([stage, victim], [source, sender], link) {
                        *total += self.exponential() * link.arriving[stage][victim];
                    }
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
        let (stages, scenario, radio) =
            (self.network(), self.scenario, self.scenario.transceiver());
        let mut rows = Vec::new();
        for &mode in Mode::ALL {
            let sinr: Vec<_> = (0..3).map(|stage| self.sinr(&stages, stage, mode)).collect();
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

    /// The fast simulator of the same networks.
    fn fast(&self) -> Simulation {
        let thresholds = Thresholds::new(&[DB], &[RATE]).unwrap();
        let Some((devices, stations)) = &self.listed else {
            return Simulation::new(
                &self.scenario,
                &thresholds,
                &Settings::default().in_window(SIDE),
            )
            .unwrap();
        };
        let square = [[0.0, 0.0], [SIDE, 0.0], [SIDE, SIDE], [0.0, SIDE]];
        let traits = devices.iter().map(|&at| {
            let mut traits = DeviceTraits::default();
            traits.extra_loss_db = (self.extra_db)(at);
            traits
        });
        let sites = Sites::new(Some(devices), Some(stations), &square)
            .unwrap()
            .with_traits(traits.collect());
        Simulation::on_sites(
            &self.scenario,
            &thresholds,
            &Settings::default(),
            Arc::new(sites.unwrap()),
        )
        .unwrap()
    }

    /// Devices crowded towards one corner of a plane.
    fn clustered(mut self) -> Self {
        let devices = self.poisson(15.0).into_iter().map(|at| at.map(|along| along * along / SIDE));
        self.listed = Some((devices.collect(), self.poisson(0.5)));
        self
    }

    fn check(mut self, trial: fn(&mut Self) -> Vec<(Label, f64, f64)>, count: u64) {
        let results = self.fast().results(4 * count).unwrap();
        let trials = Vec::from_iter((0..count).map(|_| trial(&mut self)));
        for (index, &(label, ..)) in trials[0].iter().enumerate() {
            let pairs = || trials.iter().map(|rows| (rows[index].1, rows[index].2));
            let bottom: f64 = pairs().map(|pair| pair.1).sum();
            let value = pairs().map(|pair| pair.0).sum::<f64>() / bottom;
            let error =
                pairs().map(|(top, bottom)| (top - value * bottom).powi(2)).sum::<f64>().sqrt()
                    / bottom;
            let row = results.row(label).unwrap();
            assert!(
                (row.value - value).abs() <= 4.0 * error.hypot(row.std_error.unwrap()),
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
        extra_db: |_| 0.0,
        random: Xoshiro256PlusPlus::seed_from_u64(1),
    }
}

#[test]
fn the_torus_matches_the_plain_simulator() {
    real_radios(3.2).check(Plain::trial, 1000);
}

#[test]
fn clustered_positions_match_the_plain_simulator() {
    real_radios(4.0).clustered().check(Plain::trial, 1000);
}

#[test]
fn shadowing_and_a_second_law_match_the_plain_simulator() {
    let mut plain = real_radios(3.6);
    plain.scenario = plain
        .scenario
        .with_all(&[(Key::ShadowingDb, 6.0), (Key::RelayPathLossExponent, 4.2)])
        .unwrap();
    plain.check(Plain::trial, 500);
}
