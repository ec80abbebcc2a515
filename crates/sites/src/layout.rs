//! The points of one or two files on one flat map.

use crate::hull::{area, convex_hull, distinct};
use crate::{Options, Positions, Remedy, SitesError, Unit};

/// WGS 84.
const EQUATOR_KM: f64 = 6378.137;
const ECCENTRICITY_SQUARED: f64 = 0.006_694_379_990_14;
/// Files are far apart if the gap between them is wider than this, and than either of them.
const FAR_KM: f64 = 50.0;
/// Beyond this, no option makes a flat map a fair picture.
const WIDEST_KM: f64 = 4000.0;

/// Positions in km, east and north of their middle.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Layout {
    /// In the order of their file.
    pub devices: Option<Vec<[f64; 2]>>,
    /// Each site once, from west to east.
    pub stations: Option<Vec<[f64; 2]>>,
    /// The corners of the convex hull of all the points.
    pub region: Vec<[f64; 2]>,
    /// What the reader should know, one sentence each.
    pub notices: Vec<String>,
}

/// A point in space, in km: on the ellipsoid, or on the plane z = 0.
fn in_space([x, y]: [f64; 2], unit: Unit) -> [f64; 3] {
    if let Some(km) = unit.in_km() {
        return [x * km, y * km, 0.0];
    }
    let longitude = if x >= 180.0 { x - 360.0 } else { x }.to_radians();
    let (sine, cosine) = y.to_radians().sin_cos();
    let radius = EQUATOR_KM / (1.0 - ECCENTRICITY_SQUARED * sine * sine).sqrt();
    [
        radius * cosine * longitude.cos(),
        radius * cosine * longitude.sin(),
        radius * (1.0 - ECCENTRICITY_SQUARED) * sine,
    ]
}

fn distance(a: [f64; 3], b: [f64; 3]) -> f64 {
    (0..3).map(|i| (a[i] - b[i]).powi(2)).sum::<f64>().sqrt()
}

/// The middle of the points' bounding box, which no order of rows can change, and the distance
/// from it to the farthest.
fn ball<'a>(points: impl Iterator<Item = &'a [f64; 3]> + Clone) -> ([f64; 3], f64) {
    let ends = |i: usize| {
        points
            .clone()
            .fold((f64::MAX, f64::MIN), |(low, high), at| (low.min(at[i]), high.max(at[i])))
    };
    let middle = [0, 1, 2].map(ends).map(|(low, high)| low / 2.0 + high / 2.0);
    (middle, points.map(|&at| distance(at, middle)).fold(0.0, f64::max))
}

/// East and north at a point of the ellipsoid.
fn tangents([x, y, z]: [f64; 3]) -> [[f64; 3]; 2] {
    let (east_sine, east_cosine) = y.atan2(x).sin_cos();
    let (sine, cosine) = z.atan2((1.0 - ECCENTRICITY_SQUARED) * x.hypot(y)).sin_cos();
    [[-east_sine, east_cosine, 0.0], [-sine * east_cosine, -sine * east_sine, cosine]]
}

/// One file's points in space.
struct Cloud<'a> {
    role: &'static str,
    file: &'a Positions,
    points: Vec<[f64; 3]>,
}

impl Cloud<'_> {
    fn describe(&self, index: usize) -> String {
        let [x, y] = self.file.coordinates[index];
        format!("line {} of the {} file, at east {x}, north {y}", self.file.lines[index], self.role)
    }
}

fn check_together(a: &Cloud, b: &Cloud, options: &Options) -> Result<(), SitesError> {
    if (a.file.unit == Unit::Degrees) != (b.file.unit == Unit::Degrees) {
        let cause = format!(
            "the devices are in {} and the base stations in {}",
            a.file.unit.name(),
            b.file.unit.name()
        );
        return Err(SitesError::new(cause + "; save both in degrees, or both on one plane"));
    }
    let ((middle_a, radius_a), (middle_b, radius_b)) =
        (ball(a.points.iter()), ball(b.points.iter()));
    let gap = distance(middle_a, middle_b) - radius_a - radius_b;
    if gap > FAR_KM.max(2.0 * radius_a.max(radius_b)) && !options.allow_far_apart {
        let cause = format!(
            "the two files lie {gap:.0} km apart, as if one had its axes swapped: compare {}, with {}",
            a.describe(0),
            b.describe(0)
        );
        return Err(SitesError::new(cause).settled_by(Remedy::AllowFarApart));
    }
    Ok(())
}

