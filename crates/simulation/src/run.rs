//! Running trials on all threads.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

use m2m_results::{ModelError, Results, Thresholds};
use m2m_system_model::{Scenario, from_db};
use rayon::prelude::*;

use crate::estimate::is_coverage;
use crate::observe::Demand;
use crate::physical::{DeviceOutcome, FarField, Trial};
use crate::random::Fading;
use crate::settings::{MAX_PATH_LOSS_EXPONENT, check_points, check_sampled_points};
use crate::tiling::Tiling;
use crate::trial::Workspace;
use crate::world::{Extent, World};
use crate::{Estimator, Realization, Settings, SimulationError, Sites, Tally};

/// Trials run before a standard error is trusted to say how many more are needed.
const PILOT_TRIALS: u64 = 32;
/// The most outcomes of single devices that are held before they are added up.
const HELD_OUTCOMES: usize = 1 << 20;

/// A checked request, ready to run. Trials use rayon's current thread pool.
#[derive(Clone)]
pub struct Simulation {
    estimator: Estimator,
    pub(crate) world: World,
    pub(crate) tiling: Tiling,
    pub(crate) seed: u64,
    pub(crate) fading: Fading,
    /// Present in physical units.
    far: Option<Arc<FarField>>,
}

/// How often one listed device's payload reaches a base station, whatever its role in a trial.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct DeviceCoverage {
    /// With every hop above the SIR threshold.
    pub sir: f64,
    /// With every hop above the rate threshold.
    pub rate: f64,
}

impl Simulation {
    /// Poisson networks on a square that wraps around.
    pub fn new(
        scenario: &Scenario,
        thresholds: &Thresholds,
        settings: &Settings,
    ) -> Result<Self, SimulationError> {
        let density = scenario.device_density() + scenario.base_station_density();
        let side_km = settings.side_km(scenario)?;
        let extent = Extent { unit_km: 1.0 / density.sqrt(), area: density * side_km * side_km };
        Self::in_world(scenario, thresholds, settings, World::Torus(extent))
    }

    /// Networks on given positions. Each trial draws the aggregators, the schedule and the fading.
    pub fn on_sites(
        scenario: &Scenario,
        thresholds: &Thresholds,
        settings: &Settings,
        sites: Arc<Sites>,
    ) -> Result<Self, SimulationError> {
        Self::in_world(&sites.adapted(scenario), thresholds, settings, World::Listed(sites))
    }

    fn in_world(
        scenario: &Scenario,
        thresholds: &Thresholds,
        settings: &Settings,
        world: World,
    ) -> Result<Self, SimulationError> {
        scenario.check().map_err(ModelError::from)?;
        if scenario.path_loss_exponent() > MAX_PATH_LOSS_EXPONENT {
            return Err(SimulationError::Exponent(scenario.path_loss_exponent()));
        }
        let tiling = match &world {
            // A link's own probability of success depends on every sender around it.
            World::Torus(window) if !scenario.is_physical() => {
                check_sampled_points(window.area)?;
                Tiling::sampled(scenario, *window)
            }
            _ => Tiling::whole(scenario, world.extent()),
        };
        check_points(tiling.points())?;
        let estimator = Estimator::new(scenario, thresholds, settings);
        let far = scenario
            .is_physical()
            .then(|| Arc::new(FarField::new(scenario.propagation().shadowing_db)));
        Ok(Self { estimator, world, tiling, seed: settings.seed, fading: Fading::new(), far })
    }

    /// What turns this simulation's tallies into results.
    pub fn estimator(&self) -> &Estimator {
        &self.estimator
    }

    /// The area of one network.
    pub fn area_km2(&self) -> f64 {
        self.world.sites().map_or(self.world.extent().area_km2(), Sites::area_km2)
    }

    /// The mean number of points that a trial places, to which its cost is roughly proportional.
    pub fn points_per_trial(&self) -> f64 {
        self.tiling.points()
    }

    /// The tallies of these trials, in the same order. `tick` is called after each.
    pub fn run(&self, trials: impl IntoIterator<Item = u64>, tick: impl Fn() + Sync) -> Vec<Tally> {
        let trials = Vec::from_iter(trials);
        match &self.far {
            None => self.each_trial(&trials, Workspace::tally, tick),
            Some(far) => {
                self.each_trial(&trials, |_, trial| Trial::new(self, far, trial).tally(), tick)
            }
        }
    }

