//! `m2m sweep`.

mod axis;
mod plot;

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::OnceLock;

use anyhow::{Context, Result, ensure};
use clap::Args;
use m2m_refined::UNCHECKED;
use m2m_results::{ModelError, Quantity, Results};
use m2m_simulation::Simulation;
use m2m_system_model::{Key, Scenario};
use rayon::prelude::*;

use self::axis::{MAX_POINTS, Varied};
use crate::args::{ModelArgs, OutputArgs, RowArgs, ScenarioArgs, TrialArgs, one_of};
use crate::job::{self, Job, Piece, combination};
use crate::report::describe;
use crate::shard::{self, ShardArgs};
use crate::table::number;
use crate::{console, files};

const MAX_ROWS: usize = 20_000_000;

#[derive(Args)]
#[command(mut_args(|arg| if arg.get_help_heading() == Some("Simulation") { arg.requires("simulate") } else { arg }))]
#[command(after_help = "\
Examples:
  m2m sweep --vary stages=1:5 --quantity energy_density
  m2m sweep --vary aggregator_fraction=0.01:0.5:30:log --vary stages=2,3 --plot energy.svg
  m2m sweep --vary path_loss_exponent=3:5:3 --simulate --trials 10 --format csv")]
pub struct Sweep {
    #[command(flatten)]
    scenario: ScenarioArgs,
    /// A key and its values: a list A,B,C; steps of one FROM:TO; evenly spaced FROM:TO:COUNT; or
    /// in a constant ratio FROM:TO:COUNT:log. Several keys give every combination
    #[arg(long, value_name = "KEY=VALUES", required = true, num_args = 1..)]
    vary: Vec<String>,
    #[command(flatten)]
    model: ModelArgs,
    /// Simulate each point, all with the same seed
    #[arg(long, conflicts_with = "model")]
    simulate: bool,
    #[command(flatten)]
    rows: RowArgs,
    /// Keep these quantities only [default: all]
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = one_of(Quantity::ALL, Quantity::name))]
    quantity: Vec<Quantity>,
    #[command(flatten)]
    trials: TrialArgs,
    #[command(flatten)]
    output: OutputArgs,
    /// Draw the results against the first varied key, at the first threshold, as .svg, .png or .pdf
    #[arg(long, value_name = "FILE", conflicts_with = "shard")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    shard: ShardArgs,
}

/// Every combination of the varied keys.
struct Grid {
    keys: Vec<Key>,
    axes: Vec<Vec<f64>>,
    scenarios: Vec<Scenario>,
}

impl Grid {
    fn new(scenario: &Scenario, varied: &[Varied]) -> Result<Self> {
        let size: f64 = varied.iter().map(|axis| axis.values.len() as f64).product();
        ensure!(
            size <= MAX_POINTS as f64,
            "the sweep has {size} points: the limit is {MAX_POINTS}"
        );
        let (keys, axes): (Vec<_>, Vec<_>) =
            varied.iter().map(|axis| (axis.key, axis.values.clone())).unzip();
        if let Some((_, key)) =
            keys.iter().enumerate().find(|&(index, key)| keys[..index].contains(key))
        {
            anyhow::bail!("{key} is varied twice");
        }
        ensure!(
            !(keys.contains(&Key::MaxPowerMw) && keys.contains(&Key::MaxPowerDbm)),
            "max_power_mw and max_power_dbm are the same cap; vary one of them"
        );
        let at = |index| {
            scenario.with_all(&Vec::from_iter(
                keys.iter().copied().zip(combination(&axes, index).into_iter().copied()),
            ))
        };
        let scenarios = (0..size as usize).map(at).collect::<Result<_, _>>()?;
        let grid = Self { keys, axes, scenarios };
        for (index, scenario) in grid.scenarios.iter().enumerate() {
            scenario.check().with_context(|| grid.place(index))?;
        }
        Ok(grid)
    }

    fn place(&self, index: usize) -> String {
        format!(
            "at {}",
            describe(
                &self.keys,
                &Vec::from_iter(combination(&self.axes, index).into_iter().copied())
            )
        )
    }
}

