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
}

/// Why a file was refused.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SitesError {
    /// What is wrong.
    pub cause: String,
    /// Where, counted from 1.
    pub line: Option<usize>,
    /// The option that settles it, if one does.
    pub remedy: Option<Remedy>,
}

impl SitesError {
    pub(crate) fn new(cause: impl Into<String>) -> Self {
        Self { cause: cause.into(), line: None, remedy: None }
    }

    pub(crate) fn at(self, line: usize) -> Self {
        Self { line: Some(line), ..self }
    }

    pub(crate) fn settled_by(self, remedy: Remedy) -> Self {
        Self { remedy: Some(remedy), ..self }
    }
}

impl fmt::Display for SitesError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(f, "line {line}: {}", self.cause),
            None => f.write_str(&self.cause),
        }
    }
}

impl std::error::Error for SitesError {}

/// A piece of a user's file, fit to be shown on a terminal.
pub(crate) fn quoted(text: &str) -> String {
    let shown: String =
        text.chars().take(60).map(|c| if c.is_control() { ' ' } else { c }).collect();
    format!("`{shown}{}`", if text.chars().nth(60).is_some() { "…" } else { "" })
}
