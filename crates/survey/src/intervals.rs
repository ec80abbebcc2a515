//! Confidence intervals that allow for repeated readings at one spot.

use std::array::from_fn;

use statrs::distribution::{ContinuousCDF, StudentsT};

use crate::likelihood::{Law, Likelihood, NO_SCATTER_DB};
use crate::matrix::{self, Vector};
use crate::{Estimate, Fit, FitError, Reading};

/// Half the widths of the 95% intervals, from variances that rest on `count` independent things.
fn half_widths(variances: Vector, count: usize, fitted: usize) -> Vector {
    let freedom = count.saturating_sub(fitted) as f64;
    StudentsT::new(0.0, 1.0, freedom).map_or([0.0; 3], |student| {
        let quantile = student.inverse_cdf(0.975);
        variances.map(|variance| quantile * (variance * count as f64 / freedom).sqrt())
    })
}

/// Readings at one distance are usually of one link, and share its shadowing. So each interval is
/// the wider of two: that for independent readings, and the cluster-robust (sandwich) one.
pub fn around(likelihood: &Likelihood, law: Law) -> Result<Fit, FitError> {
    let is_fixed = likelihood.assumptions.exponent.is_some();
    let (readings, fitted) = (likelihood.readings.len(), if is_fixed { 1 } else { 2 });
    let spots: Vec<&[Reading]> =
        likelihood.readings.chunk_by(|a, b| a.distance_km == b.distance_km).collect();
    let mut widths = [0.0; 3];
    if law.shadowing_db >= NO_SCATTER_DB {
        let covariance = likelihood.covariance(&law)?;
        widths = half_widths(from_fn(|i| covariance[i][i]), readings, fitted);
        if spots.len() < readings {
            let pulls = spots.iter().map(|spot| {
                matrix::times(&covariance, likelihood.score(&law, spot)).map(|pull| pull * pull)
            });
            let robust = half_widths(matrix::sum(pulls), spots.len(), fitted);
            widths = from_fn(|i| widths[i].max(robust[i]));
        }
    }
    let within =
        |value: f64, width: f64| Estimate { value, low: value - width, high: value + width };
    // The line has taken up some of the scatter.
    let shadowing = law.shadowing_db * (readings as f64 / (readings - fitted) as f64).sqrt();
    Ok(Fit {
        level_at_1km_dbm: within(law.level_at_1km_dbm, widths[0]),
        exponent: within(law.exponent, if is_fixed { 0.0 } else { widths[1] }),
        shadowing_db: Estimate {
            value: shadowing,
            low: shadowing / widths[2].exp(),
            high: shadowing * widths[2].exp(),
        },
        readings,
        distances: spots.len(),
    })
}
