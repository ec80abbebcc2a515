//! Generated numbers and tables.

use std::path::Path;

use anyhow::{Context, Result, bail};

/// The snapshot-tested data, and the timings that `just bench` records.
const FOLDERS: [&str; 2] = ["figures/data", "book/measured"];

/// All the rows of a table, its header first.
pub fn rows(root: &Path, name: &str) -> Result<Vec<Vec<String>>> {
    let path = FOLDERS
        .iter()
        .map(|folder| root.join(folder).join(format!("{name}.csv")))
        .find(|path| path.is_file());
    let reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .from_path(path.with_context(|| format!("there is no table `{name}`"))?)?;
    reader.into_records().map(|row| Ok(row?.iter().map(String::from).collect())).collect()
}

/// The number `ENTRY.NAME`, with `style` decimals; `%` after them makes it a percentage.
pub fn number(root: &Path, key: &str, style: &str) -> Result<String> {
    let find = || {
        let (entry, name) = key.split_once('.')?;
        rows(root, &format!("{entry}-numbers"))
            .ok()?
            .into_iter()
            .find(|row| row[0] == name)?
            .get(1)?
            .parse::<f64>()
            .ok()
    };
    let value = find().with_context(|| format!("unknown number `{key}`"))?;
    let (scale, sign) = if style.ends_with('%') { (100.0, "%") } else { (1.0, "") };
    let Ok(decimals) = style.trim_end_matches('%').parse::<usize>() else {
        bail!("`{style}` must be a number of decimals, as in 2 or 1%")
    };
    Ok(grouped(&format!("{:.decimals$}", scale * value)) + sign)
}

/// A number with a true minus, and with commas in its whole part from five digits up.
fn grouped(number: &str) -> String {
    let (start, end) =
        (usize::from(number.starts_with('-')), number.find('.').unwrap_or(number.len()));
    let mut text = number.to_owned();
    for place in (start + 1..end).rev().filter(|place| end - start > 4 && (end - place) % 3 == 0) {
        text.insert(place, ',');
    }
    text.replace('-', "−")
}

/// A table as Markdown, with its numbers to the right.
pub fn table(root: &Path, name: &str) -> Result<String> {
    let rows = rows(root, name)?;
    let is_number = |cell: &String| cell.parse::<f64>().is_ok();
    let cell = |text: &String| {
        if is_number(text) {
            grouped(text.strip_suffix(".0").unwrap_or(text))
        } else {
            text.clone()
        }
    };
    let mut lines: Vec<Vec<String>> =
        rows.iter().map(|row| row.iter().map(cell).collect()).collect();
    let numeric = |column: usize| {
        rows[1..].iter().all(|row| row[column].is_empty() || is_number(&row[column]))
    };
    lines.insert(
        1,
        (0..rows[0].len())
            .map(|column| if numeric(column) { "--:" } else { ":--" }.into())
            .collect(),
    );
    Ok(lines.iter().map(|line| format!("| {} |\n", line.join(" | "))).collect())
}

#[cfg(test)]
mod tests {
    #[test]
    fn long_numbers_are_grouped() {
        assert_eq!(
            ["1234", "-12345.678", "1234567"].map(super::grouped),
            ["1234", "−12,345.678", "1,234,567"]
        );
    }
}
