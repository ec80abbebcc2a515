//! Options that several commands share.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use m2m_design::Model;
use m2m_results::Thresholds;
use m2m_simulation::{Settings, Simulation, Tally};
use m2m_system_model::{Key, Mode, Scenario};

use crate::files::ending;
use crate::{console, files};

const MAX_SCENARIO_BYTES: u64 = 1 << 20;

/// A parser for one of a library's named choices, which help and completions can list.
pub fn one_of<T: Copy + Send + Sync + 'static>(
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    let find = move |wanted: String| {
        all.iter().copied().find(|&choice| name(choice) == wanted).ok_or("no such choice")
    };
    PossibleValuesParser::new(all.iter().copied().map(name)).try_map(find)
}

pub fn trimmed_number(text: &str) -> Result<f64, String> {
    text.trim().parse().map_err(|_| "must be a number".into())
}

#[derive(Args)]
pub struct ScenarioArgs {
    /// A scenario file in TOML; `m2m scenario` prints one. Without it, the defaults
    #[arg(value_name = "SCENARIO")]
    pub file: Option<PathBuf>,
    /// Change one key of the scenario; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
}

fn read_scenario(path: &Path) -> Result<Scenario> {
    let bytes = files::read(path, MAX_SCENARIO_BYTES)?;
    // Only comments can hold more than ASCII, so an inferred encoding changes no value.
    let parse = || {
        anyhow::Ok(Scenario::from_toml(
            &m2m_sites::decode(&bytes)?.0.replace("\r\n", "\n").replace('\r', "\n"),
        )?)
    };
    parse().with_context(|| path.display().to_string())
}

impl ScenarioArgs {
    pub fn load(&self) -> Result<Scenario> {
        let scenario = self.file.as_deref().map_or(Ok(Scenario::default()), read_scenario)?;
        Ok(self
            .set
            .iter()
            .try_fold(scenario, |scenario, assignment| scenario.with_assignment(assignment))?)
    }
}

#[derive(Args)]
pub struct ModelArgs {
    /// The paper's equations, or the analysis that follows the simulation
    #[arg(long, default_value_t, value_parser = one_of(Model::ALL, Model::name))]
    pub model: Model,
}

/// Which rows are wanted.
#[derive(Args)]
pub struct RowArgs {
    /// SIR thresholds in dB, separated by commas [default: the scenario's threshold_db, or -10,0,10]
    #[arg(long, value_name = "LIST", value_delimiter = ',', allow_hyphen_values = true,
          value_parser = trimmed_number)]
    sir_db: Vec<f64>,
    /// Rate thresholds in bit/s, separated by commas
    #[arg(long, value_name = "LIST", value_delimiter = ',', allow_hyphen_values = true,
          value_parser = trimmed_number, default_value = "100,1000")]
    rate_bps: Vec<f64>,
    /// Report these modes only [default: all]
    #[arg(long, value_name = "MODE", value_delimiter = ',', value_parser = one_of(Mode::ALL, Mode::name))]
    mode: Vec<Mode>,
}

impl RowArgs {
    pub fn thresholds(&self, scenario: &Scenario) -> Result<Thresholds> {
        let sir_db = match (&self.sir_db[..], scenario.value(Key::ThresholdDb)) {
            ([], Some(needed)) => vec![needed],
            ([], None) => Thresholds::default().sir_db().to_vec(),
            (given, _) => given.to_vec(),
        };
        Ok(Thresholds::new(&sir_db, &self.rate_bps)?)
    }

    pub fn modes(&self) -> Vec<Mode> {
        Mode::ALL
            .iter()
            .copied()
            .filter(|mode| self.mode.is_empty() || self.mode.contains(mode))
            .collect()
    }
}

