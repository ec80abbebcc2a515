//! A ranking in the format that was asked for.

use anyhow::Result;
use m2m_design::Ranking;
use m2m_refined::UNCHECKED;
use m2m_results::Quantity;
use serde_json::{Value, json};

use super::columns::{cells, is_unchecked};
use super::tables;
use super::verdict::verdict;
use crate::args::{Format, OutputArgs};
use crate::{console, files, table};

/// Where a ranking's results come from.
#[derive(Clone, Copy)]
pub enum Source<'a> {
    Analysis,
    /// With the analysis at the same densities, unless it refuses the scenario.
    Simulation(Option<&'a Ranking>),
}

impl<'a> Source<'a> {
    pub fn prediction(self) -> Option<&'a Ranking> {
        if let Source::Simulation(prediction) = self { prediction } else { None }
    }
}

/// The notice of the first design with unchecked values.
fn why_unchecked(ranking: &Ranking) -> Option<String> {
    let mut unchecked = ranking.designs.iter().filter(|design| is_unchecked(ranking, design));
    let first = unchecked.next()?;
    let notice = first.results.notices.iter().find(|notice| notice.starts_with(UNCHECKED))?;
    let others = match unchecked.count() {
        0 => String::new(),
        more => format!(", the first of {} such designs", more + 1),
    };
    Some(format!("At K = {}{others}: {notice}", first.scenario.stage_count()))
}

pub fn print(
    ranking: &Ranking,
    source: Source,
    mut about: Value,
    output: &OutputArgs,
) -> Result<()> {
    let goal = &ranking.goal;
    let constraints: Vec<String> = goal.constraints.iter().map(ToString::to_string).collect();
    about["m2m_version"] = env!("CARGO_PKG_VERSION").into();
    about["goal"] = json!({
        "objective": goal.cost_label().quantity, "mode": goal.mode, "sir_db": goal.sir_db,
        "rate_bps": goal.rate_bps, "constraints": constraints,
    });
    about["verdict"] = verdict(ranking).into();
    let notices = ranking.nearest().into_iter().flat_map(|design| &design.results.notices);
    notices.filter(|notice| !notice.starts_with(UNCHECKED)).for_each(console::notice);
    if let Some(notice) = why_unchecked(source.prediction().unwrap_or(ranking)) {
        console::notice(&notice);
        about["notices"] = json!([notice]);
    }
    if output.format() != Format::Table {
        verdict(ranking).iter().for_each(console::notice);
    }
    let delivery = goal.label(Quantity::Delivery);
    let is_physical = ranking.designs.iter().any(|design| design.results.row(delivery).is_some());
    let rows: Vec<_> = (0..ranking.designs.len())
        .map(|index| cells(ranking, index, source, is_physical))
        .collect();
    let columns: Vec<&str> = rows[0].iter().map(|(name, _)| name.as_str()).collect();
    let values = rows.iter().map(|row| row.iter().map(|(_, value)| value.clone()).collect());
    files::write(output.out.as_deref(), |out| match output.format() {
        Format::Table => {
            tables::write(out, ranking, source.prediction(), is_physical)?;
            writeln!(out)?;
            verdict(ranking).iter().try_for_each(|line| table::write_wrapped(out, line))
        }
        Format::Csv => table::write_csv(out, &columns, values),
        Format::Json => table::write_json(out, &about, &columns, values),
    })
}
