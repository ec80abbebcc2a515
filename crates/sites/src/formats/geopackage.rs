//! GeoPackages, which are SQLite databases.

use std::io::Read;

use rusqlite::types::ValueRef;
use rusqlite::{Connection, MAIN_DB, Row};

use super::{Context, Layer};
use crate::SitesError;
use crate::table::Table;
use crate::table::geometry::Shape;

const CONTENTS: &str = "
    SELECT c.table_name, g.column_name, s.organization, s.organization_coordsys_id, s.definition
    FROM gpkg_contents c
    LEFT JOIN gpkg_geometry_columns g ON g.table_name = c.table_name
    LEFT JOIN gpkg_spatial_ref_sys s ON s.srs_id = g.srs_id
    WHERE c.data_type IN ('features', 'attributes') AND c.table_name <> 'layer_styles'";

/// An entry in the list of contents.
struct Entry {
    name: String,
    geometry_column: Option<String>,
    crs: Option<String>,
}

impl Entry {
    fn new(row: &Row) -> rusqlite::Result<Self> {
        let (authority, code): (Option<String>, Option<i64>) = (row.get(2)?, row.get(3)?);
        let is_epsg = authority.is_some_and(|name| name.eq_ignore_ascii_case("epsg"));
        let by_code = code.filter(|_| is_epsg).map(|code| format!("EPSG:{code}"));
        let by_text = row.get::<_, Option<String>>(4)?;
        let by_text = by_text.filter(|text| !text.to_lowercase().contains("undefined"));
        let crs = crate::map::best_declaration([by_code, by_text]);
        Ok(Self { name: row.get(0)?, geometry_column: row.get(1)?, crs })
    }
}

fn damaged(error: rusqlite::Error) -> SitesError {
    SitesError::damaged("GeoPackage", error)
}

/// A geometry is well-known binary after a header, whose flags give the size of its envelope.
fn add(shape: &mut Shape, value: ValueRef) -> Result<(), String> {
    let ValueRef::Blob(blob @ [b'G', b'P', _, flags, ..]) = value else { return Ok(()) };
    let envelope = [0, 32, 48, 48, 64].get(usize::from(flags >> 1 & 7));
    shape.add_well_known_binary(envelope.and_then(|size| blob.get(8 + size..)).unwrap_or_default())
}

fn read_layer(database: &Connection, entry: &Entry) -> Result<Table, SitesError> {
    let query = format!("SELECT * FROM \"{}\"", entry.name.replace('"', "\"\""));
    let mut statement = database.prepare(&query).map_err(damaged)?;
    let mut table = Table::new("GeoPackage", "record");
    table.shapes.crs.clone_from(&entry.crs);
    for column in 0..statement.column_count() {
        table.add_column(statement.column_name(column).map_err(damaged)?);
    }
    let geometry = entry.geometry_column.as_deref().and_then(|name| table.find(name));
    let (mut rows, mut shape) = (statement.query([]).map_err(damaged)?, Shape::default());
    while let Some(row) = rows.next().map_err(damaged)? {
        let record = table.start_record(table.len() + 1)?;
        for column in 0..table.columns.len() {
            match row.get_ref(column).map_err(damaged)? {
                value if Some(column) == geometry => {
                    let outcome = add(&mut shape, value);
                    table.shapes.take(record, &mut shape, outcome)?;
                }
                ValueRef::Integer(value) => table.set(column, &value.to_string())?,
                ValueRef::Real(value) => table.set(column, &value.to_string())?,
                ValueRef::Text(text) => table.set(column, &String::from_utf8_lossy(text))?,
                ValueRef::Null | ValueRef::Blob(_) => {}
            }
        }
    }
    Ok(table)
}

pub fn read(bytes: &[u8], context: Context) -> Result<Vec<Layer>, SitesError> {
    if context.sidecar("gpkg-wal")?.is_some_and(|log| !log.is_empty()) {
        return Err(SitesError::new(
            "some of its edits are still in the -wal file beside it; close the program that has it open",
        ));
    }
    let mut database = Connection::open_in_memory().map_err(damaged)?;
    // SQLite cannot open a copy in memory whose bytes 18 and 19 ask for a write-ahead log.
    let (start, rest) = (bytes.get(..18).unwrap_or(bytes), bytes.get(20..).unwrap_or_default());
    let copy = start.chain(&[1, 1][..]).chain(rest);
    database.deserialize_read_exact(MAIN_DB, copy, bytes.len(), true).map_err(damaged)?;
    if !database.table_exists(None, "gpkg_contents").map_err(damaged)? {
        return Err(super::unread::convertible("an SQLite database, and not a GeoPackage"));
    }
    let mut contents = database.prepare(CONTENTS).map_err(damaged)?;
    let entries = contents.query_map([], Entry::new).map_err(damaged)?;
    let layer = |entry: Entry| Layer { table: read_layer(&database, &entry), name: entry.name };
    entries.map(|entry| entry.map(layer).map_err(damaged)).collect()
}