#[derive(Args)]
#[command(next_help_heading = "Simulation")]
pub struct TrialArgs {
    /// Networks to simulate [default: 500, or 200 in physical units, and fewer if they are large]
    #[arg(long, value_name = "N")]
    pub trials: Option<u64>,
    /// Run until every coverage has a standard error below E
    #[arg(long, value_name = "E", conflicts_with = "trials", allow_hyphen_values = true)]
    pub precision: Option<f64>,
    /// Fixes every random draw
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub seed: u64,
    /// Side of the simulated square [default: one that holds 100 points of the sparsest tier]
    #[arg(long, value_name = "KM", allow_hyphen_values = true)]
    pub window_km: Option<f64>,
}

/// 500 trials, or as few as 10 if more would place over `budget` points in all.
pub fn default_trials(scenario: &Scenario, points_per_trial: f64, budget: f64) -> u64 {
    // Each link's own chance of success costs several times what a mean over links does.
    let (cost, most) = if scenario.is_physical() { (8.0, 200.0) } else { (1.0, 500.0) };
    (budget / (cost * points_per_trial)).clamp(10.0, most) as u64
}

impl TrialArgs {
    pub fn settings(&self, modes: Vec<Mode>) -> Settings {
        let mut settings = Settings::seeded(self.seed);
        (settings.modes, settings.window_km) = (modes, self.window_km);
        settings
    }

    /// The number of trials when no precision is asked for.
    pub fn count(&self, scenario: &Scenario, simulation: &Simulation) -> Result<u64> {
        let trials = self
            .trials
            .unwrap_or_else(|| default_trials(scenario, simulation.points_per_trial(), 4e7));
        simulation.estimator().check_trials(trials)?;
        Ok(trials)
    }

    /// Runs all the trials, with a progress bar if `watched`.
    pub fn run(
        &self,
        scenario: &Scenario,
        simulation: &Simulation,
        watched: bool,
    ) -> Result<Vec<Tally>> {
        let trials = self.count(scenario, simulation)?;
        let bar = if watched {
            console::progress(trials, "networks")
        } else {
            indicatif::ProgressBar::hidden()
        };
        let replan = |planned| {
            bar.set_length(planned);
            bar.inc(1);
        };
        Ok(match self.precision {
            Some(target) => simulation.run_to_precision(target, replan)?,
            None => simulation.run(0..trials, || bar.inc(1)),
        })
    }
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Format {
    Table,
    Csv,
    Json,
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct OutputArgs {
    /// How to print the results [default: csv or json if --out ends so, or else table]
    #[arg(long)]
    format: Option<Format>,
    /// Write to this file instead of standard output
    #[arg(long, value_name = "FILE")]
    pub out: Option<PathBuf>,
}

impl OutputArgs {
    pub fn format(&self) -> Format {
        self.format.unwrap_or(match self.out.as_deref().and_then(ending::promised) {
            Some("csv") => Format::Csv,
            Some("json") => Format::Json,
            _ => Format::Table,
        })
    }

    /// Refuses a name that says none of these formats, unless `--format` overrules it.
    pub fn check_ending(&self, what: &str, written: &[&str]) -> Result<()> {
        match (&self.out, self.format) {
            (Some(path), None) => ending::check(path, what, written),
            _ => Ok(()),
        }
    }

    /// Refuses, before any work, what would stop the results or the command's other outputs.
    pub fn check<'a>(
        &'a self,
        others: impl IntoIterator<Item = &'a PathBuf>,
        inputs: impl IntoIterator<Item = &'a PathBuf>,
    ) -> Result<()> {
        self.check_destinations(others, inputs)?;
        self.check_ending("results", &["csv", "json", "txt"])
    }

    /// The same, whatever the name's ending.
    pub fn check_destinations<'a>(
        &'a self,
        others: impl IntoIterator<Item = &'a PathBuf>,
        inputs: impl IntoIterator<Item = &'a PathBuf>,
    ) -> Result<()> {
        let outputs = Vec::from_iter(others.into_iter().chain(&self.out));
        files::check_distinct(&outputs, inputs)?;
        for output in outputs {
            files::check_writable(output)?;
            if self.out.is_none() {
                files::check_apart_from_stdout(output)?;
            }
        }
        Ok(())
    }
}
