//! Simulating in physical units.

use crate::{Desk, number, records};

const RADIO: &str =
    "loss_at_1km_db = 128\npath_loss_exponent = 3.76\nmax_power_dbm = 14\nstages = 1
threshold_db = 0\nbattery_wh = 5\nbit_rate_bps = 5000\nreporting = \"spread\"\nattempts = 2\n";

#[test]
fn a_basement_and_mains_power_reach_the_per_device_file() {
    let desk = Desk::new();
    desk.write("radio.toml", RADIO);
    desk.write(
        "d.csv",
        "id;x_m;y_m;Extra loss (dB);Mains\na;500;0;;no\nb;0;500;12,5;\nc;-500;0;0;Yes\n",
    );
    desk.write("s.csv", "x_m,y_m\n0,0\n");
    let line = "simulate radio.toml --devices d.csv --base-stations s.csv --trials 2";
    assert!(desk.run(&format!("{line} --per-device out.csv")).contains("of the reports arrive"));
    let rows = records(&desk.read("out.csv"));
    for (row, extra_db) in rows.iter().zip([0.0, 12.5, 0.0]) {
        let snr_db = 14.0 - (128.0 + 37.6 * 0.5_f64.log10() + extra_db) + 119.0;
        let miss = 1.0 - (-10f64.powf(-snr_db / 10.0)).exp();
        assert!((number(row, "delivery") - (1.0 - miss * miss)).abs() < 1e-4, "{row:?}");
    }
    assert!(number(&rows[0], "battery_years") > number(&rows[1], "battery_years"));
    assert_eq!((&*rows[2]["battery_years"], &*rows[2]["rate_coverage"]), ("", ""));

    // A shard knows the columns too.
    desk.run(&format!("{line} --shard 0/2 --out a.json"));
    desk.write("d.csv", desk.read("d.csv").replace("12,5", "13"));
    desk.refuses(&format!("{line} --shard 0/2 --out a.json"), &["positions"]);
    desk.write("d.csv", desk.read("d.csv").replace("Yes", "solar"));
    desk.refuses(line, &["line 4", "Mains", "solar"]);
    assert!(desk.exits(0, "simulate --devices d.csv --trials 2").1.contains("Not used"));
}

#[test]
fn keys_that_do_not_go_together_are_refused_by_name() {
    let desk = Desk::new();
    desk.write("both.toml", "max_power_mw = 1\nmax_power_dbm = 0\n");
    for (options, key) in [
        ("--set loss_at_1km_db=120", "snr_db"),
        ("--set loss_at_1km_db=120 --set snr_db=9 --set power_at_1km_mw=5", "power_at_1km_mw"),
        ("--set noise_figure_db=3", "noise_figure_db"),
        ("--set reporting=1", "\"together\" or \"spread\""),
        ("both.toml", "max_power_dbm"),
    ] {
        desk.refuses(&format!("simulate {options}"), &[key]);
    }
    desk.refuses("analyze --model paper --set reporting=spread", &["reporting = spread"]);
}

#[test]
fn threads_change_no_digit_of_any_device() {
    let desk = Desk::new();
    desk.write("radio.toml", RADIO);
    desk.write("grid.csv", desk.run("street-grid"));
    let run = |threads| {
        let options = "--set shadowing_db=8 --set stages=2 --trials 5 --per-device out.csv";
        (
            desk.run(&format!(
                "simulate radio.toml --devices grid.csv {options} --threads {threads}"
            )),
            desk.read("out.csv"),
        )
    };
    assert_eq!(run(1), run(3));
}
