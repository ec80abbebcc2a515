//! Compares the search with trying every tree, priced here with none of the search's code.

use m2m_plan::{Aggregation, Device, Objective, Problem, plan};
use m2m_system_model::{Key, Parent, Receiver, Scenario, Tree, from_db};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

/// One link, as a mean over the shadowing.
#[derive(Clone, Copy, Default)]
struct Link {
    km: f64,
    radiated_mw: f64,
    success: f64,
    attempts: f64,
    radiated_over_attempts_mw: f64,
}

fn link(problem: &Problem, stations: &[[f64; 2]], from: usize, to: Parent) -> Link {
    let (receiver, at, extra_db) = match to {
        Parent::Station(station) => (Receiver::BaseStation, stations[station], 0.0),
        Parent::Device(to) => {
            (Receiver::Device, problem.devices[to].at, problem.devices[to].extra_loss_db)
        }
    };
    let (sender, air) = (problem.devices[from], problem.scenario.propagation());
    let km = (sender.at[0] - at[0]).hypot(sender.at[1] - at[1]);
    let median_db = air.law(receiver).loss_db(km.max(1e-6)) + extra_db + sender.extra_loss_db;
    let mut mean = Link { km, ..Link::default() };
    for z in (-160..=160).map(|step| f64::from(step) / 20.0) {
        let weight = (-z * z / 2.0).exp() / std::f64::consts::TAU.sqrt() / 20.0;
        let loss_db = median_db + z * air.shadowing_db;
        let radiated_mw = from_db(air.radiated_dbm(loss_db));
        let needed_mw = from_db(problem.threshold_db + air.noise_dbm + loss_db);
        let miss = 1.0 - (-needed_mw / radiated_mw).exp() * (1.0 - problem.interference_outage);
        let tries = problem.scenario.get(Key::Attempts) as i32;
        let attempts: f64 = (0..tries).map(|failed| miss.powi(failed)).sum();
        mean.radiated_mw += weight * radiated_mw;
        mean.success += weight * (1.0 - miss.powi(tries));
        mean.attempts += weight * attempts;
        mean.radiated_over_attempts_mw += weight * attempts * radiated_mw;
    }
    mean
}

struct Judge<'a> {
    problem: &'a Problem,
    stations: usize,
    /// By device, each possible parent with its link.
    links: Vec<Vec<(Parent, Link)>>,
}

/// What is minimised, in order: the unserved, the idle that must aggregate, and the objective.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
struct Verdict {
    unserved: usize,
    childless: usize,
    aggregators: usize,
    cost: f64,
}

impl<'a> Judge<'a> {
    fn new(problem: &'a Problem, added: &[usize]) -> Self {
        let mut stations = problem.stations.clone();
        stations.extend(added.iter().map(|&place| problem.candidates[place]));
        let devices = 0..problem.devices.len();
        let links_of = |from| {
            let others = devices.clone().filter(|&to| to != from).map(Parent::Device);
            let parents = (0..stations.len()).map(Parent::Station).chain(others);
            let links = parents.map(|to| (to, link(problem, &stations, from, to)));
            links
                .filter(|(_, link)| problem.limits.max_link_km.is_none_or(|km| link.km <= km))
                .collect()
        };
        Self { problem, stations: stations.len(), links: devices.clone().map(links_of).collect() }
    }

    /// `None` if the parents are no tree, or break a limit.
    fn verdict(&self, parents: &[Option<Parent>]) -> Option<Verdict> {
        let Problem { devices, limits, scenario, objective, threshold_db, .. } = self.problem;
        let tree = Tree::new(parents.to_vec(), self.stations).ok()?;
        let energy = scenario.device_energy(from_db(*threshold_db));
        let radio = energy.transceiver;
        let count = devices.len();
        let (mut held, mut arrived, mut heard_s) =
            (vec![0.0; count], vec![0.0; count], vec![0.0; count]);
        let (mut least_below, mut energy_mw, mut worst_mw) = (vec![1.0f64; count], 0.0, 0.0f64);
        let mut served: Vec<_> = (0..count).filter(|&device| tree.hops(device) > 0).collect();
        served.sort_by_key(|&device| std::cmp::Reverse(tree.hops(device)));
        for device in served {
            let (parent, link) =
                *self.links[device].iter().find(|(to, _)| Some(*to) == parents[device])?;
            let load = parents.iter().filter(|&&other| other == Some(parent)).count() as f64;
            let children = tree.children(device);
            let share = if children > 0 { scenario.forwarded_share() } else { 1.0 };
            let (volume, packet) = (share * (1.0 + held[device]), share * (1.0 + arrived[device]));
            let waiting_mw = radio.idle_mw * energy.turns_awake(load);
            energy_mw += volume
                * (radio.circuits_mw() + link.radiated_mw / radio.pa_efficiency + waiting_mw);
            let airtime_s = energy.airtime_s(packet);
            let round_mj = link.attempts
                * (scenario.get(Key::WakeMj) + airtime_s * (radio.transmit_mw + waiting_mw))
                + airtime_s * link.radiated_over_attempts_mw / radio.pa_efficiency
                + heard_s[device] * radio.receive_path_mw();
            if !devices[device].has_mains {
                worst_mw = worst_mw.max(round_mj / energy.interval_s + scenario.get(Key::SleepMw));
            }
            let delivery = least_below[device] * link.success;
            if children > limits.max_children.unwrap_or(count)
                || (children > 0 && devices[device].aggregation == Aggregation::Never)
                || tree.hops(device) > limits.max_hops
                || delivery < limits.min_delivery.unwrap_or(0.0)
            {
                return None;
            }
            if let Parent::Device(parent) = parent {
                held[parent] += volume;
                arrived[parent] += link.success * packet;
                heard_s[parent] += link.attempts * airtime_s;
                least_below[parent] = least_below[parent].min(delivery);
            }
        }
        let years = energy.battery_years(worst_mw).unwrap_or(f64::INFINITY);
        let is_childless = |&device: &usize| {
            devices[device].aggregation == Aggregation::Must && tree.children(device) == 0
        };
        (years >= limits.min_years.unwrap_or(0.0)).then(|| Verdict {
            unserved: count - tree.served(),
            childless: (0..count).filter(is_childless).count(),
            aggregators: if *objective == Objective::Aggregators { tree.aggregators() } else { 0 },
            cost: if *objective == Objective::Lifetime { worst_mw } else { energy_mw },
        })
    }

