//! Standard error: notices and progress.

use std::fmt::Display;
use std::io::Write;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// Unlike `eprintln!`, this survives a closed pipe.
pub fn say(line: impl Display) {
    let _ = writeln!(std::io::stderr(), "{line}");
}

pub fn notice(text: impl Display) {
    say(format_args!("note: {text}"));
}

pub fn error(error: &anyhow::Error) {
    say(format_args!("error: {error:#}"));
}

/// A bar that shows only on a terminal, and leaves nothing behind.
pub fn progress(steps: u64, what: &'static str) -> ProgressBar {
    let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} {msg}, {eta} left");
    let bar =
        ProgressBar::new(steps).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    bar.enable_steady_tick(Duration::from_millis(200));
    bar.with_message(what).with_finish(ProgressFinish::AndClear)
}
