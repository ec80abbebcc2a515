//! From the shapes of GIS formats to points. A polygon stands for its centroid.

use geo_traits::{
    CoordTrait, GeometryCollectionTrait, GeometryTrait, GeometryType, LineStringTrait,
    MultiPointTrait, MultiPolygonTrait, PointTrait, PolygonTrait,
};

use super::too_many_points;
use crate::error::quoted;
use crate::{MAX_FILE_POINTS, SitesError};

/// How a ring counts towards the area of its polygon.
#[derive(Clone, Copy)]
pub enum Ring {
    Outer,
    Hole,
    /// Esri's formats wind outer rings one way and holes the other.
    ByWinding,
}

/// The geometry of one record.
#[derive(Default)]
pub struct Shape {
    points: Vec<[f64; 2]>,
    /// Moments are taken about a corner, since a house is tiny beside its grid coordinates.
    corner: Option<[f64; 2]>,
    area: f64,
    moment: [f64; 2],
    has_line: bool,
    /// The reference system that the geometry itself declares.
    pub crs: Option<String>,
}

impl Shape {
    pub fn add_point(&mut self, at: [f64; 2]) {
        self.points.push(at);
    }

    pub fn add_line(&mut self) {
        self.has_line = true;
    }

    pub fn add_ring(&mut self, corners: &[[f64; 2]], ring: Ring) {
        let Some(&first) = corners.first() else { return };
        let origin = *self.corner.get_or_insert(first);
        let offsets = corners.iter().map(|at| [at[0] - origin[0], at[1] - origin[1]]);
        let (mut area, mut moment) = (0.0, [0.0; 2]);
        for (a, b) in offsets.clone().zip(offsets.cycle().skip(1)) {
            let triangle = (a[0] * b[1] - a[1] * b[0]) / 2.0;
            area += triangle;
            moment = [0, 1].map(|i| moment[i] + triangle * (a[i] + b[i]) / 3.0);
        }
        let sign = match ring {
            Ring::Outer => f64::signum(area),
            Ring::Hole => -f64::signum(area),
            Ring::ByWinding => 1.0,
        };
        self.area += sign * area;
        self.moment = [0, 1].map(|i| self.moment[i] + sign * moment[i]);
    }

    /// The first ring is the outer one.
    pub fn add_polygon(&mut self, rings: impl IntoIterator<Item = Vec<[f64; 2]>>) {
        for (index, corners) in rings.into_iter().enumerate() {
            self.add_ring(&corners, if index == 0 { Ring::Outer } else { Ring::Hole });
        }
    }

    /// Adds well-known text or binary, once parsed.
    pub fn add(&mut self, geometry: &impl GeometryTrait<T = f64>) {
        match geometry.as_type() {
            GeometryType::Point(point) => self.points.extend(point.coord().map(xy)),
            GeometryType::MultiPoint(all) => {
                all.points().for_each(|point| self.points.extend(point.coord().map(xy)));
            }
            GeometryType::Polygon(polygon) => self.add_polygon(rings(polygon)),
            GeometryType::MultiPolygon(all) => {
                all.polygons().for_each(|polygon| self.add_polygon(rings(&polygon)));
            }
            GeometryType::GeometryCollection(all) => {
                all.geometries().for_each(|part| self.add(&part));
            }
            _ => self.add_line(),
        }
    }

    pub fn add_well_known_binary(&mut self, bytes: &[u8]) -> Result<(), String> {
        let geometry = wkb::reader::read_wkb(bytes);
        self.add(&geometry.map_err(|_| "the geometry is damaged, or has curves")?);
        Ok(())
    }

    fn centroid(&self) -> Option<[f64; 2]> {
        let offset = |i: usize| if self.area == 0.0 { 0.0 } else { self.moment[i] / self.area };
        self.corner.map(|corner| [0, 1].map(|i| corner[i] + offset(i)))
    }

    /// A point that stands for the whole shape.
    pub fn first_point(&self) -> Option<[f64; 2]> {
        self.points.first().copied().or_else(|| self.centroid())
    }

