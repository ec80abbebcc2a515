//! Which stages are on the air when.

use anyhow::Result;
use m2m_plot::{Axis, Panel, Series, Style};
use m2m_system_model::Mode;

use crate::product::Product;

const STAGES: usize = 4;

pub fn build() -> Result<Product> {
    let series = Mode::ALL.iter().enumerate().map(|(index, &mode)| {
        let (phases, row) = (mode.phases(STAGES), 0.24 * (1.0 - index as f64));
        let on_air = move |stage: usize| {
            let (phase, y) = (((stage - 1) % phases) as f64, stage as f64 + row);
            [(phase / phases as f64, y - 0.1), ((phase + 1.0) / phases as f64, y + 0.1)]
        };
        Series::new(mode.name(), Style::Cells, index, (1..=STAGES).flat_map(on_air))
    });
    let panel = Panel::new(
        Axis::linear("Time, as a share of one cycle").between(0.0, 1.0),
        Axis::count("Stage on the air").between(0.5, 4.5),
    );
    Ok(Product::figure("The three modes", format!("K = {STAGES}."), [panel.with(series)]))
}
