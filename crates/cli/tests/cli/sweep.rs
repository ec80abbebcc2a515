//! `m2m sweep`.

use crate::{Desk, number};

#[test]
fn each_point_equals_its_own_run() {
    let desk = Desk::new();
    for (sweep, single) in [
        ("--model paper", "analyze --model paper"),
        ("", "analyze"),
        ("--simulate --trials 3", "simulate --trials 3"),
    ] {
        let mut rows =
            desk.rows(&format!("sweep --vary stages=1:2 --vary oscillator_mw=1,9 {sweep}"));
        rows.retain_mut(|row| {
            [row.remove("stages").unwrap(), row.remove("oscillator_mw").unwrap()] == ["2", "9"]
        });
        assert_eq!(rows, desk.rows(&format!("{single} --set stages=2 --set oscillator_mw=9")));
    }
}

#[test]
fn ranges_give_round_values_and_a_plot() {
    let desk = Desk::new();
    for (range, expected) in
        [("0.1:0.4:4", [0.1, 0.2, 0.3, 0.4]), ("1e-4:0.1:4:log", [1e-4, 1e-3, 0.01, 0.1])]
    {
        let rows = desk.rows(&format!(
            "sweep --vary aggregator_fraction={range} --quantity airtime --sir-db 0 --plot a.svg"
        ));
        assert_eq!(
            Vec::from_iter(rows.iter().map(|row| number(row, "aggregator_fraction"))),
            expected
        );
        assert!(desk.read("a.svg").contains("airtime (s)"));
    }
}

#[test]
fn an_invalid_point_stops_the_sweep_before_it_starts() {
    let desk = Desk::new();
    for (options, words) in [
        ("--vary path_loss_exponent=4,2", &["path_loss_exponent = 2"][..]),
        ("--vary stages=1:2:3", &["stages = 1.5"]),
        ("--vary stage=1,2", &["`stages`"]),
        ("--vary stages=1 --vary stages=2", &["twice"]),
        ("--vary oscillator_mw=0:1:5:log", &["above 0"]),
        ("--vary oscillator_mw=1:2:1e15", &["limit"]),
        ("--vary oscillator_mw=1:2:1000 --vary receive_mw=1:2:1000", &["limit"]),
        ("--vary snr_db=inf,3 --model paper", &["snr_db = 3"]),
        ("--vary stages=1,20 --simulate --trials 100000", &["stages=20", "limit"]),
        ("--vary stages=1,2 --trials 5", &["--simulate"]),
    ] {
        desk.refuses(&format!("sweep {options}"), words);
    }
}
