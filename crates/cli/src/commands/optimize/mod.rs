//! `m2m optimize`.

mod print;

use anyhow::Result;
use clap::{Args, ValueEnum};
use m2m_design::{Constraint, Goal, Model, Objective, optimize, optimize_on_sites};
use m2m_system_model::Mode;
use serde_json::json;

use crate::args::{ModelArgs, OutputArgs, ScenarioArgs, default_trials, one_of};
use crate::positions::PositionArgs;
use crate::{console, job};

#[derive(Clone, Copy, ValueEnum)]
enum Cost {
    #[value(alias = "energy_density")]
    EnergyDensity,
    #[value(alias = "energy_per_delivered_bit", alias = "energy-per-delivered-bit")]
    EnergyPerBit,
}

#[derive(Args)]
#[command(mut_arg("model", |arg| arg.conflicts_with("listed")))]
#[command(after_help = "\
Examples:
  m2m optimize --set oscillator_mw=50
  m2m optimize --objective energy-per-bit --min-rate-coverage 0.8 --max-delay 0.1
  m2m street-grid > meters.csv
  m2m optimize --devices meters.csv --max-stages 3")]
pub struct Optimize {
    #[command(flatten)]
    scenario: ScenarioArgs,
    #[command(flatten)]
    model: ModelArgs,
    /// What to minimise
    #[arg(long, default_value = "energy-density")]
    objective: Cost,
    /// The mode in which the network runs
    #[arg(long, default_value_t = Goal::default().mode, value_parser = one_of(Mode::ALL, Mode::name))]
    mode: Mode,
    /// The threshold of SIR coverage and of energy per bit
    #[arg(long, value_name = "DB", default_value_t = Goal::default().sir_db, allow_hyphen_values = true)]
    sir_db: f64,
    /// The threshold of rate coverage and of delay
    #[arg(long, value_name = "BPS", default_value_t = Goal::default().rate_bps, allow_hyphen_values = true)]
    rate_bps: f64,
    /// The least end-to-end SIR coverage
    #[arg(long, value_name = "P", allow_hyphen_values = true)]
    min_sir_coverage: Option<f64>,
    /// The least rate coverage
    #[arg(long, value_name = "P", allow_hyphen_values = true)]
    min_rate_coverage: Option<f64>,
    /// The greatest delay over direct transmission
    #[arg(long, value_name = "SECONDS", allow_hyphen_values = true)]
    max_delay: Option<f64>,
    /// The largest number of stages to try
    #[arg(long, value_name = "K", default_value_t = Goal::default().max_stages)]
    max_stages: usize,
    #[command(flatten)]
    positions: PositionArgs,
    /// Networks to simulate for each design [default: 200, or fewer for large networks]
    #[arg(long, value_name = "N", requires = "listed")]
    trials: Option<u64>,
    /// Fixes every random draw
    #[arg(long, value_name = "N", default_value_t = 1, requires = "listed")]
    seed: u64,
    #[command(flatten)]
    output: OutputArgs,
}

impl Optimize {
    fn goal(&self) -> Goal {
        let mut goal = Goal::default();
        goal.objective = match self.objective {
            Cost::EnergyDensity => Objective::EnergyDensity,
            Cost::EnergyPerBit => Objective::EnergyPerBit,
        };
        goal.constraints.extend(self.min_sir_coverage.map(Constraint::MinSirCoverage));
        goal.constraints.extend(self.min_rate_coverage.map(Constraint::MinRateCoverage));
        goal.constraints.extend(self.max_delay.map(Constraint::MaxDelay));
        (goal.mode, goal.sir_db, goal.rate_bps, goal.max_stages) =
            (self.mode, self.sir_db, self.rate_bps, self.max_stages);
        goal
    }

    pub fn run(self) -> Result<()> {
        self.output.check([], self.positions.paths().chain(&self.scenario.file))?;
        let (scenario, goal) = (self.scenario.load()?, self.goal());
        let Some(listed) = self.positions.load(&scenario)? else {
            let model = self.model.model;
            if model == Model::Paper {
                console::notice(
                    "The paper's energy leaves out the aggregators' own payloads, which favours large K and γ.",
                );
            }
            let about = json!({ "scenario": scenario, "model": model.name() });
            return print::print(&optimize(&scenario, model, &goal)?, None, about, &self.output);
        };
        let scenario = listed.sites.at_own_densities(&scenario);
        let trials =
            self.trials.unwrap_or_else(|| default_trials(&scenario, listed.sites.area_km2(), 8e5));
        let bar = console::progress(goal.max_stages as u64, "stage counts");
        let ranking =
            optimize_on_sites(&scenario, &listed.sites, &goal, (self.seed, trials), || bar.inc(1))?;
        drop(bar);
        let mut about = json!({ "scenario": scenario, "seed": self.seed, "trials": trials, "positions": listed.summary() });
        let simulated = listed.sites.at_simulated_densities(&scenario);
        job::state_densities(&mut about, &scenario, &simulated);
        print::print(
            &ranking,
            Some(&optimize(&simulated, Model::Refined, &goal)?),
            about,
            &self.output,
        )
    }
}
