//! A ranking as a table, and what it means in words.

use std::io::{self, Write};

use anyhow::Result;
use m2m_design::{Design, Objective, Ranking, Stop};
use m2m_results::Quantity::{
    self, Delay, EnergyDensity, EnergyPerDeliveredBit, RateCoverage, SirCoverage,
};
use serde_json::{Value, json};

use crate::args::{Format, OutputArgs};
use crate::table::{self, measured, optional, rounded};
use crate::{console, files};

const REPORTED: [Quantity; 5] =
    [EnergyDensity, EnergyPerDeliveredBit, SirCoverage, RateCoverage, Delay];

fn fraction(design: &Design) -> Option<f64> {
    (design.scenario.stage_count() > 1).then(|| design.scenario.aggregator_fraction())
}

fn name(design: &Design) -> String {
    match fraction(design) {
        Some(fraction) => {
            format!("K = {} with γ = {}", design.scenario.stage_count(), rounded(fraction, 3))
        }
        None => "direct transmission (K = 1)".into(),
    }
}

fn wins(ranking: &Ranking, design: &Design) -> bool {
    ranking.winner().is_some_and(|winner| std::ptr::eq(winner, design))
}

fn why_none_wins(ranking: &Ranking, nearest: &Design) -> String {
    let missed = nearest.unmet.iter().map(|constraint| {
        let value = nearest.results.value(ranking.goal.label(constraint.quantity()));
        format!(
            "--{constraint} (it has {})",
            value.map_or("no value".into(), |value| rounded(value, 4))
        )
    });
    match missed.collect::<Vec<_>>().join(" and ") {
        missed if missed.is_empty() => {
            "No design delivers anything at this threshold, so none has an energy per bit.".into()
        }
        missed => format!(
            "No design meets the constraints. The nearest is {}, which misses {missed}.",
            name(nearest)
        ),
    }
}

fn verdict(ranking: &Ranking) -> Vec<String> {
    let Some(winner) = ranking.winner() else {
        return Vec::from_iter(ranking.nearest().map(|nearest| why_none_wins(ranking, nearest)));
    };
    let mut lines = vec![match (fraction(winner), ranking.saving(winner)) {
        (None, _) if ranking.goal.constraints.is_empty() => {
            "Direct transmission wins: aggregation does not pay here.".into()
        }
        (None, _) => "Direct transmission wins: no cheaper design meets the constraints.".into(),
        (_, Some(saving)) if saving < 0.0 => format!(
            "Best: {}. Direct transmission is cheaper, but misses a constraint.",
            name(winner)
        ),
        (_, Some(saving)) => format!(
            "Best: {}, which saves {:.1}% over direct transmission.",
            name(winner),
            100.0 * saving
        ),
        (_, None) => format!("Best: {}.", name(winner)),
    }];
    match winner.stop {
        Stop::Edge => lines
            .push("Its γ lies at an edge of the range, where the cost is still falling.".into()),
        Stop::Constraint => lines.push("A constraint, not the cost, sets its γ.".into()),
        _ => {}
    }
    if winner.scenario.stage_count() == ranking.goal.max_stages {
        lines.push(
            "Its K lies at the edge of the search; raise --max-stages to look further.".into(),
        );
    }
    let tied: Vec<String> = ranking.designs.iter().filter(|design| design.tied).map(name).collect();
    if !tied.is_empty() {
        lines.push(format!(
            "At 95% confidence it cannot be told apart from {}; more --trials may separate them.",
            tied.join(" or ")
        ));
    }
    lines
}

