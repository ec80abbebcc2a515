//! `m2m analyze`.

use anyhow::Result;
use clap::Args;

use crate::args::{ModelArgs, OutputArgs, RowArgs, ScenarioArgs};
use crate::job::Job;
use crate::report::Report;

#[derive(Args)]
#[command(after_help = "\
Examples:
  m2m analyze --set stages=2 --set max_power_mw=10
  m2m analyze --model paper --sir-db -10,0 --rate-bps 1000 --format csv")]
pub struct Analyze {
    #[command(flatten)]
    scenario: ScenarioArgs,
    #[command(flatten)]
    model: ModelArgs,
    #[command(flatten)]
    rows: RowArgs,
    #[command(flatten)]
    output: OutputArgs,
}

impl Analyze {
    pub fn run(self) -> Result<()> {
        self.output.check([], &self.scenario.file)?;
        let model = self.model.model;
        let scenario = self.scenario.load()?;
        scenario.check()?;
        let job = Job {
            model: Some(model.to_string()),
            ..Job::new(scenario, self.rows.thresholds(&scenario)?, self.rows.modes())
        };
        let results = model.analyze(&job.scenario, &job.thresholds, &job.modes)?;
        Report::single(job.about(), results).print(&self.output)
    }
}