impl Sweep {
    fn job(&self, scenario: Scenario, grid: &Grid) -> Result<Job> {
        let listed = |(key, values): (&Key, &Vec<f64>)| {
            let cell = |&value: &f64| key.word(value).map_or_else(|| number(value), Into::into);
            (key.to_string(), values.iter().map(cell).collect())
        };
        // Keys and quantities that play no part are left out, so that adding one orphans no shard.
        let is_physical = grid.scenarios.iter().any(Scenario::is_physical);
        let is_reported = |quantity: &Quantity| is_physical || *quantity <= Quantity::Delay;
        let sweep = job::Sweep {
            vary: grid.keys.iter().zip(&grid.axes).map(listed).collect(),
            digest: job::digest(
                grid.scenarios
                    .iter()
                    .flat_map(|scenario| scenario.keys_in_use().map(|key| scenario.get(key))),
            ),
            quantities: if self.quantity.is_empty() {
                Quantity::ALL.iter().copied().filter(is_reported).collect()
            } else {
                self.quantity.clone()
            },
        };
        Ok(Job {
            model: (!self.simulate).then(|| self.model.model.to_string()),
            seed: self.simulate.then_some(self.trials.seed),
            trials: self.trials.trials,
            precision: self.trials.precision,
            window_km: self.trials.window_km,
            sweep: Some(sweep),
            ..Job::new(scenario, self.rows.thresholds(&grid.scenarios[0])?, self.rows.modes())
        })
    }

    fn simulation(&self, job: &Job, scenario: &Scenario) -> Result<Simulation> {
        Ok(Simulation::new(
            scenario,
            &self.rows.thresholds(scenario)?,
            &self.trials.settings(job.modes.clone()),
        )?)
    }

    /// Refuses a varied key that would change nothing.
    fn check_effect(&self, grid: &Grid) -> Result<()> {
        if grid.keys.contains(&Key::ThresholdDb) {
            for scenario in &grid.scenarios {
                ensure!(
                    self.rows.thresholds(scenario)?.sir_db() == [scenario.get(Key::ThresholdDb)],
                    "--sir-db overrules threshold_db, so varying it would change nothing; leave one out"
                );
            }
        }
        ensure!(
            self.simulate || !grid.keys.contains(&Key::DeliveryTarget),
            "delivery_target bears only on share_meeting_target, which needs --simulate"
        );
        ensure!(
            self.simulate || self.quantity != [Quantity::ShareMeetingTarget],
            "share_meeting_target needs --simulate"
        );
        Ok(())
    }

    /// One point by analysis. A point that the model refuses gets a notice in place of its rows, if
    /// the model takes any other.
    fn analyze(
        &self,
        job: &Job,
        grid: &Grid,
        scenario: &Scenario,
        takes_any: &OnceLock<bool>,
    ) -> Result<Results> {
        let analyze = |scenario: &Scenario| {
            anyhow::Ok(self.model.model.analyze(
                scenario,
                &self.rows.thresholds(scenario)?,
                &job.modes,
            )?)
        };
        analyze(scenario).or_else(|error| {
            let is_beyond =
                matches!(error.downcast_ref(), Some(ModelError::NeedsSimulation { .. }));
            let takes_any = || {
                *takes_any.get_or_init(|| grid.scenarios.iter().any(|other| analyze(other).is_ok()))
            };
            if !(is_beyond && takes_any()) {
                return Err(error);
            }
            let mut results = Results::default();
            results.notices.push(format!("Left out: {error}."));
            Ok(results)
        })
    }

