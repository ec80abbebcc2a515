//! A ranking as the columns of a CSV or JSON file.

use m2m_design::{Design, Ranking, Stop};
use m2m_results::Quantity::{self, *};
use serde_json::Value;

use super::print::Source;
use super::verdict::{fraction, wins};
use crate::table::optional;

const REPORTED: [Quantity; 5] =
    [EnergyDensity, EnergyPerDeliveredBit, SirCoverage, RateCoverage, Delay];
const PHYSICAL: [Quantity; 5] =
    [Delivery, BatteryYears, LeafBatteryYears, AggregatorBatteryYears, ShortestBatteryYears];

/// Whether any of the values that are reported for a design is unchecked.
pub fn is_unchecked(ranking: &Ranking, design: &Design) -> bool {
    let row = |&quantity| design.results.row(ranking.goal.label(quantity));
    REPORTED.iter().chain(&PHYSICAL).filter_map(row).any(|row| row.is_unchecked)
}

/// A design's cells, with the names of their columns.
pub fn cells(
    ranking: &Ranking,
    index: usize,
    source: Source,
    is_physical: bool,
) -> Vec<(String, Value)> {
    let (design, poisson) =
        (&ranking.designs[index], source.prediction().map(|prediction| &prediction.designs[index]));
    let row = |design: &Design, quantity| design.results.row(ranking.goal.label(quantity)).copied();
    let value = |quantity: Quantity| {
        (quantity.to_string(), optional(row(design, quantity).map(|row| row.value)))
    };
    let error = |quantity: Quantity| {
        (
            format!("{quantity}_std_error"),
            optional(row(design, quantity).and_then(|row| row.std_error)),
        )
    };
    let predicted = |quantity: Quantity| {
        (
            format!("poisson_{quantity}"),
            optional(poisson.and_then(|poisson| Some(row(poisson, quantity)?.value))),
        )
    };
    let is_judged = |design: &&Design| design.stop != Stop::Refused;
    let chosen = |design: Option<&Design>| optional(design.filter(is_judged).and_then(fraction));
    let is_simulated = matches!(source, Source::Simulation(_));

    let mut cells = vec![
        ("stages".into(), (index + 1).into()),
        ("aggregator_fraction".into(), chosen(Some(design))),
    ];
    cells.extend(REPORTED.map(value));
    cells.extend([
        ("saving".into(), optional(ranking.saving(design))),
        ("optimum".into(), design.stop.name().into()),
        ("interior_fraction".into(), optional(design.interior_fraction)),
        ("feasible".into(), (is_judged(&design) && design.unmet.is_empty()).into()),
        ("winner".into(), wins(ranking, design).into()),
    ]);
    if is_simulated {
        cells.push(("tied".into(), design.tied.into()));
        cells.extend(REPORTED.map(error));
        cells.push(("poisson_aggregator_fraction".into(), chosen(poisson)));
        cells.extend(REPORTED.map(predicted));
    }
    if is_physical {
        cells.extend(PHYSICAL.map(value));
    }
    if is_physical && is_simulated {
        cells.extend(PHYSICAL.map(error));
        cells.extend(PHYSICAL.map(predicted));
    }
    let (name, analysis) = source
        .prediction()
        .map_or(("unchecked", ranking), |prediction| ("poisson_unchecked", prediction));
    if analysis.designs.iter().any(|design| is_unchecked(analysis, design)) {
        cells.push((name.into(), is_unchecked(analysis, &analysis.designs[index]).into()));
    }
    cells
}
