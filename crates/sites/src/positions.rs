//! The points of one file.

use crate::{MAX_FILE_POINTS, Options, Remedy, SitesError, Unit};

/// The points of one file, in its own coordinates. There is at least one.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Positions {
    /// East and north: longitude and latitude, or x and y.
    pub coordinates: Vec<[f64; 2]>,
    /// Their unit.
    pub unit: Unit,
    /// The columns used, in words.
    pub source: String,
    /// What the reader should know, one sentence each.
    pub notices: Vec<String>,
    pub(crate) lines: Vec<u32>,
    ids: String,
    id_ends: Vec<usize>,
    skipped: Vec<usize>,
}

impl Positions {
    pub(crate) fn new(unit: Unit, source: String) -> Self {
        let (coordinates, notices, lines, id_ends, skipped) = Default::default();
        Self { coordinates, unit, source, notices, lines, ids: String::new(), id_ends, skipped }
    }

    /// The user's id of a point or, if it has none, its number from 1.
    pub fn id(&self, index: usize) -> String {
        let start = index.checked_sub(1).map_or(0, |before| self.id_ends[before]);
        match &self.ids[start..self.id_ends[index]] {
            "" => (index + 1).to_string(),
            id => id.into(),
        }
    }

    pub(crate) fn push(&mut self, at: [f64; 2], id: &str, line: usize) -> Result<(), SitesError> {
        if self.coordinates.len() == MAX_FILE_POINTS {
            return Err(SitesError::new(format!(
                "too many points: the limit is {MAX_FILE_POINTS}"
            ))
            .at(line));
        }
        self.coordinates.push(at);
        self.lines.push(line as u32);
        self.ids.push_str(id);
        self.id_ends.push(self.ids.len());
        Ok(())
    }

    /// Refuses a row that has no position, or skips it if that is allowed.
    pub(crate) fn reject(
        &mut self,
        cause: &str,
        line: usize,
        options: &Options,
    ) -> Result<(), SitesError> {
        if !options.skip_bad_rows {
            return Err(SitesError::new(format!("no position: {cause}"))
                .at(line)
                .settled_by(Remedy::SkipBadRows));
        }
        self.skipped.push(line);
        Ok(())
    }

    /// The first point that cannot be a longitude and a latitude.
    pub(crate) fn first_beyond_degrees(&self) -> Option<usize> {
        self.coordinates.iter().position(|&at| !is_degrees(at))
    }

    /// For formats whose coordinates are degrees unless they cannot be.
    pub(crate) fn settle_unit(&mut self, options: &Options) -> Result<(), SitesError> {
        let Some(index) = self.first_beyond_degrees().filter(|_| self.unit == Unit::Degrees) else {
            return Ok(());
        };
        let [x, y] = self.coordinates[index];
        let remedy = if is_degrees([y, x]) { Remedy::Columns } else { Remedy::Unit };
        let error = SitesError::new(format!("({x}, {y}) is not a longitude and a latitude"));
        let plane = options.unit.filter(|&unit| unit != Unit::Degrees);
        self.unit = plane.ok_or_else(|| error.at(self.lines[index] as usize).settled_by(remedy))?;
        Ok(())
    }

    pub(crate) fn finish(mut self) -> Result<Self, SitesError> {
        if self.coordinates.is_empty() {
            return Err(SitesError::new("the file holds no position"));
        }
        if !self.skipped.is_empty() {
            let shown: Vec<String> = self.skipped.iter().take(10).map(usize::to_string).collect();
            let (count, more) =
                (self.skipped.len(), if self.skipped.len() > 10 { ", …" } else { "" });
            self.notices.push(format!(
                "Skipped {count} row(s) with no position, at line(s) {}{more}.",
                shown.join(", ")
            ));
        }
        Ok(self)
    }
}

/// Longitudes may run from −180 to 180 or from 0 to 360.
pub(crate) fn is_degrees([longitude, latitude]: [f64; 2]) -> bool {
    (-180.0..=360.0).contains(&longitude) && latitude.abs() <= 90.0
}
