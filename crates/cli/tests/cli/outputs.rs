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

#[test]
fn a_picture_is_what_its_name_says() {
    let desk = Desk::new();
    desk.write("site.csv", "x_m,y_m\n0,0\n900,0\n0,900\n");
    let opens_with = |name: &str, magic: &[u8]| {
        assert!(std::fs::read(desk.path().join(name)).unwrap().starts_with(magic), "{name}");
    };
    let kinds: [(_, &[u8]); 3] = [("svg", b"<svg"), ("png", b"\x89PNG"), ("pdf", b"%PDF")];
    for line in ["sweep --vary stages=1,2 --plot", "simulate --devices site.csv --trials 2 --map"] {
        for (ending, magic) in kinds.into_iter().chain([("PDF", &b"%PDF"[..]), ("1", b"<svg")]) {
            desk.run(&format!("{line} a.{ending}"));
            opens_with(&format!("a.{ending}"), magic);
        }
        for name in ["a.jpg", "a.EPS", "a.svgz", "a.csv"] {
            desk.refuses(&format!("{line} {name}"), &[name, ".svg, .png or .pdf"]);
        }
    }
    desk.run("figures hop-bounds --format png --format pdf,svg");
    for (ending, magic) in kinds {
        opens_with(&format!("figures/hop-bounds.{ending}"), magic);
    }
}

#[test]
fn a_table_is_what_its_name_says_unless_a_format_is_given() {
    let desk = Desk::new();
    for line in ["analyze", "optimize --max-stages 2"] {
        for (name, option, format) in [
            ("a.csv", "", "csv"),
            ("a.JSON", "", "json"),
            ("a.txt", "", "table"),
            ("a", "", "table"),
            ("a.csv", "--format table", "table"),
            ("a.xlsx", "--format csv", "csv"),
        ] {
            desk.run(&format!("{line} --out {name} {option}"));
            assert_eq!(desk.read(name), desk.run(&format!("{line} --format {format}")), "{name}");
        }
    }
    for name in ["b.xlsx", "b.png", "b.csv.gz", "b.tsv"] {
        desk.refuses(&format!("analyze --out {name}"), &[name, ".csv, .json or .txt"]);
    }
    for name in ["b.xlsx", "b.gpkg", "b.shp", "b.kml", "b.png"] {
        desk.refuses(
            &format!("simulate --devices unread --per-device {name}"),
            &[name, ".geojson"],
        );
    }
    desk.refuses("simulate --shard 0/2 --out b.csv", &["b.csv", "a shard", ".json"]);
}

#[test]
fn a_small_site_is_predicted_at_the_density_that_was_simulated() {
    let desk = Desk::new();
    desk.write("site.csv", "x_m,y_m\n3,2\n23,1\n37,13\n33,30\n5,28\n");
    let json = |line: &str| -> Value {
        serde_json::from_str(&desk.run(&format!("{line} --format json"))).unwrap()
    };
    let energy = |result: &Value, column: &str| {
        let mut rows = result["rows"].as_array().unwrap().iter();
        rows.find(|row| row["quantity"] == "energy_density").unwrap()[column].as_f64().unwrap()
    };
    for (side, drawn) in
        [("--devices", "base_stations_per_km2"), ("--base-stations", "devices_per_km2")]
    {
        let options = format!("{side} site.csv --trials 3 --set {drawn}=2 --set stages=1");
        let simulated = json(&format!("simulate {options}"));
        let (scenario, area) = (&simulated["scenario"], &simulated["positions"]["area_km2"]);
        let (density, area) = (scenario[drawn].as_f64().unwrap(), area.as_f64().unwrap());
        assert!((density * area - 1.0 - area).abs() < 1e-3, "{density} on {area}");
        assert_eq!(simulated["drawn_at"][drawn], 2.0);

        let analysed = json(&format!(
            "analyze --set stages=1 --set devices_per_km2={} --set base_stations_per_km2={}",
            scenario["devices_per_km2"], scenario["base_stations_per_km2"]
        ));
        let predicted = energy(&analysed, "value");
        assert_eq!(energy(&simulated, "poisson_prediction"), predicted);
        let optimised = json(&format!("optimize {options} --max-stages 2"));
        assert_eq!(&optimised["scenario"], scenario);
        assert_eq!(optimised["rows"][0]["poisson_energy_density"], predicted);

        desk.run(&format!("simulate {options} --shard 0/1 --out {drawn}.json"));
        assert_eq!(json(&format!("merge {drawn}.json")), simulated);
    }
}
