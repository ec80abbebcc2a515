//! The values that one key takes.

use anyhow::{Context, Result, bail, ensure};
use m2m_numerics::{linear_grid, log_grid, significant};
use m2m_system_model::{Key, Scenario};

pub const MAX_POINTS: usize = 100_000;

pub struct Varied {
    pub key: Key,
    pub values: Vec<f64>,
    pub logarithmic: bool,
}

fn check_count(count: f64) -> Result<usize> {
    ensure!(count <= MAX_POINTS as f64, "{count} points are too many: the limit is {MAX_POINTS}");
    ensure!(
        count >= 2.0 && count.fract() == 0.0,
        "a range needs a whole number of points, 2 or more"
    );
    Ok(count as usize)
}

impl Varied {
    /// Reads `KEY=VALUES`.
    pub fn parse(text: &str) -> Result<Self> {
        let parse = || {
            let (name, values) =
                text.split_once('=').context("must be KEY=VALUES, as in stages=1,2,3")?;
            let key: Key = name.trim().parse()?;
            let value = |text: &str| {
                let checked = Scenario::default().with_assignment(&format!("{key}={text}"))?;
                // A cap in dBm is kept in mW, and would come back with a rounding error.
                anyhow::Ok(key.parse_value(text).unwrap_or(checked.get(key)))
            };
            let count = |text: &str| {
                check_count(text.trim().parse().ok().context("the count must be a number")?)
            };
            let parts: Vec<&str> = values.split(':').collect();
            ensure!(
                parts.len() == 1 || key.words().is_empty(),
                "{key} takes a list of words, as in {key}={}",
                key.words().join(",")
            );
            let values = match parts[..] {
                [list] => list.split(',').map(value).collect::<Result<_>>()?,
                [from, to] => linear_grid(
                    value(from)?,
                    value(to)?,
                    check_count((value(to)? - value(from)?).abs() + 1.0)?,
                ),
                [from, to, points] => linear_grid(value(from)?, value(to)?, count(points)?),
                [from, to, points, "log"] => {
                    ensure!(
                        value(from)? > 0.0 && value(to)? > 0.0,
                        "both ends of a logarithmic range must be above 0"
                    );
                    log_grid(value(from)?, value(to)?, count(points)?)
                }
                _ => bail!(
                    "the values must be A,B,C or FROM:TO or FROM:TO:COUNT or FROM:TO:COUNT:log"
                ),
            };
            ensure!(
                parts.len() == 1 || values.iter().all(|value| value.is_finite()),
                "both ends of a range must be finite"
            );
            // Twelve digits turn 0.30000000000000004 back into 0.3, and 3.9999999999999996 into 4.
            let tidy = |value: f64| {
                if parts.len() == 1 { value } else { significant(value, 12) }
            };
            Ok(Self {
                key,
                values: values.into_iter().map(tidy).collect(),
                logarithmic: parts.len() == 4,
            })
        };
        parse().with_context(|| format!("--vary {text}"))
    }
}
