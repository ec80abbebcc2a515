//! Delimited text: commas, semicolons, tabs, bars or spaces.

use std::borrow::Cow;

use csv::{Reader, ReaderBuilder, StringRecord};

use crate::columns::{Place, id_rank, in_header, named, without_header};
use crate::error::quoted;
use crate::positions::is_degrees;
use crate::text::{Lines, number};
use crate::thousands::Thousands;
use crate::{Options, Positions, Remedy, SitesError, Unit};

const DELIMITERS: [u8; 5] = [b'\t', b';', b',', b'|', b' '];
/// The header is looked for among this many rows.
const HEAD_ROWS: usize = 60;
const HEAD_BYTES: usize = 1 << 20;

/// The rows of a text that are not empty, with their line numbers.
struct Rows<'a> {
    reader: Reader<&'a [u8]>,
    lines: Lines<'a>,
    record: StringRecord,
    delimiter: u8,
}

/// Runs of spaces and tabs separate cells as one space does.
fn prepared(text: &str, delimiter: u8) -> Cow<'_, str> {
    if delimiter == b' ' && text.contains('\t') {
        text.replace('\t', " ").into()
    } else {
        text.into()
    }
}

impl<'a> Rows<'a> {
    fn new(text: &'a str, delimiter: u8) -> Self {
        let reader = ReaderBuilder::new()
            .delimiter(delimiter)
            .has_headers(false)
            .flexible(true)
            .from_reader(text.as_bytes());
        Self { reader, lines: Lines::new(text), record: StringRecord::new(), delimiter }
    }

    fn next(&mut self) -> Option<(usize, Vec<&str>)> {
        // Valid text in memory, with rows of any length, leaves the reader no way to fail.
        while self.reader.read_record(&mut self.record).ok()? {
            if self.record.iter().any(|cell| !cell.trim().is_empty()) {
                let line = self.lines.at(self.record.position()?.byte() as usize);
                let cells =
                    self.record.iter().filter(|cell| self.delimiter != b' ' || !cell.is_empty());
                return Some((line, cells.map(unquoted).collect()));
            }
        }
        None
    }
}

/// A space before its opening quote leaves a cell's quotes in place.
fn unquoted(cell: &str) -> &str {
    let inner =
        cell.strip_prefix(' ').and_then(|rest| rest.trim().strip_prefix('"')?.strip_suffix('"'));
    inner.unwrap_or(cell.trim())
}

/// One way to read the top of a file.
struct Plan {
    delimiter: u8,
    place: Result<Place, SitesError>,
    /// Empty if there is none.
    header: Vec<String>,
    header_line: usize,
    /// The rows above the header or, without one, above the first position.
    title_rows: usize,
    id: Option<usize>,
    /// How many rows of the head have a position, and how many cells the first has.
    evidence: (usize, usize),
}

fn plans(head: &str, delimiter: u8, options: &Options) -> Vec<Plan> {
    let (text, mut owned) = (prepared(head, delimiter), Vec::<(usize, Vec<String>)>::new());
    let mut reader = Rows::new(&text, delimiter);
    while let Some((line, cells)) = reader.next().filter(|_| owned.len() < HEAD_ROWS) {
        owned.push((line, cells.into_iter().map(String::from).collect()));
    }
    let rows: Vec<Vec<&str>> =
        owned.iter().map(|(_, row)| row.iter().map(String::as_str).collect()).collect();
    let plan = |title_rows: usize| {
        let (row, below, header_line) =
            (&rows[title_rows], &rows[title_rows + 1..], owned[title_rows].0);
        let (place, header, id) = match in_header(row, below, options) {
            Some(place) => {
                let ranked = row
                    .iter()
                    .enumerate()
                    .filter_map(|(column, name)| Some((id_rank(name)?, column)));
                (place, owned[title_rows].1.clone(), ranked.min().map(|(_, column)| column))
            }
            None => without_header(row, options).map(|(place, id)| (Ok(place), Vec::new(), id))?,
        };
        let found = |place: &Place| {
            rows[title_rows..].iter().filter(|row| place.position(row).is_some()).count()
        };
        let data = below.first().map_or(0, Vec::len);
        let evidence =
            (place.as_ref().map_or(0, found), usize::from(row.len() == data && !header.is_empty()));
        Some(Plan { delimiter, place, header, header_line, title_rows, id, evidence })
    };
    (0..rows.len()).filter_map(plan).collect()
}

/// The plan that finds the most positions. A title may look like a header, but fits the rows less well.
fn best_plan(text: &str, options: &Options) -> Result<Plan, SitesError> {
    let head = &text[..text.floor_char_boundary(HEAD_BYTES)];
    let all = DELIMITERS.into_iter().flat_map(|delimiter| plans(head, delimiter, options));
    all.reduce(|best, plan| if plan.evidence > best.evidence { plan } else { best }).ok_or_else(
        || {
            let Some(first) = text.split(['\n', '\r']).find(|line| !line.trim().is_empty()) else {
                return SitesError::new("the file is empty");
            };
            let wanted = match &options.columns {
                Some([east, north]) => {
                    format!("has the columns {} and {}", quoted(east), quoted(north))
                }
                None => "names the position columns (lat and lon, x and y, or a WKT POINT)".into(),
            };
            let cause = format!("no header {wanted}; the file starts with {}", quoted(first));
            SitesError::new(cause).at(Lines::new(text).at(0)).settled_by(Remedy::Columns)
        },
    )
}

