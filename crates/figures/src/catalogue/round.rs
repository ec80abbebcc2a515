//! One round of a cell, in which waiting fills a square.

use anyhow::Result;
use m2m_plot::{Axis, Panel, Series, Style};

use crate::product::Product;

const LOAD: usize = 5;

pub fn build() -> Result<Product> {
    let turns =
        || (1..=LOAD).flat_map(|sender| (1..=LOAD).map(move |turn| (sender as f64, turn as f64)));
    let tile =
        |(sender, turn): (f64, f64)| [(turn - 0.98, sender - 0.42), (turn - 0.02, sender + 0.42)];
    let tiles =
        |sending| turns().filter(move |(sender, turn)| (sender == turn) == sending).flat_map(tile);
    let panel = Panel::new(
        Axis::count("Time, in airtimes of one payload").between(0.0, LOAD as f64),
        Axis::count("Sender").between(0.5, LOAD as f64 + 0.5),
    )
    .with([
        Series::new("awake and waiting", Style::Cells, 0, tiles(false)),
        Series::new("awake and sending", Style::Cells, 1, tiles(true)),
    ]);
    Ok(Product::figure("One round of a cell", format!("N = {LOAD}."), [panel]))
}
