//! Simulating a user's own positions.

use serde_json::Value;

use crate::{Desk, number, records};

#[test]
fn the_format_and_order_of_a_file_change_no_digit() {
    let (desk, points) = (
        Desk::new(),
        (0..300)
            .map(|i| [179.99 + f64::from(i * 37 % 101) * 2e-4, -16.8 + f64::from(i % 17) * 1e-3]),
    );
    let points: Vec<_> =
        points.map(|[lon, lat]| [if lon > 180.0 { lon - 360.0 } else { lon }, lat]).collect();
    let rows: String = points
        .iter()
        .rev()
        .map(|[lon, lat]| format!("{lat};{lon}\r\n").replace('.', ","))
        .collect();
    desk.write("a.csv", format!("Meters\r\nLatitude;Longitude\r\n{rows}"));
    desk.write(
        "a.json",
        serde_json::json!({ "type": "MultiPoint", "coordinates": points }).to_string(),
    );
    let run = |file| desk.exits(0, &format!("simulate --devices {file} --trials 5 --format json"));
    let (from_csv, summary) = run("a.csv");
    assert_eq!(from_csv, run("a.json").0);
    assert!(
        summary.contains("300 read from `Longitude` and `Latitude`")
            && summary.contains("per km² over 3."),
        "{summary}"
    );
    assert!(from_csv.contains("poisson_prediction"));
}

#[test]
fn each_device_keeps_its_id_as_text_and_an_unreachable_one_is_named() {
    let desk = Desk::new();
    desk.write(
        "d.csv",
        "id,lon,lat\n=1+1,8.5,47.3\n\"<b>,\"\"x\",8.501,47.3\n007,8.5,47.301\nfar,8.7,47.4\n",
    );
    desk.write("s.csv", "lon,lat\n8.5,47.3\n8.5,47.3\n");
    let line = "simulate --devices d.csv --base-stations s.csv --set stages=1 --set max_power_mw=10 --set snr_db=20";
    let notices = desk.exits(0, &format!("{line} --per-device out.csv --map map.svg")).1;
    for words in
        ["1 device(s) are unreachable", "\"far\"", "1 distinct site", "single base station"]
    {
        assert!(notices.contains(words), "{notices}");
    }
    let rows = records(&desk.read("out.csv"));
    assert_eq!(
        Vec::from_iter(rows.iter().map(|row| &*row["id"])),
        ["'=1+1", "<b>,\"x", "007", "far"]
    );
    assert!(
        (number(&rows[0], "sir_coverage") - (-0.001_f64).exp()).abs() < 1e-5
            && rows[3]["reachable"] == "false"
    );
    assert!(desk.read("map.svg").matches("<circle").count() >= 4);

    desk.run(&format!("{line} --per-device out.geojson"));
    let features = &serde_json::from_str::<Value>(&desk.read("out.geojson")).unwrap()["features"];
    assert_eq!(
        (&features[0]["properties"]["id"], &features[3]["geometry"]["coordinates"]),
        (&"=1+1".into(), &[8.7, 47.4].into())
    );
}

#[test]
fn tiny_networks_are_reported_and_never_fatal() {
    let desk = Desk::new();
    desk.write("one.csv", "x_m,y_m\n5,5\n");
    desk.write("line.csv", "x_m,y_m\n0,0\n100,100\n100,100\n");
    for files in [
        "--devices one.csv",
        "--devices one.csv --base-stations one.csv",
        "--devices line.csv --base-stations one.csv",
        "--base-stations line.csv",
    ] {
        let (out, notices) = desk.exits(0, &format!("simulate {files} --map map.svg --format csv"));
        assert!(records(&out).iter().all(|row| number(row, "value").is_finite()), "{files}");
        assert!(
            notices.contains("no area")
                && (notices.contains("tier was empty") || !files.contains("devices")),
            "{notices}"
        );
        assert!(!desk.rows(&format!("optimize {files} --max-stages 3 --trials 10")).is_empty());
    }
}

#[test]
fn an_ambiguous_file_names_the_option_that_settles_it() {
    let desk = Desk::new();
    desk.write("good.csv", "lon,lat\n8.5,47.3\n8.51,47.31\n");
    for (content, words, remedy) in [
        (
            "8.5,47.3\n",
            &["line 1", "no header", "--device-columns"][..],
            "--device-columns 1,2 --unit deg",
        ),
        ("x,y\n8.5,47.3\n", &["line 1", "no unit", "--unit"], "--unit deg"),
        (
            "lat,lon\n8.5,47.3\n",
            &["line 2", "apart", "swapped", "--device-columns"],
            "--device-columns lat,lon",
        ),
        (
            "lon,lat\n8.5,47.3\n,47\n",
            &["line 3", "no position", "--skip-bad-rows"],
            "--skip-bad-rows",
        ),
        (
            "lon,lat\n8.5,47.3\n23,47\n",
            &["line 3", "flat map", "--max-extent-km"],
            "--max-extent-km 1200",
        ),
    ] {
        desk.write("d.csv", content);
        let line = "simulate --devices d.csv --base-stations good.csv --trials 2";
        desk.refuses(line, words);
        desk.run(&format!("{line} {remedy}"));
    }
}
