//! A generated town to try things on.

/// The meters and gateways of a generated town, in km: 15 by 10 blocks with a park, and meters
/// every 50 m along the streets, or every 20 m in the centre.
pub fn street_grid() -> (Vec<[f64; 2]>, Vec<[f64; 2]>) {
    let places = (0..=300).flat_map(|x| (0..=200).map(move |y| (10 * x, 10 * y)));
    let has_meter = |&(x, y): &(i32, i32)| {
        let spacing = if (x - 1000).pow(2) + (y - 900).pow(2) < 600 * 600 { 20 } else { 50 };
        let in_park = (2001..2600).contains(&x) && (1001..1600).contains(&y);
        !in_park && ((x % 200 == 0 && y % spacing == 0) || (y % 200 == 0 && x % spacing == 0))
    };
    let meters = places.filter(has_meter).map(|(x, y)| [f64::from(x) / 1e3, f64::from(y) / 1e3]);
    (meters.collect(), vec![[0.7, 0.7], [1.3, 1.1], [2.5, 0.3], [0.3, 1.7]])
}
