//! Shapefiles: the shapes in `.shp`, their columns in `.dbf` and their reference system in `.prj`.

use std::borrow::Cow;
use std::io::Cursor;

use encoding_rs::{Encoding, WINDOWS_1252};
use shapefile::record::traits::HasXY;
use shapefile::{PolygonRing, Shape as Stored, ShapeReader};

use super::Context;
use crate::SitesError;
use crate::table::Table;
use crate::table::geometry::{Ring, Shape};

fn xy(point: &impl HasXY) -> [f64; 2] {
    [point.x(), point.y()]
}

fn add_points(shape: &mut Shape, points: &[impl HasXY]) {
    points.iter().for_each(|point| shape.add_point(xy(point)));
}

fn add_rings(shape: &mut Shape, rings: &[PolygonRing<impl HasXY>]) {
    for ring in rings {
        shape.add_ring(&Vec::from_iter(ring.points().iter().map(xy)), Ring::ByWinding);
    }
}

fn add(shape: &mut Shape, stored: Stored) -> Result<(), String> {
    match stored {
        Stored::NullShape => {}
        Stored::Point(point) => add_points(shape, &[point]),
        Stored::PointM(point) => add_points(shape, &[point]),
        Stored::PointZ(point) => add_points(shape, &[point]),
        Stored::Multipoint(all) => add_points(shape, all.points()),
        Stored::MultipointM(all) => add_points(shape, all.points()),
        Stored::MultipointZ(all) => add_points(shape, all.points()),
        Stored::Polygon(polygon) => add_rings(shape, polygon.rings()),
        Stored::PolygonM(polygon) => add_rings(shape, polygon.rings()),
        Stored::PolygonZ(polygon) => add_rings(shape, polygon.rings()),
        Stored::Polyline(_) | Stored::PolylineM(_) | Stored::PolylineZ(_) => shape.add_line(),
        Stored::Multipatch(_) => return Err("the geometry is a surface in three dimensions".into()),
    }
    Ok(())
}

struct Field<'a> {
    name: &'a [u8],
    width: usize,
}

/// A dBASE table, whose records are text of fixed widths.
///
/// The `dbase` crate skips deleted records without a trace, which would give every later shape
/// its neighbour's id, and it refuses a whole file for one odd date.
struct Attributes<'a> {
    fields: Vec<Field<'a>>,
    records: Vec<&'a [u8]>,
}

impl<'a> Attributes<'a> {
    fn new(bytes: &'a [u8]) -> Option<Self> {
        let count = u32::from_le_bytes(bytes.get(4..8)?.try_into().ok()?) as usize;
        let size = |at: usize| {
            Some(usize::from(u16::from_le_bytes([*bytes.get(at)?, *bytes.get(at + 1)?])))
        };
        let ((header, body), length) = (bytes.split_at_checked(size(8)?)?, size(10)?);
        let descriptors = header.get(32..)?.chunks_exact(32).take_while(|field| field[0] != b'\r');
        let field = |descriptor: &'a [u8]| Field {
            name: descriptor[..11].split(|&byte| byte == 0).next().unwrap_or_default(),
            width: descriptor[16].into(),
        };
        let fields: Vec<Field> = descriptors.map(field).collect();
        let fits = fields.iter().map(|field| field.width).sum::<usize>() < length;
        fits.then(|| Self { fields, records: body.chunks_exact(length).take(count).collect() })
    }
}

/// The encoding that a `.cpg` file names, as in `UTF-8`, `1252`, `ANSI 1251` or `88592`.
fn code_page(label: &str) -> Option<&'static Encoding> {
    let number = label.rsplit(' ').next()?;
    [label.to_owned(), format!("windows-{number}"), format!("iso{number}"), format!("cp{number}")]
        .iter()
        .find_map(|label| Encoding::for_label(label.as_bytes()))
}

fn text<'a>(bytes: &'a [u8], declared: Option<&'static Encoding>) -> Cow<'a, str> {
    match (declared, str::from_utf8(bytes)) {
        (None, Ok(text)) => text.into(),
        _ => declared.unwrap_or(WINDOWS_1252).decode_without_bom_handling(bytes).0,
    }
}

pub fn read(bytes: &[u8], context: Context) -> Result<Table, SitesError> {
    let damaged = |error: shapefile::Error| SitesError::damaged("shapefile", error);
    let index = context.sidecar("shx")?;
    if index.as_deref() == Some(bytes) && bytes.len() > 100 {
        return Err(SitesError::new("this is the index of a shapefile; give its .shp file"));
    }
    let mut reader = match index {
        Some(index) => ShapeReader::with_shx(Cursor::new(bytes), Cursor::new(index)),
        None => ShapeReader::new(Cursor::new(bytes)),
    }
    .map_err(damaged)?;

    let mut table = Table::new("shapefile", "record");
    match context.sidecar_text("prj")? {
        Some(crs) => table.shapes.declare(crs)?,
        None => table.notices.push("There is no .prj file to declare a reference system.".into()),
    }
    let (dbf, mismatch) =
        (context.sidecar("dbf")?, "its .dbf file does not have a record for each shape");
    let attributes = dbf.as_deref().map(Attributes::new);
    let attributes = attributes
        .map(|found| found.ok_or(SitesError::damaged("shapefile", mismatch)))
        .transpose()?;
    if attributes.is_none() {
        table.notices.push("There is no .dbf file, so the points have no ids.".into());
    }
    let encoding = context.sidecar_text("cpg")?.as_deref().and_then(code_page);
    let fields = attributes.as_ref().map_or(&[][..], |attributes| &attributes.fields);
    for field in fields {
        table.add_column(&text(field.name, encoding));
    }

    let (mut shape, mut count) = (Shape::default(), 0);
    for stored in reader.iter_shapes() {
        let stored = stored.map_err(damaged)?;
        let row = attributes.as_ref().and_then(|attributes| attributes.records.get(count));
        count += 1;
        if row.is_some_and(|row| row[0] == b'*') {
            continue;
        }
        let (record, mut start) = (table.start_record(count)?, 1);
        for (column, field) in fields.iter().enumerate() {
            let cell = text(row.map_or(&[], |row| &row[start..start + field.width]), encoding);
            table.set(column, cell.trim_matches([' ', '\0']))?;
            start += field.width;
        }
        let outcome = add(&mut shape, stored);
        table.shapes.take(record, &mut shape, outcome)?;
    }
    match attributes {
        Some(attributes) if attributes.records.len() != count => {
            Err(SitesError::damaged("shapefile", mismatch))
        }
        _ => Ok(table),
    }
}