    /// Does `work` for each trial, and returns the outcomes in order. Each thread keeps one
    /// workspace and takes the next trial as it comes free, so memory is touched for the first time
    /// only once.
    fn each_trial<'a, T: Send>(
        &'a self,
        trials: &[u64],
        work: impl Fn(&mut Workspace<'a>, u64) -> T + Sync,
        tick: impl Fn() + Sync,
    ) -> Vec<T> {
        let next = AtomicUsize::new(0);
        let worker = |_| {
            let (mut workspace, mut done) = (Workspace::new(self), Vec::new());
            let claimed = std::iter::repeat_with(|| next.fetch_add(1, Relaxed));
            for index in claimed.take_while(|&index| index < trials.len()) {
                done.push((index, work(&mut workspace, trials[index])));
                tick();
            }
            done
        };
        let workers = (0..rayon::current_num_threads().min(trials.len())).into_par_iter();
        let mut outcomes: Vec<_> = workers.flat_map_iter(worker).collect();
        outcomes.sort_unstable_by_key(|&(index, _)| index);
        outcomes.into_iter().map(|(_, outcome)| outcome).collect()
    }

    /// The results of the first `trials` trials.
    pub fn results(&self, trials: u64) -> Result<Results, SimulationError> {
        self.estimator.check_trials(trials)?;
        self.estimator.results(&self.run(0..trials, || ()))
    }

    /// Runs trials 0, 1, 2 and so on until every coverage has a standard error below `target`.
    /// After each, `tick` is called with the number now planned.
    pub fn run_to_precision(
        &self,
        target: f64,
        tick: impl Fn(u64) + Sync,
    ) -> Result<Vec<Tally>, SimulationError> {
        let limit = self.estimator.max_trials();
        let (mut tallies, mut planned) = (Vec::new(), PILOT_TRIALS);
        let refusal = SimulationError::Precision { target, limit };
        if target <= 0.0 || target.is_nan() {
            return Err(refusal);
        }
        loop {
            tallies.extend(self.run(tallies.len() as u64..planned, || tick(planned)));
            let rows = self.estimator.results(&tallies)?.rows.into_iter();
            let coverages = rows.filter(|row| is_coverage(row.label.quantity));
            let worst = coverages.filter_map(|row| row.std_error).fold(0.0, f64::max);
            if worst < target {
                return Ok(tallies);
            }
            let needed = planned as f64 * (worst / target).powi(2);
            if needed > 2.0 * limit as f64 || planned >= limit {
                return Err(refusal);
            }
            planned = ((1.05 * needed).ceil() as u64).min(8 * planned).min(limit);
        }
    }

    /// One whole network. On given positions and in physical units, it is the one that the trial
    /// plays. Otherwise a trial samples its network, so this is another draw from the same law, on a
    /// smaller square if the window holds more than [`MAX_POINTS`](crate::MAX_POINTS).
    pub fn network(&self, trial: u64) -> Realization {
        match &self.far {
            None => Realization::draw(self, trial),
            Some(far) => Trial::new(self, far, trial).realization(),
        }
    }

    /// How each listed device fares, in the order of its list, for the first mode and the first
    /// threshold of each kind. `None` unless devices are listed and the scenario is physical.
    pub fn device_outcomes(
        &self,
        trials: u64,
        tick: impl Fn() + Sync,
    ) -> Option<Vec<DeviceOutcome>> {
        let (far, Estimator { scenario, thresholds, modes, .. }) =
            (self.far.as_ref()?, &self.estimator);
        let (&mode, &db) = (modes.first().filter(|_| trials > 0)?, thresholds.sir_db().first()?);
        let mut means = vec![DeviceOutcome::default(); self.world.listed_devices()?];
        // Trials are added in order, a batch at a time, so that threads change no digit.
        let batch = (HELD_OUTCOMES / means.len()).max(rayon::current_num_threads());
        for batch in Vec::from_iter(0..trials).chunks(batch) {
            let trace = |_: &mut Workspace, trial| Trial::new(self, far, trial).outcomes(mode, db);
            for outcomes in self.each_trial(batch, trace, &tick) {
                means
                    .iter_mut()
                    .zip(&outcomes)
                    .for_each(|(mean, one)| mean.add(one, 1.0 / trials as f64));
            }
        }
        let energy = scenario.device_energy(from_db(db));
        for (device, mean) in (0..).zip(&mut means) {
            let is_served =
                self.world.sites()?.tree().is_none_or(|tree| tree.hops(device as usize) > 0);
            let drains = is_served && !self.world.traits(device).has_mains;
            mean.finish(trials, energy.battery_years(mean.power.total()).filter(|_| drains));
        }
        Some(means)
    }

