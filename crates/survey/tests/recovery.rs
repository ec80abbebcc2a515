//! Fits of generated surveys, whose law is known.

use m2m_survey::{Assumptions, Estimate, Fit, FitError, Reading, fit};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// The level at 1 km, the exponent and the shadowing.
const TRUTH: [f64; 3] = [-107.0, 3.76, 8.0];
const FLOOR_DBM: f64 = -125.0;

/// Links from 0.1 to 10 km, each heard `repeats` times at the same level.
fn survey(seed: u64, links: usize, repeats: usize) -> Vec<Reading> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut uniform = || ((random.next_u64() >> 11) as f64 + 0.5) / 2f64.powi(53);
    let link = |_| {
        let decades = 2.0 * uniform() - 1.0;
        let normal = (-2.0 * uniform().ln()).sqrt() * (std::f64::consts::TAU * uniform()).cos();
        let level_dbm = TRUTH[0] - 10.0 * TRUTH[1] * decades + TRUTH[2] * normal;
        vec![Reading { distance_km: 10f64.powf(decades), level_dbm }; repeats]
    };
    (0..links).flat_map(link).collect()
}

fn assuming(floor_dbm: Option<f64>, exponent: Option<f64>) -> Assumptions {
    let mut assumptions = Assumptions::default();
    (assumptions.floor_dbm, assumptions.exponent) = (floor_dbm, exponent);
    assumptions
}

fn estimates(fit: Fit) -> [Estimate; 3] {
    [fit.level_at_1km_dbm, fit.exponent, fit.shadowing_db]
}

fn readings<const N: usize>(pairs: [(f64, f64); N]) -> [Reading; N] {
    pairs.map(|(distance_km, level_dbm)| Reading { distance_km, level_dbm })
}

/// The residuals are 1, −1, −1 and 1, and Student's quantile for 2 degrees of freedom is 4.3027.
#[test]
fn without_a_floor_it_is_the_textbook_regression() {
    let line = readings([(0.1, -69.0), (1.0, -101.0), (10.0, -131.0), (100.0, -159.0)]);
    let [level, exponent, shadowing] = estimates(fit(&line, &Assumptions::default()).unwrap());
    for (found, expected) in [
        (level.value, -100.0),
        (exponent.value, 3.0),
        (shadowing.value, 2f64.sqrt()),
        (exponent.high - 3.0, 4.3027 * (2.0f64 / 500.0).sqrt()),
        (level.high + 100.0, 4.3027 * (2.0f64 * (0.25 + 25.0 / 500.0)).sqrt()),
    ] {
        assert!((found - expected).abs() < 1e-4, "{found} against {expected}");
    }
}

#[test]
fn the_floor_recovers_a_slope_that_least_squares_flattens() {
    let mut heard = survey(1, 40_000, 1);
    heard.retain(|reading| reading.level_dbm >= -105.0);
    assert!(fit(&heard, &Assumptions::default()).unwrap().exponent.high < 3.0);
    let found = estimates(fit(&heard, &assuming(Some(-105.0), None)).unwrap());
    for (estimate, truth) in found.into_iter().zip(TRUTH) {
        assert!((estimate.value / truth - 1.0).abs() < 0.03, "{estimate:?}");
    }
}

#[test]
fn the_intervals_hold_the_truth_nineteen_times_in_twenty() {
    const SURVEYS: u64 = 1000;
    for (repeats, assumptions) in [
        (1, assuming(None, None)),
        (1, assuming(Some(FLOOR_DBM), None)),
        (5, assuming(None, None)),
        (5, assuming(Some(FLOOR_DBM), None)),
        (1, assuming(Some(FLOOR_DBM), Some(TRUTH[1]))),
    ] {
        let fits = (0..SURVEYS).map(|seed| fit(&survey(seed, 300, repeats), &assumptions).unwrap());
        let fits: Vec<_> = fits.map(estimates).collect();
        for i in (0..3).filter(|&i| i != 1 || assumptions.exponent.is_none()) {
            let hits = fits.iter().filter(|fit| (fit[i].low..=fit[i].high).contains(&TRUTH[i]));
            let share = hits.count() as f64 / SURVEYS as f64;
            // Four standard errors of a share of 1000.
            assert!((share - 0.95).abs() < 0.028, "{assumptions:?} × {repeats}, {i}: {share}");
        }
    }
}

#[test]
fn surveys_that_settle_nothing_are_refused() {
    let plain = Assumptions::default();
    let spot = readings([(2.0, -100.0), (2.0, -104.0), (2.0, -102.0)]);
    assert_eq!(fit(&spot, &plain), Err(FitError::OneDistance));
    let held = fit(&spot, &assuming(None, Some(3.0))).unwrap();
    assert!((held.level_dbm(2.0) + 102.0).abs() < 1e-9);
    assert_eq!(fit(&spot, &assuming(Some(-101.0), None)), Err(FitError::TooFewReadings(1)));
    assert_eq!(fit(&readings([(0.0, -50.0); 3]), &plain), Err(FitError::BadNumber));
    // No truncated normal has a standard deviation above its mean height over the floor.
    let crowded = [-120.0, -120.0, -120.0, -119.9, -90.0].map(|level| (1.0, level));
    assert_eq!(
        fit(&readings(crowded), &assuming(Some(-120.0), Some(3.0))),
        Err(FitError::NoMaximum)
    );
}

#[test]
fn levels_on_a_line_have_no_shadowing() {
    let line = readings([(0.1, -70.0), (1.0, -100.0), (10.0, -130.0)]);
    let found = fit(&line, &assuming(Some(-140.0), None)).unwrap();
    assert!(found.shadowing_db.high < 1e-9 && (found.exponent.low - 3.0).abs() < 1e-9);
}
