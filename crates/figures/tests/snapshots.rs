//! Every table under `figures/` against its snapshot.

use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};

use insta::{Comparator, Snapshot};
use m2m_figures::{Artefact, CATALOGUE};
use rayon::prelude::*;

const SNAPSHOTS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../snapshots");

#[derive(Clone)]
struct WithinTolerance(Artefact);

fn text(snapshot: &Snapshot) -> String {
    snapshot.as_text().map(ToString::to_string).unwrap_or_default()
}

impl Comparator for WithinTolerance {
    fn matches(&self, stored: &Snapshot, _: &Snapshot) -> bool {
        self.0.drift_from(&text(stored)).is_none()
    }

    fn dyn_clone(&self) -> Box<dyn Comparator> {
        Box::new(self.clone())
    }
}

fn name(table: &Artefact) -> String {
    table.path.replace(".csv", "").replace('/', "-")
}

/// Asserts the snapshot; a failure names the figure, the series and the point.
fn check(table: &Artefact, output: &str) -> Result<(), String> {
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path(output);
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    settings.set_comparator(Box::new(WithinTolerance(table.clone())));
    catch_unwind(AssertUnwindSafe(|| {
        settings.bind(|| insta::assert_snapshot!(name(table), table.text))
    }))
    .map_err(|_| {
        let stored = Snapshot::from_file(format!("{output}/{}.snap", name(table)).as_ref());
        let drift = stored.ok().and_then(|stored| table.drift_from(&text(&stored)));
        format!("{}: {}", name(table), drift.unwrap_or("has no snapshot".into()))
    })
}

#[test]
fn no_figure_has_drifted() {
    let built: Vec<_> =
        CATALOGUE.par_iter().with_max_len(1).flat_map(|entry| entry.build().unwrap()).collect();
    let tables: Vec<_> = built.iter().filter(|artefact| artefact.path.ends_with(".csv")).collect();
    let drifted: Vec<_> = tables.iter().filter_map(|table| check(table, SNAPSHOTS).err()).collect();
    let advice = "find the cause, then `cargo insta review` or `just accept`";
    assert!(drifted.is_empty(), "{advice}:\n{}", drifted.join("\n"));

    let files = std::fs::read_dir(SNAPSHOTS)
        .unwrap()
        .map(|file| file.unwrap().file_name().into_string().unwrap());
    let stored: BTreeSet<_> =
        files.filter_map(|file| file.strip_suffix(".snap").map(String::from)).collect();
    assert_eq!(stored, tables.into_iter().map(name).collect(), "a snapshot has no figure");
}

/// An analytic figure with one value scaled.
fn nudged(factor: f64) -> (Artefact, String) {
    let entry = CATALOGUE.iter().find(|entry| entry.name() == "energy-low-oscillator").unwrap();
    let mut table = entry
        .build()
        .unwrap()
        .into_iter()
        .find(|artefact| artefact.path.ends_with("oscillator.csv"))
        .unwrap();
    let stored = table.text.clone();
    let line = stored.lines().find(|line| line.contains(",K = 3,0.4,")).unwrap();
    let value = line.split(',').nth(3).unwrap();
    table.text = stored
        .replace(line, &line.replace(value, &(value.parse::<f64>().unwrap() * factor).to_string()));
    assert_ne!(table.text, stored);
    (table, stored)
}

#[test]
fn one_part_in_a_million_is_caught_and_named() {
    let (table, stored) = nudged(1.0 + 1e-6);
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(
        folder.path().join("energy-low-oscillator.snap"),
        format!("---\nsource: test\n---\n{stored}"),
    )
    .unwrap();
    // Under `just accept` and `cargo insta test`, insta fails no snapshot.
    let is_set = |name, value| std::env::var(name).is_ok_and(|set| set == value);
    if is_set("INSTA_UPDATE", "always") || is_set("INSTA_FORCE_PASS", "1") {
        return assert!(table.drift_from(&stored).is_some());
    }
    let message = check(&table, folder.path().to_str().unwrap()).unwrap_err();
    assert!(
        message.starts_with("energy-low-oscillator: ")
            && message.contains("series = K = 3, x = 0.4"),
        "{message}"
    );
}

#[test]
fn a_last_digit_passes() {
    let (table, stored) = nudged(1.0 + 1e-9);
    assert_eq!(table.drift_from(&stored), None);
}