    fn best(&self, parents: &mut Vec<Option<Parent>>) -> Option<Verdict> {
        let Some(links) = self.links.get(parents.len()) else { return self.verdict(parents) };
        let choices = links.iter().map(|&(parent, _)| Some(parent)).chain([None]);
        let verdicts = choices.filter_map(|parent| {
            parents.push(parent);
            let best = self.best(parents);
            parents.pop();
            best
        });
        verdicts.reduce(|best, next| if next < best { next } else { best })
    }
}

/// A small problem with a random mix of every option.
fn tiny_problem(seed: u64) -> Problem {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut unit = || f64::from(random.next_u32()) / f64::from(u32::MAX);
    let mut problem = Problem::default();
    let keys = [
        (Key::LossAt1KmDb, 128.0),
        (Key::RelayLossAt1KmDb, 124.0 + 10.0 * unit()),
        (Key::RelayPathLossExponent, 3.0),
        (Key::MaxPowerMw, 200.0),
        (Key::SnrDb, 15.0),
        (Key::Attempts, 2.0),
        (Key::BatteryWh, 0.005),
        (Key::HeaderBits, 100.0 * unit()),
        (Key::IdleMw, 100.0 * unit()),
        (Key::ShadowingDb, if unit() < 0.5 { 0.0 } else { 6.0 }),
        (Key::Reporting, if unit() < 0.7 { 0.0 } else { 1.0 }),
        (Key::ForwardedShare, if unit() < 0.6 { 1.0 } else { 0.5 }),
    ];
    problem.scenario = Scenario::default().with_all(&keys).unwrap();
    problem.objective =
        [Objective::Energy, Objective::Aggregators, Objective::Lifetime][seed as usize % 3];
    problem.limits.max_hops = 1 + (4.0 * unit().sqrt()) as usize;
    problem.limits.max_children = (unit() < 0.5).then(|| 1 + (2.0 * unit()) as usize);
    problem.limits.max_link_km = (unit() < 0.5).then(|| 0.7 + 0.6 * unit());
    problem.limits.min_delivery = (unit() < 0.4).then(|| 0.8 + 0.19 * unit());
    problem.limits.min_years = (unit() < 0.4).then(|| 0.3 + 1.5 * unit());
    problem.interference_outage = 0.1 * unit();
    for _ in 0..if problem.limits.max_link_km.is_some() { 7 } else { 5 } {
        let mut device = Device::default();
        device.at = [2.0 * unit(), 2.0 * unit()];
        device.extra_loss_db = if unit() < 0.2 { 8.0 } else { 0.0 };
        device.has_mains = unit() < 0.2;
        device.aggregation = match unit() {
            ..0.1 => Aggregation::Must,
            ..0.25 => Aggregation::Never,
            _ => Aggregation::May,
        };
        problem.devices.push(device);
    }
    problem.stations = vec![[unit(), unit()]];
    problem.add_stations = usize::from(unit() < 0.2);
    problem.candidates = vec![[2.0 * unit(), 2.0 * unit()], [2.0 * unit(), 2.0 * unit()]];
    problem
}

#[test]
fn tiny_plans_are_the_best_of_all_trees() {
    for seed in 0..36 {
        let problem = tiny_problem(seed);
        let choices: &[&[usize]] = if problem.add_stations == 0 { &[&[]] } else { &[&[0], &[1]] };
        let bests =
            choices.iter().filter_map(|added| Judge::new(&problem, added).best(&mut Vec::new()));
        let best = bests.reduce(|best, next| if next < best { next } else { best }).unwrap();
        let plan = plan(&problem, &|_| ()).unwrap();
        let found = Judge::new(&problem, &plan.added).verdict(plan.tree.parents());
        let found = found.unwrap_or_else(|| panic!("the plan of problem {seed} breaks a limit"));
        let is_best =
            Verdict { cost: best.cost, ..found } == best && found.cost <= best.cost * (1.0 + 1e-4);
        assert!(is_best, "problem {seed}: found {found:?}, but the best is {best:?}");
    }
}
