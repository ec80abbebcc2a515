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
        ("x,y\n8.5,47.3\n", &["line 1", "no unit", "--device-unit"], "--device-unit deg"),
        ("x,y\n8.5,47.3\n", &["no unit"], "--unit deg"),
        (
            "lat,lon\n8.5,47.3\n",
            &["line 2", "apart", "swapped", "--swap-device-axes"],
            "--swap-device-axes",
        ),
        ("lat,lon\n8.5,47.3\n", &["apart"], "--device-columns lat,lon"),
        ("x_m,y_m\n462200,5238600\n", &["no reference system", "--crs"], "--crs EPSG:32632"),
        ("wkt\nPOINT (462200 5238600)\n", &["line 2", "--device-crs"], "--device-crs EPSG:32632"),
        ("wkt\nPOINT (462200 5238600)\n", &["not a longitude"], "--crs EPSG:32632"),
        ("a,b\nPOINT (8.5 47.3),POINT (9 47)\n", &["`a` or `b`"], "--device-columns a"),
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

/// The folder's `expected.csv` gives the options and the right outcome for each file.
#[test]
fn the_sample_files_give_their_known_networks() {
    let (desk, folder) = (Desk::new(), concat!(env!("CARGO_MANIFEST_DIR"), "/tests/files"));
    let cases = records(&std::fs::read_to_string(format!("{folder}/expected.csv")).unwrap());
    assert!(cases.len() >= 40);
    for case in cases {
        let line = format!(
            "simulate --devices {} {} --trials 2 --format json",
            case["file"], case["options"]
        );
        let output = desk.command(&line).current_dir(folder).output().unwrap();
        let (code, said) = (output.status.code(), String::from_utf8_lossy(&output.stderr));
        match case["outcome"].split_once(' ') {
            Some(("say", words)) => assert!(said.contains(words), "{line}: {said}"),
            None if case["outcome"] == "refuse" => assert_eq!(code, Some(2), "{line}: {said}"),
            Some(_) if code == Some(2) => assert!(said.contains("--device-"), "{line}: {said}"),
            _ => {
                assert_eq!(code, Some(0), "{line}: {said}");
                let read = &serde_json::from_slice::<Value>(&output.stdout).unwrap()["positions"];
                assert_eq!(read["devices"].as_f64(), Some(number(&case, "devices")), "{line}");
                let ratio = read["area_km2"].as_f64().unwrap() / number(&case, "area_km2");
                assert!((ratio - 1.0).abs() < 0.01, "{line}: {ratio}");
            }
        }
    }
}

#[test]
fn a_shared_unit_goes_only_to_the_file_that_needs_it() {
    let desk = Desk::new();
    desk.write("room.csv", "wkt\nPOINT (1 1)\nPOINT (9 1)\nPOINT (1 7)\n");
    desk.write("plain.csv", "x,y\n2,2\n3,3\n");
    desk.write("km.csv", "x_km,y_km\n0.002,0.002\n");
    let run = |options: &str| desk.exits(0, &format!("simulate --trials 2 {options}")).1;
    for options in [
        "--unit m",
        "--base-stations room.csv --unit m",
        "--base-stations plain.csv --unit m --device-unit m",
        "--base-stations km.csv --device-unit m",
    ] {
        let said = run(&format!("--devices room.csv {options}"));
        assert!(said.contains("over 2.400e-5 km²"), "{options}: {said}");
    }
    for stations in ["plain.csv", "km.csv"] {
        let line = format!("simulate --devices room.csv --base-stations {stations} --unit m");
        desk.refuses(&line, &["device file is in degrees", "--device-unit"]);
    }
    assert!(run("--devices km.csv --unit m").contains("states kilometres"));
    assert!(run("--devices room.csv --max-extent-km 2000").contains("may be metres"));
}

#[test]
fn per_device_files_keep_the_reference_system_and_read_back() {
    let desk = Desk::new();
    desk.write("d.csv", include_str!("../files/web-mercator-xy.csv"));
    let run =
        |options: &str| desk.run(&format!("simulate --trials 2 --format json --devices {options}"));
    for name in ["out.csv", "out.geojson"] {
        assert_eq!(run(&format!("d.csv --crs EPSG:3857 --per-device {name}")), run(name));
        assert!(desk.read(name).contains("1135659.07"));
    }
}

#[test]
fn a_small_site_prints_the_density_that_is_simulated() {
    let desk = Desk::new();
    desk.write("d.csv", "x_m,y_m\n0,0\n40,0\n40,50\n0,50\n");
    let said = desk.exits(0, "simulate --devices d.csv --trials 2").1;
    assert!(said.contains("each trial; 500.5 per km²"), "{said}");
}
