//! Telling a decimal mark from a thousands separator: `1,234` could be either.

use crate::SitesError;
use crate::error::quoted;

/// What the coordinates of a file say about its doubtful mark.
pub struct Thousands {
    /// The mark that is not the decimal one where this delimiter is usual.
    mark: char,
    /// The first number that could be read both ways, and its line.
    doubtful: Option<(String, usize)>,
    /// Separators leave small numbers unmarked, where a fixed three decimals would mark them all.
    suspicious: bool,
    is_decimal: bool,
}

impl Thousands {
    pub fn new(delimiter: u8) -> Self {
        let mark = if delimiter == b';' { '.' } else { ',' };
        Self { mark, doubtful: None, suspicious: delimiter == b',', is_decimal: false }
    }

    pub fn observe(&mut self, cell: &str, line: usize) {
        let Some((whole, rest)) = cell.trim_start_matches('-').split_once(self.mark) else {
            self.suspicious = true;
            return;
        };
        self.is_decimal |= rest.len() != 3 || whole.len() > 3 || whole.starts_with('0');
        self.doubtful.get_or_insert_with(|| (quoted(cell), line));
    }

    pub fn is_settled(&self) -> bool {
        self.is_decimal
    }

    pub fn check(self) -> Result<(), SitesError> {
        let Some((cell, line)) = self.doubtful.filter(|_| self.suspicious && !self.is_decimal)
        else {
            return Ok(());
        };
        let cause = format!(
            "the `{}` in {cell} could mark decimals or thousands; save the numbers without separators, or with another number of decimals",
            self.mark
        );
        Err(SitesError::new(cause).at(line))
    }
}
