//! mdBook only logs a fault such as an unclosed tag, and then drops the text.

use std::fmt::Debug;
use std::sync::mpsc::{self, Sender};

use anyhow::{Result, ensure};
use tracing::field::Field;
use tracing::{Event, Level, Subscriber};
use tracing_subscriber::layer::{Context, Layer, SubscriberExt};

struct Collector(Sender<String>);

impl<S: Subscriber> Layer<S> for Collector {
    fn on_event(&self, event: &Event<'_>, _: Context<'_, S>) {
        if matches!(*event.metadata().level(), Level::WARN | Level::ERROR) {
            event.record(&mut |_: &Field, message: &dyn Debug| {
                // The receiver outlives the work.
                let _ = self.0.send(format!("{message:?}"));
            });
        }
    }
}

/// Does `work`, and fails if it logs a warning.
pub fn deny<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    let (sender, receiver) = mpsc::channel();
    let subscriber = tracing_subscriber::registry().with(Collector(sender));
    let outcome = tracing::subscriber::with_default(subscriber, work)?;
    let warnings = Vec::from_iter(receiver.try_iter());
    ensure!(warnings.is_empty(), "{}", warnings.join("\n"));
    Ok(outcome)
}