    /// Empties the shape, and keeps its memory for the next record.
    fn clear(&mut self) {
        self.points.clear();
        (self.corner, self.area, self.moment, self.has_line, self.crs) = Default::default();
    }
}

fn xy(coordinate: impl CoordTrait<T = f64>) -> [f64; 2] {
    [coordinate.x(), coordinate.y()]
}

fn rings(polygon: &impl PolygonTrait<T = f64>) -> Vec<Vec<[f64; 2]>> {
    let rings = polygon.exterior().into_iter().chain(polygon.interiors());
    rings.map(|ring| ring.coords().map(xy).collect()).collect()
}

/// The records that have no position.
#[derive(Clone, Debug, Default)]
pub struct Faults {
    pub records: Vec<u32>,
    /// The earliest of them, and what is wrong with it.
    pub first: Option<(usize, String)>,
}

impl Faults {
    pub fn add(&mut self, record: usize, cause: impl FnOnce() -> String) {
        self.records.push(record as u32);
        if self.first.as_ref().is_none_or(|(first, _)| record < *first) {
            self.first = Some((record, cause()));
        }
    }
}

/// The points of a table. A record may have several, or none.
#[derive(Clone, Debug, Default)]
pub struct Points {
    pub at: Vec<[f64; 2]>,
    /// The record of each point.
    pub records: Vec<u32>,
    pub faults: Faults,
    pub centroids: usize,
    /// Whether some record has a geometry that is a line, or damaged.
    pub has_unusable: bool,
    /// The reference system, in the words of the file.
    pub crs: Option<String>,
}

impl Points {
    pub fn declare(&mut self, crs: String) -> Result<(), SitesError> {
        let differs = |known: &&String| {
            **known != crs
                && crate::map::epsg_code(known)
                    .is_none_or(|code| Some(code) != crate::map::epsg_code(&crs))
        };
        if let Some(known) = self.crs.as_ref().filter(differs) {
            return Err(SitesError::new(format!(
                "the file mixes the reference systems {} and {}; save it in one",
                quoted(known),
                quoted(&crs)
            )));
        }
        self.crs = Some(crs);
        Ok(())
    }

    /// Adds the shape of a record, if `outcome` says that it was read, and empties it.
    pub fn take(
        &mut self,
        record: usize,
        shape: &mut Shape,
        outcome: Result<(), String>,
    ) -> Result<(), SitesError> {
        // A point beside a polygon is its label or its entrance, and not a second device.
        let centroid = shape.centroid().filter(|_| shape.points.is_empty());
        shape.points.extend(centroid);
        let is_finite = shape.points.as_flattened().iter().all(|value| value.is_finite());
        self.has_unusable |= outcome.is_err() || shape.has_line;
        match outcome {
            Err(cause) => self.faults.add(record, || cause),
            Ok(()) if shape.points.is_empty() || !is_finite => {
                let what = if shape.has_line { "is a line" } else { "is empty" };
                self.faults.add(record, || format!("the geometry {what}"));
            }
            Ok(()) => {
                self.centroids += usize::from(centroid.is_some());
                self.at.extend(&shape.points);
                self.records.resize(self.at.len(), record as u32);
                shape.crs.take().map_or(Ok(()), |crs| self.declare(crs))?;
            }
        }
        shape.clear();
        if self.at.len() > MAX_FILE_POINTS { Err(too_many_points()) } else { Ok(()) }
    }

    /// Makes a fault of every point for which there is a cause.
    pub fn reject(&mut self, cause: impl Fn([f64; 2]) -> Option<String>) {
        let mut kept = 0;
        for index in 0..self.at.len() {
            let (at, record) = (self.at[index], self.records[index]);
            match cause(at) {
                Some(cause) => self.faults.add(record as usize, || cause),
                None => {
                    (self.at[kept], self.records[kept]) = (at, record);
                    kept += 1;
                }
            }
        }
        self.at.truncate(kept);
        self.records.truncate(kept);
    }
}
