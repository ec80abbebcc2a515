//! Which column of a table holds the ids.

use std::collections::HashSet;
use std::hash::{BuildHasher, RandomState};

use super::names::Words;
use super::search::is_opencellid;
use crate::error::{listed, quoted};
use crate::table::{Column, Table};
use crate::{Remedy, SitesError};

/// The points whose id an earlier point has.
fn repeats(column: &Column, records: &[u32]) -> Vec<u32> {
    let ids = records.iter().map(|&record| (record, column.cell(record as usize)));
    let ids = ids.filter(|(_, id)| !id.is_empty());
    // Most files count upwards, and for the rest a sorted list of hashes is smaller than a set.
    if ids.clone().is_sorted_by(|a, b| (a.1.len(), a.1) < (b.1.len(), b.1)) {
        return Vec::new();
    }
    let hasher = RandomState::new();
    let mut hashes: Vec<u64> = ids.clone().map(|(_, id)| hasher.hash_one(id)).collect();
    hashes.sort_unstable();
    if hashes.array_windows().all(|[a, b]| a != b) {
        return Vec::new();
    }
    let mut seen = HashSet::new();
    ids.filter(|&(_, id)| !seen.insert(id)).map(|(record, _)| record).collect()
}

/// The columns that may hold ids, the likeliest first.
fn candidates(table: &Table) -> Vec<usize> {
    let is_row_counter = |name: &str| name == "fid" && table.format == "GeoPackage";
    let rank = |(column, name): (usize, &str)| match name {
        _ if is_row_counter(name) => Some((3, column)),
        // R and pandas leave their row names without a name.
        "" if column == 0 && table.header_line.is_some() => Some((3, column)),
        _ => Some((Words::new(name).id_rank()?, column)),
    };
    let mut ranked: Vec<(u8, usize)> = table.names().enumerate().filter_map(rank).collect();
    ranked.sort_unstable();
    // A mere row number is unique, and would hide that the real ids repeat.
    let has_names =
        ranked.iter().any(|&(rank, column)| rank < 3 && table.columns[column].filled().len() > 0);
    ranked.retain(|&(rank, _)| rank < 3 || !has_names);
    let own = table.own_ids.or(is_opencellid(table).then_some(4));
    let all = own.into_iter().chain(ranked.into_iter().map(|(_, column)| column));
    all.filter(|&column| table.columns[column].filled().len() > 0).collect()
}

/// The column that is wanted or else, of those named like ids, the first that is full and unique.
pub fn find(
    table: &Table,
    records: &[u32],
    wanted: Option<&str>,
    notices: &mut Vec<String>,
) -> Result<Option<usize>, SitesError> {
    let candidates = match wanted {
        None => candidates(table),
        Some(name) => vec![table.find(name).ok_or_else(|| {
            let names = listed((0..table.columns.len()).map(|column| table.label(column)));
            let error = table.error_in_header(format!("there is no id column {}", quoted(name)));
            match names.as_str() {
                "" => error,
                _ => table
                    .error_in_header(format!("{}; there are {names}", error.cause))
                    .settled_by(Remedy::IdColumn),
            }
        })?],
    };
    let Some((&first, others)) = candidates.split_first() else { return Ok(None) };
    let repeated = repeats(&table.columns[first], records);
    let Some(&example) = repeated.first() else { return Ok(Some(first)) };
    let is_unique = |&&column: &&usize| {
        let column = &table.columns[column];
        records.iter().all(|&record| !column.cell(record as usize).is_empty())
            && repeats(column, records).is_empty()
    };
    let (unique, label) = (others.iter().find(is_unique), table.label(first));
    notices.push(match unique {
        Some(&column) => format!("The values of {label} repeat, so the ids are from {}.", table.label(column)),
        None => format!(
            "{} point(s) repeat an earlier id in {label}, such as {}, at {}. Each counts as a point of its own.",
            repeated.len(),
            quoted(table.cell(example as usize, first)),
            table.places(&repeated)
        ),
    });
    Ok(Some(*unique.unwrap_or(&first)))
}