fn write_table(
    out: &mut dyn Write,
    ranking: &Ranking,
    prediction: Option<&Ranking>,
) -> io::Result<()> {
    let (goal, cost) = (&ranking.goal, ranking.goal.cost_label());
    let unit = cost.quantity.unit();
    let top = ["K", "γ", "energy", "SIR", "rate", "delay", "saving", "optimum", "local"];
    let mut lines = [top, ["", "", unit, "cover", "cover", "s", "", "", "min γ"]]
        .map(|row| Vec::from(row.map(String::from)))
        .to_vec();
    let mut beside = vec![
        ["K", "γ", "Poisson γ", &format!("energy ({unit})"), "Poisson energy"]
            .map(String::from)
            .to_vec(),
    ];
    let shown =
        |value: Option<f64>, digits| value.map(|value| rounded(value, digits)).unwrap_or_default();
    for (index, design) in ranking.designs.iter().enumerate() {
        let value = |quantity| design.results.value(goal.label(quantity));
        let share =
            |quantity| value(quantity).map(|value| format!("{value:.3}")).unwrap_or_default();
        let mark = if wins(ranking, design) {
            "* "
        } else if design.tied {
            "~ "
        } else {
            ""
        };
        let saving = |saving: f64| {
            if saving > -99.0 {
                format!("{:.1}%", 100.0 * saving)
            } else {
                rounded(100.0 * saving, 2) + "%"
            }
        };
        let (stages, gamma) = (format!("{mark}{}", index + 1), shown(fraction(design), 3));
        lines.push(vec![
            stages.clone(),
            gamma.clone(),
            shown(ranking.cost(design), 4),
            share(SirCoverage),
            share(RateCoverage),
            shown(value(Delay), 3),
            ranking.saving(design).map(saving).unwrap_or_default(),
            design.stop.name().into(),
            shown(design.interior_fraction, 3),
        ]);
        if let Some(poisson) = prediction.map(|prediction| &prediction.designs[index]) {
            let simulated = design
                .results
                .row(cost)
                .map(|row| measured(row.value, row.std_error))
                .unwrap_or_default();
            beside.push(vec![
                stages,
                gamma,
                shown(fraction(poisson), 3),
                simulated,
                shown(ranking.cost(poisson), 4),
            ]);
        }
    }
    let what = if goal.objective == Objective::EnergyPerBit {
        "energy per delivered bit"
    } else {
        "energy density"
    };
    let airtime =
        ranking.designs[0].results.value(m2m_results::Label::of(Quantity::Airtime).at(goal.sir_db));
    let airtime = airtime
        .filter(|_| goal.objective == Objective::EnergyPerBit)
        .map(|airtime| format!(" One payload's airtime is {} s.", rounded(airtime, 3)));
    let heading = format!(
        "Least {what}; {} mode, at {} dB and {} bit/s.{}",
        goal.mode,
        goal.sir_db,
        goal.rate_bps,
        airtime.unwrap_or_default()
    );
    table::write_wrapped(out, &heading)?;
    writeln!(out)?;
    table::write_aligned(out, &lines, 2)?;
    if prediction.is_some() {
        writeln!(out, "\nBeside the Poisson prediction at the same densities:\n")?;
        table::write_aligned(out, &beside, 1)?;
    }
    writeln!(out)?;
    verdict(ranking).iter().try_for_each(|line| table::write_wrapped(out, line))
}

/// A design's cells, with the names of their columns.
fn cells(ranking: &Ranking, index: usize, prediction: Option<&Ranking>) -> Vec<(String, Value)> {
    let (design, mut cells) = (&ranking.designs[index], Vec::new());
    let mut add = |name: &str, value: Value| cells.push((name.to_owned(), value));
    let row = |design: &Design, quantity| design.results.row(ranking.goal.label(quantity)).copied();
    add("stages", (index + 1).into());
    add("aggregator_fraction", optional(fraction(design)));
    REPORTED.iter().for_each(|&quantity| {
        add(quantity.name(), optional(row(design, quantity).map(|row| row.value)))
    });
    add("saving", optional(ranking.saving(design)));
    add("optimum", design.stop.name().into());
    add("interior_fraction", optional(design.interior_fraction));
    add("feasible", design.unmet.is_empty().into());
    add("winner", wins(ranking, design).into());
    if let Some(poisson) = prediction.map(|prediction| &prediction.designs[index]) {
        add("tied", design.tied.into());
        REPORTED.iter().for_each(|&quantity| {
            add(
                &format!("{quantity}_std_error"),
                optional(row(design, quantity).and_then(|row| row.std_error)),
            )
        });
        add("poisson_aggregator_fraction", optional(fraction(poisson)));
        REPORTED.iter().for_each(|&quantity| {
            add(
                &format!("poisson_{quantity}"),
                optional(row(poisson, quantity).map(|row| row.value)),
            )
        });
    }
    cells
}

pub fn print(
    ranking: &Ranking,
    prediction: Option<&Ranking>,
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
    for notice in ranking.nearest().iter().flat_map(|design| &design.results.notices) {
        console::notice(notice);
    }
    if output.format() != Format::Table {
        verdict(ranking).iter().for_each(console::notice);
    }
    let rows: Vec<_> =
        (0..ranking.designs.len()).map(|index| cells(ranking, index, prediction)).collect();
    let columns: Vec<&str> = rows[0].iter().map(|(name, _)| name.as_str()).collect();
    let values = rows.iter().map(|row| row.iter().map(|(_, value)| value.clone()).collect());
    files::write(output.out.as_deref(), |out| match output.format() {
        Format::Table => write_table(out, ranking, prediction),
        Format::Csv => table::write_csv(out, &columns, values),
        Format::Json => table::write_json(out, &about, &columns, values),
    })
}