impl Plan {
    fn name(&self, column: usize) -> String {
        self.header
            .get(column)
            .map_or_else(|| format!("column {}", column + 1), |name| quoted(name))
    }

    fn names(&self, place: Place) -> String {
        place
            .columns()
            .into_iter()
            .map(|column| self.name(column))
            .collect::<Vec<_>>()
            .join(" and ")
    }

    fn unit(&self, place: Place, options: &Options) -> Result<Unit, SitesError> {
        match place {
            Place::Wkt(_) => Ok(options.unit.unwrap_or(Unit::Degrees)),
            Place::Pair(_, stated) => stated.or(options.unit).ok_or_else(|| {
                let cause = format!("{} have no unit", self.names(place));
                SitesError::new(cause).at(self.header_line).settled_by(Remedy::Unit)
            }),
        }
    }

    fn id_column(&self, options: &Options) -> Result<Option<usize>, SitesError> {
        let Some(name) = &options.id_column else { return Ok(self.id) };
        let header: Vec<&str> = self.header.iter().map(String::as_str).collect();
        let by_number = || name.parse::<usize>().ok()?.checked_sub(1).filter(|_| header.is_empty());
        let missing = || {
            SitesError::new(format!("there is no id column {}", quoted(name))).at(self.header_line)
        };
        named(&header, name).or_else(by_number).map(Some).ok_or_else(missing)
    }

    /// The row's position, or why it has none. `usual` is the number of cells in the first row.
    fn position(&self, place: Place, row: &[&str], usual: usize) -> Result<[f64; 2], String> {
        let cells =
            || place.columns().into_iter().map(|column| row.get(column).copied().unwrap_or(""));
        let at = place.position(row).ok_or_else(|| {
            format!(
                "{} hold {}",
                self.names(place),
                cells().map(quoted).collect::<Vec<_>>().join(" and ")
            )
        })?;
        if ["total", "sum"]
            .iter()
            .any(|word| row[0].trim_end_matches(':').eq_ignore_ascii_case(word))
        {
            return Err("the row is a total".into());
        }
        // An unquoted delimiter inside a cell pushes the later cells along, numbers included.
        let width = self.header.len();
        let spills = width > 0 && row.get(width).is_some_and(|cell| number(cell).is_some());
        if spills && (row.len() != usual || cells().all(|cell| !cell.contains(['.', ',']))) {
            return Err(format!("the row has {} cells, and the header {width}", row.len()));
        }
        match place {
            Place::Pair(_, Some(Unit::Degrees)) if !is_degrees(at) => Err(format!(
                "longitude {} and latitude {} are out of range (are they swapped?)",
                at[0], at[1]
            )),
            _ => Ok(at),
        }
    }
}

pub fn read(text: &str, options: &Options) -> Result<Positions, SitesError> {
    let plan = best_plan(text, options)?;
    let place = plan.place.clone().map_err(|error| error.at(plan.header_line))?;
    let id = plan.id_column(options)?;
    let ids = id.map(|column| format!(", ids from {}", plan.name(column))).unwrap_or_default();
    let mut positions = Positions::new(plan.unit(place, options)?, plan.names(place) + &ids);
    if plan.title_rows > 0 {
        let (count, line) = (plan.title_rows, plan.header_line);
        positions.notices.push(format!("Took the {count} row(s) above line {line} as a title."));
    }

    let text = prepared(text, plan.delimiter);
    let (mut rows, mut usual) = (Rows::new(&text, plan.delimiter), None);
    let mut thousands = Thousands::new(plan.delimiter);
    for _ in 0..plan.title_rows + usize::from(!plan.header.is_empty()) {
        rows.next();
    }
    while let Some((line, row)) = rows.next() {
        if let Some(cell) = row.iter().find(|cell| swallows_rows(cell, plan.delimiter, place)) {
            return Err(
                SitesError::new(format!("a quote is not closed, in {}", quoted(cell))).at(line)
            );
        }
        match plan.position(place, &row, *usual.get_or_insert(row.len())) {
            Ok(at) => {
                positions.push(at, id.and_then(|column| row.get(column)).unwrap_or(&""), line)?
            }
            Err(cause) => positions.reject(&cause, line, options)?,
        }
        if let (Place::Pair(columns, _), false) = (place, positions.unit == Unit::Degrees) {
            columns
                .iter()
                .filter_map(|&column| row.get(column))
                .for_each(|cell| thousands.observe(cell, line));
        }
    }
    thousands.check()?;
    positions.settle_unit(options)?;
    positions.finish()
}

/// Whether a stray quote has drawn whole rows, with positions, into one cell.
fn swallows_rows(cell: &str, delimiter: u8, place: Place) -> bool {
    let has_position =
        |line: &str| place.position(&Vec::from_iter(line.split(char::from(delimiter)))).is_some();
    cell.contains('\n') && cell.lines().skip(1).any(has_position)
}
