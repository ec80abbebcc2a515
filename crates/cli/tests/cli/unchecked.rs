//! Rows outside the refined model's judged range.

use crate::{Desk, number, records};

const LIGHT: &str = "--set aggregator_fraction=0.02";

#[test]
fn judged_rows_have_no_mark_and_no_notice() {
    let desk = Desk::new();
    for line in [
        "analyze",
        "analyze --set devices_per_km2=1e6 --mode sequential",
        "analyze --set stages=10 --set aggregator_fraction=0.5 --mode sequential",
        &format!("analyze {LIGHT} --mode sequential"),
        &format!("analyze {LIGHT} --model paper"),
        &format!("sweep {LIGHT} --vary idle_mw=1,2 --quantity energy_density"),
    ] {
        let (printed, notices) = desk.exits(0, &format!("{line} --format csv"));
        assert!(!printed.contains("unchecked") && !notices.contains("Unchecked"), "{line}");
    }
}

#[test]
fn every_row_that_misses_the_target_at_a_light_load_is_marked() {
    let desk = Desk::new();
    let (printed, notices) = desk.exits(0, &format!("analyze {LIGHT} --format csv"));
    assert!(notices.contains("the last stage's mean load is 0.4"), "{notices}");
    let mut misses = 0;
    for (ours, simulated) in records(&printed).iter().zip(desk.rows(&format!("simulate {LIGHT}"))) {
        assert_eq!(ours["quantity"], simulated["quantity"]);
        let gap = (number(ours, "value") - number(&simulated, "value")).abs();
        if ours["quantity"].ends_with("coverage") && gap > 0.02 {
            assert_eq!(ours["unchecked"], "true", "{ours:?}");
            misses += 1;
        }
        if ["", "sequential"].contains(&&*ours["mode"]) {
            assert_eq!(ours["unchecked"], "false", "{ours:?}");
        }
    }
    assert!(misses > 0);
    assert!(desk.run(&format!("analyze {LIGHT}")).contains("? 0."));
}

#[test]
fn a_sweep_says_why_once_and_keeps_its_marks_through_shards() {
    let (desk, sweep) =
        (Desk::new(), "sweep --vary path_loss_exponent=4,5.5,6 --quantity sir_coverage");
    let (whole, notices) = desk.exits(0, &format!("{sweep} --format csv"));
    assert_eq!(notices.matches("Unchecked").count(), 1, "{notices}");
    assert!(notices.contains("path_loss_exponent=5.5, the first of 2"), "{notices}");
    for row in records(&whole) {
        assert_eq!(row["unchecked"] == "true", row["path_loss_exponent"] != "4");
    }
    desk.run(&format!("{sweep} --shard 0/2 --out 0.json"));
    desk.run(&format!("{sweep} --shard 1/2 --out 1.json"));
    assert_eq!(desk.run("merge 0.json 1.json --format csv"), whole);
}

#[test]
fn optimize_marks_the_designs_with_too_light_a_last_stage() {
    let desk = Desk::new();
    let (printed, notices) =
        desk.exits(0, "optimize --mode full-duplex --max-stages 5 --format csv");
    assert!(notices.contains("Unchecked"), "{notices}");
    let rows = records(&printed);
    for row in &rows[1..] {
        let last_load =
            1000.0 * number(row, "aggregator_fraction").powf(number(row, "stages") - 1.0);
        assert_eq!(row["unchecked"] == "true", last_load < 2.0, "{row:?}");
    }
    assert_eq!(rows[0]["unchecked"], "false");
}

#[test]
fn a_prediction_beside_real_positions_is_marked_too() {
    let desk = Desk::new();
    desk.write("meters.csv", desk.run("street-grid"));
    let line = "simulate --devices meters.csv --trials 2 --set path_loss_exponent=2.2 --format csv";
    let (printed, notices) = desk.exits(0, line);
    assert!(notices.contains("path_loss_exponent is 2.2"), "{notices}");
    let marks = |quantity: &str| {
        let row = records(&printed).into_iter().find(|row| row["quantity"] == quantity).unwrap();
        row["poisson_unchecked"].clone()
    };
    assert_eq!([marks("sir_coverage"), marks("mean_load")], ["true", "false"]);
}
