//! What noise and compression do to the case for aggregation.

use anyhow::{Context, Result};
use m2m_design::{Goal, Model, Objective, optimize};
use m2m_numerics::significant;
use m2m_results::Quantity;
use m2m_system_model::Key::{ForwardedShare, IdleMw, MaxPowerMw, SnrDb};

use crate::product::{Product, numbers, texts};
use crate::study::{scenario, value};

pub fn build() -> Result<Product> {
    let sleeping = (IdleMw, 0.01);
    let cases = [
        ("the defaults", vec![]),
        ("`idle_mw=0.01`", vec![sleeping]),
        ("and `forwarded_share=0.1`", vec![sleeping, (ForwardedShare, 0.1)]),
        (
            "and `max_power_mw=0.01`, `snr_db=10`",
            vec![sleeping, (ForwardedShare, 0.1), (MaxPowerMw, 0.01), (SnrDb, 10.0)],
        ),
    ];
    let mut goal = Goal::default();
    goal.objective = Objective::EnergyPerBit;
    let mut rows = Vec::new();
    for (_, changes) in &cases {
        let ranking = optimize(&scenario(changes)?, Model::Refined, &goal)?;
        let winner = ranking.winner().context("no winner")?;
        let (cost, coverage) = (
            value(&winner.results, goal.cost_label())?,
            value(&winner.results, goal.label(Quantity::SirCoverage))?,
        );
        let saving = ranking.saving(winner).context("no saving")?;
        rows.push(
            [winner.scenario.stage_count() as f64, 1e6 * cost, coverage, 100.0 * saving]
                .map(|value| significant(value, 3)),
        );
    }
    let mut columns = vec![texts("Radio", cases.iter().map(|case| case.0))];
    let names = ["Best K", "µJ per bit", "SIR coverage", "Saving (%)"].into_iter().enumerate();
    columns.extend(names.map(|(index, name)| numbers(name, rows.iter().map(|row| row[index]))));
    Ok(Product::default().with_table("real-radios", columns))
}
