//! The error of both models on scenarios that played no part in measuring the constants.

use anyhow::{Context, Result};
use m2m_calibration::{Case, Survey};
use m2m_design::Model;
use m2m_numerics::significant;
use m2m_plot::{Axis, Colour, Panel, Series, Style};
use m2m_results::Quantity::{self, *};
use m2m_results::{Label, Results, Row};
use m2m_system_model::Mode;
use rayon::prelude::*;

use crate::product::{Product, numbers, texts};
use crate::study::describe;

const JUDGED: [Quantity; 6] = [
    SirCoverage,
    RateCoverage,
    EnergyDensity,
    EnergyDensityWithOutage,
    EnergyPerDeliveredBit,
    Duration,
];
/// A row that the simulation knows less well than this, relatively, says little about a model.
const NOISIEST: f64 = 0.01;
const TARGET: f64 = 0.02;

/// A model less the simulation, in one row: absolute for a probability, and otherwise relative.
struct Gap<'a> {
    case: &'a Case,
    model: Model,
    label: Label,
    size: f64,
    noise: f64,
}

fn gaps(case: &Case) -> Result<Vec<Gap<'_>>> {
    let (simulated, mut gaps) = (case.simulate()?, Vec::new());
    for &model in Model::ALL {
        let predicted: Results = model.analyze(&case.scenario, &case.thresholds, Mode::ALL)?;
        let gap = |row: &Row| {
            let scale = if row.label.quantity.unit().is_empty() { 1.0 } else { row.value };
            let (size, noise) =
                ((predicted.value(row.label)? - row.value).abs() / scale, row.std_error? / scale);
            (noise <= NOISIEST).then_some(Gap { case, model, label: row.label, size, noise })
        };
        gaps.extend(simulated.rows.iter().filter_map(gap));
    }
    Ok(gaps)
}

fn worst<'a>(gaps: impl Iterator<Item = &'a Gap<'a>>) -> Option<&'a Gap<'a>> {
    gaps.max_by(|a, b| a.size.total_cmp(&b.size))
}

fn lightest_load(case: &Case) -> f64 {
    case.scenario.stages().map(|stage| stage.mean_load()).fold(f64::INFINITY, f64::min)
}

pub fn build() -> Result<Product> {
    let cases = Survey::HeldOut.cases();
    let gaps: Vec<Gap> =
        cases.par_iter().map(gaps).collect::<Result<Vec<_>>>()?.into_iter().flatten().collect();
    let of = |model, quantities: &'static [Quantity]| {
        gaps.iter()
            .filter(move |gap| gap.model == model && quantities.contains(&gap.label.quantity))
    };
    let (coverages, energies) = (&JUDGED[..2], &JUDGED[2..4]);

    let mut panel = Panel::new(
        Axis::log("Lightest mean load of the scenario"),
        Axis::log("Largest error of any coverage row"),
    );
    let mut columns = vec![texts(
        "Quantity",
        JUDGED.map(|quantity| quantity.name().replace('_', " ").replace("sir", "SIR")),
    )];
    let mut facts = vec![("scenarios".to_owned(), cases.len() as f64)];
    for (colour, &model) in Model::ALL.iter().enumerate().rev() {
        let in_case = |case: &Case| {
            Some((
                lightest_load(case),
                significant(
                    worst(of(model, coverages).filter(|gap| std::ptr::eq(gap.case, case)))?.size,
                    4,
                ),
            ))
        };
        panel = panel.with([Series::new(
            model.name(),
            Style::Markers,
            1 - colour,
            cases.iter().filter_map(in_case),
        )]);
        let sizes = |index: usize| {
            Vec::from_iter(of(model, &JUDGED[index..=index]).map(|gap| 100.0 * gap.size))
        };
        let column = |name, statistic: fn(&[f64]) -> f64| {
            numbers(
                &format!("{model}, {name}"),
                (0..JUDGED.len())
                    .map(sizes)
                    .map(|sizes| (!sizes.is_empty()).then(|| significant(statistic(&sizes), 2))),
            )
        };
        columns.push(column("mean", |sizes| sizes.iter().sum::<f64>() / sizes.len() as f64));
        columns.push(column("worst", |sizes| sizes.iter().copied().fold(0.0, f64::max)));
        for (kind, quantities) in [("coverage", coverages), ("energy", energies)] {
            let (count, largest) = (
                of(model, quantities).count() as f64,
                worst(of(model, quantities)).context("no rows")?,
            );
            let missed = of(model, quantities).filter(|gap| gap.size > TARGET).count() as f64;
            let named = [
                ("worst", largest.size),
                ("noise", largest.noise),
                ("rows", count),
                ("missed", missed),
            ];
            facts
                .extend(named.map(|(name, value)| {
                    (format!("{model}_{kind}_{name}"), significant(value, 4))
                }));
        }
    }
    let largest: Vec<&Gap> = (0..JUDGED.len())
        .filter_map(|index| worst(of(Model::Refined, &JUDGED[index..=index])))
        .collect();
    let panel = panel.with([Series::new(
        "target",
        Style::Dashed,
        Colour::Ink,
        [(1.9, TARGET), (1000.0, TARGET)],
    )]);
    let parameters = format!(
        "{} held-out scenarios, each with its place in the Halton sequence as its seed.",
        cases.len()
    );
    Ok(Product::figure("The error of both models", parameters, [panel])
        .with_numbers(facts)
        .with_table("accuracy-summary", columns)
        .with_table(
            "accuracy-worst",
            vec![
                texts("Row", largest.iter().map(|gap| gap.label.to_string().replace('_', " "))),
                texts(
                    "Where",
                    largest.iter().map(|gap| {
                        describe(&gap.case.scenario).replace("Default scenario with ", "")
                    }),
                ),
                numbers("Error", largest.iter().map(|gap| significant(100.0 * gap.size, 2))),
                numbers("Noise", largest.iter().map(|gap| significant(100.0 * gap.noise, 1))),
            ],
        ))
}
