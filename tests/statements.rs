//! What the files at the top of the checkout repeat from elsewhere.

use std::collections::HashMap;

#[test]
fn the_readme_repeats_the_books_headline() {
    let table = include_str!("../figures/data/answer-numbers.csv");
    let numbers: HashMap<String, f64> =
        csv::Reader::from_reader(table.as_bytes()).deserialize().map(Result::unwrap).collect();
    let (share, saving) = (100.0 * numbers["fraction"], 100.0 * numbers["saving"]);
    let headline = format!(
        "{} hops with {share:.0}% of the devices aggregating save {saving:.0}%",
        numbers["stages"]
    );
    assert!(include_str!("../README.md").contains(&headline), "{headline}");
}

#[test]
fn the_citation_names_this_version() {
    let version = concat!("version: ", env!("CARGO_PKG_VERSION"));
    assert!(include_str!("../CITATION.cff").lines().any(|line| line == version), "{version}");
}
