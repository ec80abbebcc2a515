//! How many senders a receiver has.

/// Shape of the gamma law fitted to the area of a Poisson–Voronoi cell (Ferenc and Néda, 2007).
pub const CELL_AREA_SHAPE: f64 = 3.5;

/// The true second moment of the area of such a cell of unit mean, which is also the mean area of
/// the zero cell, the one that covers a given point. The gamma law gives 9/7.
pub const COVERING_AREA: f64 = 1.280_176;

/// The load N_a of a typical receiver: Poisson given a gamma-distributed cell area, which makes it
/// negative binomial (Lemma 6). Its PMF needs special functions, and is in `m2m-rate`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LoadLaw {
    pub(crate) mean: f64,
}

impl LoadLaw {
    /// E\[N_a\].
    pub fn mean(&self) -> f64 {
        self.mean
    }

    /// E\[N_a²\].
    pub fn second_moment(&self) -> f64 {
        self.mean + (1.0 + 1.0 / CELL_AREA_SHAPE) * self.mean * self.mean
    }

    /// The generating function E\[z^N_a\], for z in \[0, 1\].
    pub fn generating_function(&self, z: f64) -> f64 {
        (1.0 + (1.0 - z) * self.mean / CELL_AREA_SHAPE).powf(-CELL_AREA_SHAPE)
    }

    /// p_th, the probability that a cell has a sender.
    pub fn busy_probability(&self) -> f64 {
        -(-CELL_AREA_SHAPE * (self.mean / CELL_AREA_SHAPE).ln_1p()).exp_m1()
    }

    /// The mean load of a cell that has a sender.
    pub fn mean_when_busy(&self) -> f64 {
        self.mean / self.busy_probability()
    }

    /// The second moment of the load of a cell that has a sender.
    pub fn second_moment_when_busy(&self) -> f64 {
        self.second_moment() / self.busy_probability()
    }
}
