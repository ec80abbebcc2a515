//! Formats, determinism, and the commands that write files.

use serde_json::Value;

use crate::{Desk, number};

#[test]
fn the_three_formats_hold_the_same_results() {
    let desk = Desk::new();
    assert!(
        desk.run("analyze --format csv")
            .starts_with("quantity,mode,stage,threshold,value,std_error,unit\n")
    );
    let (rows, json): (_, Value) =
        (desk.rows("analyze"), serde_json::from_str(&desk.run("analyze --format json")).unwrap());
    assert_eq!(
        (&json["format_version"], &json["model"], &json["scenario"]["max_power_mw"]),
        (&1.into(), &"refined".into(), &"inf".into())
    );
    let values = json["rows"].as_array().unwrap().iter().map(|row| row["value"].as_f64().unwrap());
    assert!(values.eq(rows.iter().map(|row| number(row, "value"))));
    for line in [
        "analyze",
        "simulate --trials 3",
        "optimize",
        "optimize --model paper --set oscillator_mw=50",
    ] {
        let table = desk.run(line);
        assert!(
            table.contains("mW/km2") && table.lines().all(|line| line.chars().count() <= 80),
            "{table}"
        );
    }
}

#[test]
fn a_scenario_file_reads_the_same_however_it_was_saved() {
    let desk = Desk::new();
    let text = desk.run("scenario").replace("stages = 3", "stages = 2");
    let expected = desk.run("analyze --set stages=2 --format json");
    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    for bytes in [
        text.into_bytes(),
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        windows.into_bytes(),
    ] {
        desk.write("mine.toml", bytes);
        assert_eq!(desk.run("analyze mine.toml --format json"), expected);
    }
}

#[test]
fn the_seed_alone_fixes_a_simulation() {
    let desk = Desk::new();
    for effort in ["--trials 9", "--precision 0.002"] {
        let line = |rest| {
            format!(
                "simulate --set devices_per_km2=50 --set aggregator_fraction=0.2 {effort} {rest}"
            )
        };
        let rows = desk.rows(&line("--threads 1"));
        assert_eq!(rows, desk.rows(&line("--threads 5")));
        assert_ne!(rows, desk.rows(&line("--seed 2")));
        let mut coverages = rows.iter().filter(|row| row["quantity"].ends_with("coverage"));
        assert_eq!(
            coverages.all(|row| number(row, "std_error") < 0.002),
            effort.contains("precision")
        );
    }
}

#[test]
fn optimize_marks_one_winner_and_says_why() {
    let desk = Desk::new();
    let rows = desk.rows("optimize");
    let winners: Vec<_> = rows.iter().filter(|row| row["winner"] == "true").collect();
    assert!(
        rows.len() == 10
            && winners.len() == 1
            && rows
                .iter()
                .all(|row| number(row, "energy_density") >= number(winners[0], "energy_density"))
    );
    for (options, words) in [
        ("--set idle_mw=0", "Direct transmission wins"),
        ("--model paper", "lies at an edge"),
        ("--min-sir-coverage 0.99", "misses --min-sir-coverage = 0.99"),
        ("--min-rate-coverage 0.929", "A constraint, not the cost"),
    ] {
        assert!(
            desk.exits(0, &format!("optimize {options} --format csv")).1.contains(words),
            "{options}"
        );
    }
}

#[test]
fn checking_figures_finds_stale_files_and_writes_nothing() {
    let desk = Desk::new();
    assert!(desk.exits(1, "figures hop-bounds --check").1.contains("missing"));
    assert_eq!(desk.path().read_dir().unwrap().count(), 0);
    desk.run("figures hop-bounds");
    desk.run("figures hop-bounds --check");
    let (fresh, stale) = (
        desk.read("figures/hop-bounds.csv"),
        desk.read("figures/hop-bounds.csv").replacen(",2.0,", ",3.0,", 1),
    );
    desk.write("figures/hop-bounds.csv", &stale);
    assert!(desk.exits(1, "figures hop-bounds --check").1.contains("series = K_U, T = 0.01"));
    assert_eq!(desk.read("figures/hop-bounds.csv"), stale);
    desk.run("figures hop-bounds");
    assert_eq!(desk.read("figures/hop-bounds.csv"), fresh);
}
