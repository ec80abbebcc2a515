//! The cells of a record that hold its position, and reading them.

use super::cells::{self, Axis};
use super::names::Words;
use crate::error::quoted;
use crate::table::geometry::Shape;
use crate::table::text::number;
use crate::table::{Ragged, Table};
use crate::{SitesError, Unit};

/// How many cells of a column are looked at to tell what it holds.
pub const SAMPLE: usize = 100;

const MINUTES: [&str; 5] = ["min", "minute", "minutes", "minuten", "m"];
const SECONDS: [&str; 6] = ["sec", "sek", "second", "seconds", "sekunden", "s"];

/// The column of one coordinate.
#[derive(Clone)]
pub struct Coordinate {
    pub column: usize,
    /// The columns after it that hold its minutes, seconds and hemisphere.
    parts: usize,
    unit: Option<Unit>,
    letter_o: Option<char>,
}

impl Coordinate {
    pub fn new(table: &Table, column: usize) -> Self {
        let sample = |column: usize| table.columns[column].filled().take(SAMPLE);
        let words = Words::new(&table.columns[column].name);
        let unit =
            words.unit().or(sample(column).any(cells::is_marked_angle).then_some(Unit::Degrees));
        let is_whole = |column: usize| sample(column).all(|cell| cell.parse::<i32>().is_ok());
        let mut end = column + 1;
        for names in [&MINUTES[..], &SECONDS] {
            let is_named =
                table.columns.get(end).is_some_and(|next| Words::new(&next.name).has(names));
            end += usize::from(unit == Some(Unit::Degrees) && is_named && is_whole(end - 1));
        }
        let is_hemisphere = |column: usize| {
            sample(column).len() > 0
                && sample(column).all(|cell| ["N", "S", "E", "W"].contains(&cell))
        };
        const DIRECTION: [&str; 9] =
            ["ns", "ew", "n", "e", "hemisphere", "hem", "dir", "ref", "hemi"];
        let names_hemisphere =
            table.columns.get(end).is_some_and(|next| Words::new(&next.name).has(&DIRECTION));
        end += usize::from(unit == Some(Unit::Degrees) && names_hemisphere && is_hemisphere(end));
        Self { column, parts: end - column - 1, unit, letter_o: words.letter_o() }
    }

    /// Whether a column is a later part of this coordinate, and no coordinate of its own.
    pub fn includes(&self, column: usize) -> bool {
        column > self.column && column <= self.column + self.parts
    }

    fn read(&self, table: &Table, record: usize, axis: Axis) -> Option<f64> {
        let cell = table.cell(record, self.column);
        let angle = |text: &str| {
            let angle =
                cells::angle(text, self.letter_o).filter(|_| self.unit == Some(Unit::Degrees))?;
            angle.axis.is_none_or(|marked| marked == axis).then_some(angle.degrees)
        };
        if self.parts == 0 {
            return number(cell).or_else(|| angle(cell));
        }
        let parts =
            (self.column..=self.column + self.parts).map(|column| table.cell(record, column));
        let parts: Vec<&str> = parts.collect();
        angle(&parts.join(" ")).filter(|_| !parts.contains(&""))
    }
}

/// The order of two coordinates in one cell.
#[derive(Clone, Copy, PartialEq)]
pub enum Order {
    Stated { is_east_first: bool },
    Assumed { is_east_first: bool },
}

/// Where the records of a table have their positions.
#[derive(Clone)]
pub enum Place {
    Columns { east: Coordinate, north: Coordinate },
    Geometry { column: usize },
    Pair { column: usize, order: Order, is_angle: bool },
}

impl Place {
    pub fn two_columns(table: &Table, east: usize, north: usize) -> Self {
        Place::Columns { east: Coordinate::new(table, east), north: Coordinate::new(table, north) }
    }

