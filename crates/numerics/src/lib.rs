//! Special functions, quadrature, interpolation and minimisation in one variable.
//!
//! A routine that cannot reach its tolerance returns [`NotConverged`], never a number.
//!
//! ```
//! let area = m2m_numerics::integrate(|x| Ok(x.sin()), 0.0, std::f64::consts::PI, 1e-10)?;
//! assert!((area - 2.0).abs() < 1e-10);
//! assert!(m2m_numerics::integrate(|x| Ok(1.0 / x), 0.0, 1.0, 1e-10).is_err());
//! # Ok::<(), m2m_numerics::NotConverged>(())
//! ```

mod chebyshev;
mod counts;
mod minimise;
mod quadrature;
mod rounding;
mod special;

pub use chebyshev::Tabulated;
pub use counts::{CountRule, NegativeBinomial};
pub use minimise::{Minimum, linear_grid, local_minima, log_grid, scan_minima};
pub use quadrature::{gauss_legendre, integrate};
pub use rounding::significant;
pub use special::{exponential_integral, ln_exp_m1, ln_lower_gamma};

/// A sum, integral or table did not reach its tolerance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0} did not converge")]
pub struct NotConverged(pub &'static str);

/// The outcome of a numerical routine.
pub type Result<T> = std::result::Result<T, NotConverged>;
