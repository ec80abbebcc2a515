//! Against the tables of an independent implementation in Python.

use std::fs;

use crate::{Desk, Record, number, records};

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/reference");
const THRESHOLDS: &str = "--sir-db -20,-10,-5,0,5,10 --rate-bps 30,100,300,1000,3000,10000";

/// Checks every row of a table against the row that `command` gives.
fn compare(table: &str, command: &str, allowed: impl Fn(&Record, &Record) -> f64) {
    let (desk, expected) =
        (Desk::new(), records(&fs::read_to_string(format!("{FOLDER}/{table}")).unwrap()));
    let label = |row: &Record| {
        (
            ["quantity", "mode", "stage"].map(|column| row[column].clone()),
            row["threshold"].parse::<f64>().ok(),
        )
    };
    assert!(expected.len() > 400);
    for rows in expected.chunk_by(|a, b| a["scenario"] == b["scenario"]) {
        desk.write(
            "scenario.toml",
            fs::read(format!("{FOLDER}/scenarios/{}.toml", rows[0]["scenario"])).unwrap(),
        );
        let found = desk.rows(&format!("{command} scenario.toml {THRESHOLDS}"));
        for theirs in rows {
            let ours = found
                .iter()
                .find(|ours| label(ours) == label(theirs))
                .unwrap_or_else(|| panic!("no row for {theirs:?}"));
            assert!(
                (number(ours, "value") - number(theirs, "value")).abs() <= allowed(ours, theirs),
                "{ours:?} against {theirs:?}"
            );
        }
    }
}

#[test]
fn the_paper_model_matches_the_reference() {
    compare("paper.csv", "analyze --model paper", |_, theirs| {
        1e-6 * number(theirs, "value").abs() + 1e-9
    });
}

#[test]
fn the_simulation_matches_the_reference() {
    compare("simulation.csv", "simulate", |ours, theirs| {
        4.0 * number(ours, "std_error").hypot(number(theirs, "std_error"))
    });
}

#[test]
fn the_refined_model_meets_its_target_on_the_reference() {
    compare("simulation.csv", "analyze", |ours, theirs| match &*ours["quantity"] {
        "sir_coverage" | "rate_coverage" => 0.02,
        "energy_density" => 0.02 * number(theirs, "value"),
        _ => 4.0 * number(theirs, "std_error"),
    });
}