    /// The place, if most of the first cells of a column hold whole positions.
    pub fn one_column(table: &Table, column: usize) -> Option<Self> {
        let (name, sample) =
            (&table.columns[column].name, table.columns[column].filled().take(SAMPLE));
        let is_geometry = |cell: &&str| {
            let mut shape = Shape::default();
            cells::add_geometry(&mut shape, cell).is_ok() && shape.first_point().is_some()
        };
        if sample.clone().any(|cell| is_geometry(&cell)) {
            return Some(Place::Geometry { column });
        }
        let pairs: Vec<cells::Pair> = sample.clone().filter_map(cells::pair).collect();
        let (words, first) = (Words::new(name), sample.clone().next()?);
        let stated = pairs.first()?.is_east_first.or(words.is_east_first());
        // People and map services write the latitude first; a JSON array is usually GeoJSON's.
        let is_beyond_pole = |pair: &cells::Pair| pair.values[0].abs() > 90.0;
        let assumed = first.starts_with('[')
            || 2 * pairs.iter().filter(|pair| is_beyond_pole(pair)).count() > pairs.len();
        let order = stated.map_or(Order::Assumed { is_east_first: assumed }, |is_east_first| {
            Order::Stated { is_east_first }
        });
        let is_angle = words.unit() == Some(Unit::Degrees) || pairs[0].is_east_first.is_some();
        (2 * pairs.len() >= sample.len()).then_some(Place::Pair { column, order, is_angle })
    }

    /// The columns, east first.
    pub fn columns(&self) -> Vec<usize> {
        match self {
            Place::Columns { east, north } => vec![east.column, north.column],
            Place::Geometry { column } | Place::Pair { column, .. } => vec![*column],
        }
    }

    pub fn label(&self, table: &Table) -> String {
        Vec::from_iter(self.columns().into_iter().map(|column| table.label(column))).join(" and ")
    }

    /// The unit that the names or the cells state.
    pub fn unit(&self, table: &Table) -> Result<Option<Unit>, SitesError> {
        match self {
            Place::Columns { east, north } => match (east.unit, north.unit) {
                (Some(a), Some(b)) if a != b => Err(table.error_in_header(format!(
                    "one position column is in {} and the other in {}",
                    a.name(),
                    b.name()
                ))),
                (a, b) => Ok(a.or(b)),
            },
            Place::Pair { is_angle: true, .. } => Ok(Some(Unit::Degrees)),
            Place::Geometry { column } | Place::Pair { column, .. } => {
                Ok(Words::new(&table.columns[*column].name).unit())
            }
        }
    }

    pub fn read(&self, table: &Table, record: usize, shape: &mut Shape) -> Result<(), String> {
        let at = match self {
            Place::Geometry { column } => {
                return cells::add_geometry(shape, table.cell(record, *column));
            }
            Place::Columns { east, north } => {
                let both = east.read(table, record, Axis::East).zip(north.read(
                    table,
                    record,
                    Axis::North,
                ));
                both.map(<[f64; 2]>::from)
            }
            Place::Pair { column, order, .. } => {
                cells::pair(table.cell(record, *column)).map(|pair| {
                    let (Order::Stated { is_east_first } | Order::Assumed { is_east_first }) =
                        *order;
                    let [a, b] = pair.values;
                    if pair.is_east_first.unwrap_or(is_east_first) { [a, b] } else { [b, a] }
                })
            }
        };
        at.map(|at| shape.add_point(at)).ok_or_else(|| {
            let cells = self.columns().into_iter().map(|column| quoted(table.cell(record, column)));
            format!(
                "the cell(s) under {} hold {}",
                self.label(table),
                Vec::from_iter(cells).join(" and ")
            )
        })
    }

    pub fn first_point(&self, table: &Table, record: usize) -> Option<[f64; 2]> {
        let mut shape = Shape::default();
        self.read(table, record, &mut shape).ok().and_then(|()| shape.first_point())
    }

    /// Whether a row with too many or too few cells may have had its coordinates pushed aside:
    /// there is a number where they would then be.
    pub fn may_be_shifted(&self, table: &Table, Ragged { record, width }: Ragged) -> bool {
        let Place::Columns { east, north } = self else { return false };
        let first = east.column.min(north.column);
        let last = (east.column + east.parts).max(north.column + north.parts);
        if table.header_line.is_none() && first == 0 && table.cell(record, 0).contains('.') {
            return false;
        }
        let mut beside = if width > table.width {
            last + 1..last + 1 + width - table.width
        } else if table.delimiter == Some(b' ') || table.ragged.len() == table.len() {
            first.saturating_sub(table.width - width)..first
        } else {
            // Other rows fill the header, so this one has only left out its empty last cells.
            0..0
        };
        beside.any(|column| number(table.cell(record, column)).is_some())
    }
}