/// Names the point farthest from the median, which is the likeliest mistake.
fn too_wide(clouds: &[Cloud], extent: f64, limit: f64) -> SitesError {
    let median = [0, 1, 2].map(|axis| {
        let mut values: Vec<f64> =
            clouds.iter().flat_map(|cloud| &cloud.points).map(|at| at[axis]).collect();
        let half = values.len() / 2;
        *values.select_nth_unstable_by(half, f64::total_cmp).1
    });
    let all =
        clouds.iter().flat_map(|cloud| (0..cloud.points.len()).map(move |index| (cloud, index)));
    let away = |&(cloud, index): &(&Cloud, usize)| distance(cloud.points[index], median);
    let farthest =
        all.max_by(|a, b| away(a).total_cmp(&away(b))).map(|(cloud, index)| cloud.describe(index));
    let error = SitesError::new(format!(
        "the extent of the points, {:.0} km, is too large for one flat map: the limit is {limit} km; the farthest is on {}",
        extent.min(1e15),
        farthest.unwrap_or_default()
    ));
    error.settled_by(Remedy::MaxExtent)
}

impl Layout {
    /// Projects degrees onto the plane that touches the Earth at the middle of the points. That
    /// works in the same way at the poles and across the 180° meridian.
    pub fn new(
        devices: Option<&Positions>,
        stations: Option<&Positions>,
        options: &Options,
    ) -> Result<Self, SitesError> {
        let limit = options.max_extent_km;
        if !(limit > 0.0 && limit <= WIDEST_KM) {
            return Err(SitesError::new(format!(
                "max-extent-km = {limit}: must be above 0 and at most {WIDEST_KM}"
            )));
        }
        let mut clouds = Vec::new();
        for (role, file) in [("device", devices), ("base station", stations)] {
            let points = |file: &Positions| {
                file.coordinates.iter().map(|&at| in_space(at, file.unit)).collect()
            };
            clouds.extend(file.map(|file| Cloud { role, file, points: points(file) }));
        }
        match &clouds[..] {
            [] => return Err(SitesError::new("there are no positions")),
            [a, b] => check_together(a, b, options)?,
            _ => {}
        }
        let (middle, radius) = ball(clouds.iter().flat_map(|cloud| &cloud.points));
        if 2.0 * radius > limit {
            return Err(too_wide(&clouds, 2.0 * radius, limit));
        }
        let on_earth = clouds[0].file.unit == Unit::Degrees;
        let axes = if on_earth { tangents(middle) } else { [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0]] };
        // Rounding to the millimetre hides the last digits in which two spellings of a number differ.
        let along = |at: [f64; 3], axis: [f64; 3]| {
            ((0..3).map(|i| (at[i] - middle[i]) * axis[i]).sum::<f64>() * 1e6).round() / 1e6
        };
        let mut flat = clouds.into_iter().map(|cloud| {
            Vec::from_iter(cloud.points.iter().map(|&at| axes.map(|axis| along(at, axis))))
        });
        let devices = devices.and_then(|_| flat.next());
        let listed = stations.map_or(0, |file| file.coordinates.len());
        let stations = flat.next().map(distinct);

        let mut notices = Vec::new();
        if let Some(sites) = stations.as_ref().map(Vec::len).filter(|&sites| sites < listed) {
            notices.push(format!("The {listed} base stations stand at {sites} distinct sites; those at one spot count as one."));
        }
        let mut region = convex_hull(devices.iter().chain(&stations).flatten().copied().collect());
        if area(&region) <= 1e-4 * radius * radius {
            let margin = options.margin_km;
            let square = |&[x, y]: &[f64; 2]| {
                [
                    [x - margin, y - margin],
                    [x + margin, y - margin],
                    [x + margin, y + margin],
                    [x - margin, y + margin],
                ]
            };
            region = convex_hull(region.iter().flat_map(square).collect());
            notices.push(format!(
                "The points enclose next to no area, so their region is widened by {margin:.3} km."
            ));
        }
        Ok(Self { devices, stations, region, notices })
    }
}
