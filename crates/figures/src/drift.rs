//! Comparing two versions of a table.

use csv::{ReaderBuilder, StringRecord};

/// Ten times finer than a change that must be caught, and far coarser than rounding. It is
/// relative only, so the smallest probability is watched as closely as the largest.
const TOLERANCE: f64 = 1e-7;

fn agree(old: &str, new: &str) -> bool {
    match (old.parse::<f64>(), new.parse::<f64>()) {
        (Ok(a), Ok(b)) => a == b || (a - b).abs() <= TOLERANCE * a.abs().min(b.abs()),
        _ => old == new,
    }
}

fn records(text: &str) -> Vec<StringRecord> {
    ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes())
        .into_records()
        .flatten()
        .collect()
}

/// The first cell that differs, named by the cells before it in its row.
pub fn first_difference(old: &str, new: &str) -> Option<String> {
    let (old, new) = (records(old), records(new));
    for (index, (was, is)) in old.iter().zip(&new).enumerate() {
        let Some(column) = (0..was.len().max(is.len()))
            .find(|&i| !was.get(i).zip(is.get(i)).is_some_and(|(a, b)| agree(a, b)))
        else {
            continue;
        };
        let place: Vec<String> = new[0]
            .iter()
            .zip(is)
            .take(column)
            .map(|(name, cell)| format!("{name} = {cell}"))
            .collect();
        let [name, was, is] = [&new[0], was, is].map(|row| row.get(column).unwrap_or("nothing"));
        return Some(format!(
            "line {} ({}): {name} was {was} and is {is}",
            index + 1,
            place.join(", ")
        ));
    }
    (old.len() != new.len()).then(|| format!("had {} lines and has {}", old.len(), new.len()))
}