    /// The coverage of each listed device, in the order of its list, for the first mode and the
    /// first threshold of each kind. `None` if one of these, or the list, is missing.
    pub fn device_coverage(
        &self,
        trials: u64,
        tick: impl Fn() + Sync,
    ) -> Option<Vec<DeviceCoverage>> {
        let World::Listed(sites) = &self.world else { return None };
        let Estimator { thresholds, modes, .. } = &self.estimator;
        let (&sir_db, &rate_bps) = (thresholds.sir_db().first()?, thresholds.rate_bps().first()?);
        modes.first().filter(|_| trials > 0)?;
        if self.far.is_some() {
            let coverage = |device: DeviceOutcome| {
                Some(DeviceCoverage { sir: device.sir_coverage, rate: device.rate_coverage? })
            };
            return self.device_outcomes(trials, tick)?.into_iter().map(coverage).collect();
        }
        // Whole numbers add up to the same in any order.
        const ONE: f32 = (1u64 << 32) as f32;
        let sums: Vec<[AtomicU64; 2]> =
            (0..sites.listed_devices()?).map(|_| Default::default()).collect();
        let add = |device: usize, demand: Demand, chance: f32| {
            let [sir, rate] = &sums[device];
            let sum = if matches!(demand, Demand::Sir(_)) { sir } else { rate };
            sum.fetch_add((chance * ONE) as u64, Relaxed);
        };
        let trace =
            |workspace: &mut Workspace, trial| workspace.trace(trial, sir_db, rate_bps, add);
        self.each_trial(&Vec::from_iter(0..trials), trace, tick);
        let mean = |sum: AtomicU64| sum.into_inner() as f64 / f64::from(ONE) / trials as f64;
        Some(
            sums.into_iter()
                .map(|[sir, rate]| DeviceCoverage { sir: mean(sir), rate: mean(rate) })
                .collect(),
        )
    }
}

#[cfg(test)]
mod tests {
    use m2m_system_model::Key;

    use super::*;
    use crate::lanes::LEVEL;

    #[test]
    fn every_instruction_set_gives_the_same_bits() {
        let square = [[0.0, 0.0], [3.0, 0.0], [3.0, 3.0], [0.0, 3.0]];
        let sites = Arc::new(Sites::new(None, None, &square).unwrap());
        for (alpha, is_shadowed) in [(4.0, false), (3.3, false), (3.3, true)] {
            let scenario = Scenario::default()
                .with_all(&[(Key::PathLossExponent, alpha), (Key::MaxPowerMw, 0.1)])
                .unwrap();
            let scenario =
                if is_shadowed { scenario.with(Key::ShadowingDb, 8.0).unwrap() } else { scenario };
            let (thresholds, settings) =
                (Thresholds::default(), Settings::default().in_window(5.0));
            let on_plane = Simulation::on_sites(&scenario, &thresholds, &settings, sites.clone());
            for simulation in [Simulation::new(&scenario, &thresholds, &settings), on_plane] {
                let [widest, plainest] =
                    [fearless_simd::Level::new(), fearless_simd::Level::baseline()].map(|level| {
                        LEVEL.set(level);
                        let simulation = simulation.as_ref().unwrap();
                        match &simulation.far {
                            None => Workspace::new(simulation).tally(0),
                            Some(far) => Trial::new(simulation, far, 0).tally(),
                        }
                    });
                assert_eq!(widest, plainest);
            }
        }
    }
}
