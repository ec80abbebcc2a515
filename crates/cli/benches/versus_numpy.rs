//! Time to equal accuracy against the NumPy simulator: wall time × squared standard error.

mod common;

use std::process::Command;

use anyhow::{Context, Result};

use crate::common::{Run, m2m, report, time};

const DEVICES: f64 = 1e5;
const ROWS: [&str; 3] = [
    "sir_coverage,sequential,,-10,",
    "rate_coverage,sequential,,1000,",
    "sir_coverage,full-duplex,,-10,",
];

/// The geometric mean over the three rows.
fn cost(run: &Run) -> Result<f64> {
    let error = |start: &&str| {
        let rest = run.output.lines().find_map(|line| line.strip_prefix(start));
        rest.and_then(|rest| rest.split(',').nth(1)?.parse::<f64>().ok())
            .with_context(|| format!("no row {start}"))
    };
    Ok(run.seconds * ROWS.iter().map(error).product::<Result<f64>>()?.powf(2.0 / 3.0))
}

fn main() -> Result<()> {
    let python = std::env::var("PYTHON").unwrap_or_else(|_| "python3".into());
    let (their_trials, our_trials) = (150.0, 20_000.0);
    let mut lines = vec![
        "α,NumPy (million devices/s),m2m (million devices/s),Raw ratio,Ratio at equal accuracy"
            .to_owned(),
    ];
    for alpha in [4.0, 3.5] {
        let mut baseline = Command::new(&python);
        baseline
            .args(["benches/baseline.py".into(), alpha.to_string(), their_trials.to_string()])
            .env("PYTHONPATH", "tests/reference");
        let theirs = time(&mut baseline)?;
        let ours = time(&mut m2m(&format!(
            "simulate --set path_loss_exponent={alpha} --trials {our_trials} --threads 2 --format csv"
        )))?;
        let (slow, fast) = (
            their_trials * DEVICES / theirs.seconds / 1e6,
            our_trials * DEVICES / ours.seconds / 1e6,
        );
        lines.push(format!(
            "{alpha},{slow:.2},{fast:.1},{:.0},{:.0}",
            fast / slow,
            cost(&theirs)? / cost(&ours)?
        ));
    }
    report("speed", &lines)
}
