//! What a user can say about a file, and the limits.

use std::str::FromStr;

use crate::Crs;

/// The largest file, in bytes, and the most that an archive may unpack to.
pub const MAX_FILE_BYTES: u64 = 2 << 30;
/// The most points in one file.
pub const MAX_FILE_POINTS: usize = 20_000_000;

/// The unit of a pair of coordinates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unit {
    /// Longitude and latitude, on WGS 84 unless a reference system is stated.
    Degrees,
    /// Metres on a plane.
    Metres,
    /// Kilometres on a plane.
    Kilometres,
    /// Feet on a plane.
    Feet,
}

impl Unit {
    /// The unit's name in a sentence.
    pub fn name(self) -> &'static str {
        match self {
            Unit::Degrees => "degrees",
            Unit::Metres => "metres",
            Unit::Kilometres => "kilometres",
            Unit::Feet => "feet",
        }
    }

    /// `None` for degrees.
    pub(crate) fn in_km(self) -> Option<f64> {
        match self {
            Unit::Degrees => None,
            Unit::Metres => Some(1e-3),
            Unit::Kilometres => Some(1.0),
            Unit::Feet => Some(0.3048e-3),
        }
    }
}

impl FromStr for Unit {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        match name.to_lowercase().as_str() {
            "deg" | "degree" | "degrees" => Ok(Unit::Degrees),
            "m" | "metre" | "metres" | "meter" | "meters" => Ok(Unit::Metres),
            "km" | "kilometre" | "kilometres" | "kilometer" | "kilometers" => Ok(Unit::Kilometres),
            "ft" | "foot" | "feet" => Ok(Unit::Feet),
            _ => Err(format!("unit `{name}` must be m, km, ft or deg")),
        }
    }
}

/// What settles an ambiguous file.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The east and north columns, by name or by number from 1. A column that holds both is
    /// named twice.
    pub columns: Option<[String; 2]>,
    /// The unit of coordinates whose file does not state one.
    pub unit: Option<Unit>,
    /// The reference system of a file that declares none.
    pub crs: Option<Crs>,
    /// Whether east and north stand in each other's place.
    pub swap_axes: bool,
    /// The sheet or layer, by name or by number from 1.
    pub layer: Option<String>,
    /// The column or property that holds the ids.
    pub id_column: Option<String>,
    /// Whether to skip, with a notice, the rows that have no position.
    pub skip_bad_rows: bool,
    /// Whether the two files may lie far apart.
    pub allow_far_apart: bool,
    /// The widest map. At the default of 1000 km, lengths shrink by at most 0.3%.
    pub max_extent_km: f64,
    /// By how much to widen a region that has no area, such as one point or one line.
    pub margin_km: f64,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            columns: None,
            unit: None,
            crs: None,
            swap_axes: false,
            layer: None,
            id_column: None,
            skip_bad_rows: false,
            allow_far_apart: false,
            max_extent_km: 1000.0,
            margin_km: 0.5,
        }
    }
}
