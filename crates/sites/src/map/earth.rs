//! Points in space, on the ellipsoid or on a plane.

use crate::Unit;

/// WGS 84.
pub const EQUATOR_KM: f64 = 6378.137;
const ECCENTRICITY_SQUARED: f64 = 0.006_694_379_990_14;

/// A point in space, in km: on the ellipsoid, or on the plane z = 0.
pub fn in_space([x, y]: [f64; 2], unit: Unit) -> [f64; 3] {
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

pub fn distance(a: [f64; 3], b: [f64; 3]) -> f64 {
    (0..3).map(|i| (a[i] - b[i]).powi(2)).sum::<f64>().sqrt()
}

/// A ball that holds some points.
pub struct Ball {
    /// The middle of their bounding box, which no order of rows can change.
    pub middle: [f64; 3],
    pub radius: f64,
}

pub fn ball<'a>(points: impl Iterator<Item = &'a [f64; 3]> + Clone) -> Ball {
    let ends = |i: usize| {
        points
            .clone()
            .fold((f64::MAX, f64::MIN), |(low, high), at| (low.min(at[i]), high.max(at[i])))
    };
    let middle = [0, 1, 2].map(ends).map(|(low, high)| low / 2.0 + high / 2.0);
    Ball { middle, radius: points.map(|&at| distance(at, middle)).fold(0.0, f64::max) }
}

/// East and north at a point of the ellipsoid.
pub fn tangents([x, y, z]: [f64; 3]) -> [[f64; 3]; 2] {
    let (east_sine, east_cosine) = y.atan2(x).sin_cos();
    let (sine, cosine) = z.atan2((1.0 - ECCENTRICITY_SQUARED) * x.hypot(y)).sin_cos();
    [[-east_sine, east_cosine, 0.0], [-sine * east_cosine, -sine * east_sine, cosine]]
}
