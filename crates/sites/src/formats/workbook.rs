//! Excel and OpenDocument workbooks.

use std::fmt::Write;
use std::io::Cursor;

use calamine::{Data, Range, Reader, open_workbook_auto_from_rs};

use super::{Layer, delimited};
use crate::SitesError;
use crate::table::Judge;

/// A sheet has titles and headers as a text does, so it is read as one, a line for each row.
fn as_text(sheet: &Range<Data>) -> String {
    let (top, left) = sheet.start().unwrap_or_default();
    let mut text = "\n".repeat(top as usize);
    for row in sheet.rows() {
        if row.iter().any(|cell| *cell != Data::Empty) {
            text.push_str(&"\t".repeat(left as usize));
            for cell in row {
                let cell = cell.to_string().replace(['\r', '\n'], " ").replace('"', "\"\"");
                let _ = write!(text, "\"{cell}\"\t");
            }
            text.pop();
        }
        text.push('\n');
    }
    text
}

pub fn read(bytes: &[u8], judge: Judge) -> Result<Vec<Layer>, SitesError> {
    let mut workbook = open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(|_| {
        SitesError::new(
            "this office document is not a workbook, or is damaged or has a password; save its table as CSV",
        )
    })?;
    let mut layers = Vec::new();
    for name in workbook.sheet_names() {
        let table = match workbook.worksheet_range(&name) {
            Ok(sheet) if sheet.is_empty() => continue,
            Ok(sheet) => delimited::read(&as_text(&sheet), b"\t", judge),
            Err(error) => Err(SitesError::damaged("sheet", error)),
        };
        let table = table.map_err(|error| error.counted_in("row")).map(|mut table| {
            table.counted = "row";
            table
        });
        layers.push(Layer { name, table });
    }
    Ok(layers)
}