    /// Refuses an invalid point, or too many rows, before any work starts.
    fn check(&self, job: &Job, grid: &Grid) -> Result<()> {
        self.check_effect(grid)?;
        let (sirs, rates) = (job.thresholds.sir_db().len(), job.thresholds.rate_bps().len());
        let most_rows = |scenario: &Scenario| {
            let stages = scenario.stage_count();
            // Each stage has its powers and its battery, and the network has as many rows again.
            let physical = if scenario.is_physical() {
                (Quantity::POWERS.len() + 1) * (stages + 1)
            } else {
                0
            };
            (stages + 3) * (4 + sirs * (job.modes.len() + 1))
                + physical * sirs * job.modes.len()
                + 9 * rates
        };
        let rows: usize = grid.scenarios.iter().map(most_rows).sum();
        ensure!(
            rows <= MAX_ROWS,
            "the sweep could have {rows} rows: the limit is {MAX_ROWS}; use fewer points or thresholds"
        );
        let check = |scenario: &Scenario| match self.simulate {
            true => self.trials.count(scenario, &self.simulation(job, scenario)?).map(drop),
            false => match self.model.model.check(scenario) {
                Err(ModelError::NeedsSimulation { .. }) => Ok(()),
                checked => Ok(checked?),
            },
        };
        grid.scenarios
            .iter()
            .enumerate()
            .try_for_each(|(index, scenario)| check(scenario).with_context(|| grid.place(index)))
    }

    fn work(&self, job: &Job, grid: &Grid, points: Vec<u64>) -> Result<Vec<Piece>> {
        let bar = console::progress(points.len() as u64, "points");
        let takes_any = OnceLock::new();
        // What the model omits at many points is said at the first of them only.
        let mut first_omitted = HashMap::new();
        for (index, scenario) in grid.scenarios.iter().enumerate() {
            if !self.simulate && self.model.model.check(scenario).is_ok() {
                for notice in self.model.model.omissions(scenario, &job.modes) {
                    first_omitted.entry(notice).or_insert(index);
                }
            }
        }
        let evaluate = |index: usize| -> Result<Piece> {
            let scenario = &grid.scenarios[index];
            let mut results = if self.simulate {
                let simulation = self.simulation(job, scenario)?;
                simulation.estimator().results(&self.trials.run(scenario, &simulation, false)?)?
            } else {
                self.analyze(job, grid, scenario, &takes_any)?
            };
            results
                .notices
                .retain(|notice| first_omitted.get(notice).is_none_or(|&first| first == index));
            results.rows.retain(|row| {
                self.quantity.is_empty() || self.quantity.contains(&row.label.quantity)
            });
            if !results.rows.iter().any(|row| row.is_unchecked) {
                results.notices.retain(|notice| !notice.starts_with(UNCHECKED));
            }
            bar.inc(1);
            Ok(results.into())
        };
        let point =
            |index: u64| evaluate(index as usize).with_context(|| grid.place(index as usize));
        // A simulation is parallel within itself, and one at a time needs the least memory.
        if self.simulate {
            points.into_iter().map(point).collect()
        } else {
            points.into_par_iter().map(point).collect()
        }
    }

    pub fn run(mut self) -> Result<()> {
        // `--vary` takes several values, so it also catches a scenario file that follows it.
        if self.scenario.file.is_none() && self.vary.len() > 1 {
            self.scenario.file = self.vary.pop_if(|last| !last.contains('=')).map(PathBuf::from);
        }
        let slot = self.shard.check_outputs(&self.output, &self.plot, &self.scenario.file)?;
        self.plot.as_deref().map(files::ending::image_format).transpose()?;
        let scenario = self.scenario.load()?;
        let varied =
            self.vary.iter().map(|text| Varied::parse(text)).collect::<Result<Vec<_>>>()?;
        let grid = Grid::new(&scenario, &varied)?;
        let job = self.job(scenario, &grid)?;
        self.check(&job, &grid)?;
        if self.plot.is_some() {
            plot::check(&varied)?;
        }
        if self.shard.dry_run {
            return shard::dry_run(&job, slot.as_ref());
        }
        if let Some(slot) = slot {
            return slot.fill(job.clone(), |points| self.work(&job, &grid, points));
        }
        let report = job.report(self.work(&job, &grid, (0..job.size()).collect())?)?;
        let drawn = self.plot.iter().try_for_each(|path| {
            files::write_chart(path, &plot::chart(&report, &varied, &self.quantity))
        });
        files::all_written([drawn, report.print(&self.output)])
    }
}
