//! Why a file was refused, and what would settle it.

use std::fmt;

/// The [`Options`](crate::Options) field that settles an ambiguous file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Remedy {
    /// Name the two position columns.
    Columns,
    /// State the unit.
    Unit,
    /// Allow rows without a position to be skipped.
    SkipBadRows,
    /// Swap the columns, or confirm that the two files do lie far apart.
    AllowFarApart,
    /// Allow a larger map.
    MaxExtent,
    /// State the reference system.
    Crs,
    /// Choose a sheet or layer.
    Layer,
    /// Swap the axes.
    SwapAxes,
    /// Name another column for the ids.
    IdColumn,
}

/// Why a file was refused.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SitesError {
    /// What is wrong.
    pub cause: String,
    /// Where, counted from 1: the line or, in a format without lines, the row or record.
    pub line: Option<usize>,
    /// The option that settles it, if one does.
    pub remedy: Option<Remedy>,
    counted: &'static str,
}

impl SitesError {
    pub(crate) fn new(cause: impl Into<String>) -> Self {
        Self { cause: cause.into(), line: None, remedy: None, counted: "line" }
    }

    pub(crate) fn at(self, line: usize) -> Self {
        Self { line: Some(line), ..self }
    }

    pub(crate) fn counted_in(self, counted: &'static str) -> Self {
        Self { counted, ..self }
    }

    /// A file that its format's own reader refuses.
    pub(crate) fn damaged(format: &str, error: impl fmt::Display) -> Self {
        Self::new(format!(
            "this {format} is damaged or cut short: {}",
            printable(&error.to_string())
        ))
    }

    pub(crate) fn settled_by(self, remedy: Remedy) -> Self {
        Self { remedy: Some(remedy), ..self }
    }
}

impl fmt::Display for SitesError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(f, "{} {line}: {}", self.counted, self.cause),
            None => f.write_str(&self.cause),
        }
    }
}

impl std::error::Error for SitesError {}

fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// A piece of a user's file, fit to be shown on a terminal.
pub(crate) fn quoted(text: &str) -> String {
    let end = text.char_indices().nth(60).map_or(text.len(), |(end, _)| end);
    format!("`{}{}`", printable(&text[..end]), if end < text.len() { "…" } else { "" })
}

/// The first twenty of a list, with commas between.
pub(crate) fn listed(items: impl IntoIterator<Item: fmt::Display>) -> String {
    let mut items = items.into_iter();
    let shown: Vec<String> = items.by_ref().take(20).map(|item| item.to_string()).collect();
    shown.join(", ") + if items.next().is_some() { ", …" } else { "" }
}
