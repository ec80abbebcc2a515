//! Rounding in decimal.

/// Rounds to this many significant digits, and to at least one.
pub fn significant(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits.saturating_sub(1)).parse().unwrap_or(value)
}
