//! Columns of text, from any table that could hold positions.

use crate::error::quoted;
use crate::table::{Fit, Table};
use crate::{Sidecars, SitesError, formats};

/// A table whose header has some names.
#[derive(Clone, Debug)]
pub struct Texts(Table);

impl Texts {
    /// Reads a file in any format that [`read`](crate::read) takes, which must have these columns.
    pub fn read(bytes: &[u8], sidecars: Sidecars, needed: &[&str]) -> Result<Self, SitesError> {
        let has_all = |table: &Table| needed.iter().all(|name| table.find(name).is_some());
        let judge = |table: &Table| has_all(table).then(|| Fit { found: table.len(), named: true });
        let missing = || {
            let names = Vec::from_iter(needed.iter().map(|name| quoted(name))).join(" and ");
            SitesError::new(format!("no header has the columns {names}"))
        };
        let table =
            formats::read(bytes, sidecars, None, &judge).map_err(|error| match error.remedy {
                Some(crate::Remedy::Columns) => missing(),
                _ => error,
            })?;
        let is_shifted = |width: usize| width > table.width || table.delimiter == Some(b' ');
        match table.ragged.iter().find(|row| is_shifted(row.width)) {
            _ if !has_all(&table) => Err(missing()),
            Some(row) => Err(table.error_at(
                row.record,
                format!("the row has {} cells, and should have {}", row.width, table.width),
            )),
            None => Ok(Self(table)),
        }
    }

    /// The cells of a column, which are empty if there is no such column.
    pub fn column(&self, name: &str) -> impl Iterator<Item = &str> + use<'_> {
        let column = self.0.find(name).unwrap_or(usize::MAX);
        (0..self.0.len()).map(move |record| self.0.cell(record, column))
    }

    /// An error that says where a record is in its file.
    pub fn error_at(&self, record: usize, cause: String) -> SitesError {
        self.0.error_at(record, cause)
    }

    /// What the reader should know, one sentence each.
    pub fn notices(&self) -> &[String] {
        &self.0.notices
    }
}
