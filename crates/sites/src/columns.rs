//! Which cells of a row hold its position and its id.

use crate::error::quoted;
use crate::text::number;
use crate::{Options, Remedy, SitesError, Unit};

const LONGITUDE: &[&str] = &["lon", "lng", "long", "longitude"];
const LATITUDE: &[&str] = &["lat", "latitude"];
const EAST: &[&str] = &["x", "easting"];
const NORTH: &[&str] = &["y", "northing"];
const RADIOS: &[&str] = &["GSM", "UMTS", "LTE", "CDMA", "NR", "NBIOT"];

/// Where a row's position is.
#[derive(Clone, Copy)]
pub enum Place {
    /// East and north, and their unit if the header states it.
    Pair([usize; 2], Option<Unit>),
    Wkt(usize),
}

impl Place {
    pub fn position(self, row: &[&str]) -> Option<[f64; 2]> {
        match self {
            Place::Pair([east, north], _) => {
                Some([number(row.get(east)?)?, number(row.get(north)?)?])
            }
            Place::Wkt(column) => wkt_point(row.get(column)?),
        }
    }

    pub fn columns(self) -> Vec<usize> {
        match self {
            Place::Pair(pair, _) => pair.to_vec(),
            Place::Wkt(column) => vec![column],
        }
    }
}

/// `POINT (8.5 47.3)`, perhaps with an SRID before it or a height after it.
fn wkt_point(cell: &str) -> Option<[f64; 2]> {
    let (kind, rest) = cell.split_once('(')?;
    let after_srid = kind.strip_prefix("SRID=").and_then(|rest| rest.split_once(';'));
    let kind = after_srid.map_or(kind, |(_, kind)| kind).trim_start();
    kind.get(..5).filter(|word| word.eq_ignore_ascii_case("point"))?;
    let mut numbers = rest.trim_end().strip_suffix(')')?.split_whitespace().map(number);
    Some([numbers.next()??, numbers.next()??])
}

/// The words of a name, in lower case: `gatewayLat (deg)` has gateway, lat and deg.
fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    for c in name.chars() {
        if c.is_uppercase() && spaced.ends_with(char::is_lowercase) {
            spaced.push(' ');
        }
        spaced.push(c);
    }
    spaced
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(str::to_lowercase)
        .collect()
}

fn is_one_of(name: &str, names: &[&str]) -> bool {
    names.iter().any(|known| name.trim().eq_ignore_ascii_case(known))
}

fn mentions(name: &str, names: &[&str]) -> bool {
    is_one_of(name, names) || words(name).iter().any(|word| names.contains(&word.as_str()))
}

/// The columns that have exactly one of these names or, failing that, mention one.
fn matching(header: &[&str], names: &[&str]) -> Vec<usize> {
    let by = |test: fn(&str, &[&str]) -> bool| {
        Vec::from_iter((0..header.len()).filter(|&i| test(header[i], names)))
    };
    Some(by(is_one_of)).filter(|exact| !exact.is_empty()).unwrap_or_else(|| by(mentions))
}

fn unit_in(name: &str) -> Option<Unit> {
    let degrees = mentions(name, LONGITUDE) || mentions(name, LATITUDE);
    if degrees {
        Some(Unit::Degrees)
    } else {
        words(name).iter().rev().find_map(|word| word.parse().ok())
    }
}

fn pair(header: &[&str], columns: [usize; 2]) -> Result<Place, SitesError> {
    match columns.map(|column| unit_in(header[column])) {
        [Some(a), Some(b)] if a != b => Err(SitesError::new(format!(
            "one position column is in {} and the other in {}",
            a.name(),
            b.name()
        ))),
        [a, b] => Ok(Place::Pair(columns, a.or(b))),
    }
}

/// A column given by its name, or by its number from 1.
pub fn named(header: &[&str], name: &str) -> Option<usize> {
    let by_number = || {
        name.trim().parse::<usize>().ok()?.checked_sub(1).filter(|&column| column < header.len())
    };
    header
        .iter()
        .position(|cell| cell.trim().to_lowercase() == name.trim().to_lowercase())
        .or_else(by_number)
}

/// The place that a row names, if it is a header. `below` are the rows after it.
pub fn in_header(
    header: &[&str],
    below: &[Vec<&str>],
    options: &Options,
) -> Option<Result<Place, SitesError>> {
    if let Some([east, north]) = &options.columns {
        let columns = [named(header, east)?, named(header, north)?];
        return columns
            .iter()
            .all(|&column| number(header[column]).is_none())
            .then(|| pair(header, columns));
    }
    let by_names = |east, north| match (&matching(header, east)[..], &matching(header, north)[..]) {
        ([], _) | (_, []) => None,
        (&[east], &[north]) => (east != north).then(|| pair(header, [east, north])),
        (east, north) => {
            let names: Vec<String> =
                east.iter().chain(north).map(|&column| quoted(header[column])).collect();
            let cause = format!("several columns could hold the position: {}", names.join(", "));
            Some(Err(SitesError::new(cause).settled_by(Remedy::Columns)))
        }
    };
    let wkt = || {
        let column = below.iter().find_map(|row| wkt_column(row))?;
        let names_it = header.get(column).is_some_and(|name| !name.trim().is_empty());
        (names_it && wkt_column(header).is_none()).then_some(Ok(Place::Wkt(column)))
    };
    by_names(LONGITUDE, LATITUDE).or_else(wkt).or_else(|| by_names(EAST, NORTH))
}

fn wkt_column(row: &[&str]) -> Option<usize> {
    row.iter().position(|cell| wkt_point(cell).is_some())
}

/// The place of a position, and of an id, in a row of a file that has no header.
pub fn without_header(row: &[&str], options: &Options) -> Option<(Place, Option<usize>)> {
    let is_opencellid = row.len() == 14 && is_one_of(row[0], RADIOS);
    let place = match &options.columns {
        Some([east, north]) => Place::Pair([named(row, east)?, named(row, north)?], None),
        None if is_opencellid => Place::Pair([6, 7], Some(Unit::Degrees)),
        None => Place::Wkt(wkt_column(row)?),
    };
    place.position(row).map(|_| (place, is_opencellid.then_some(4)))
}

/// How well a name fits an id column; lower is better.
pub fn id_rank(name: &str) -> Option<u8> {
    if is_one_of(name, &["id"]) {
        Some(0)
    } else if mentions(name, &["id", "fid", "objectid", "eui", "deveui", "serial"]) {
        Some(1)
    } else {
        is_one_of(name, &["name", "label", "meter", "device", "cell"]).then_some(2)
    }
}
