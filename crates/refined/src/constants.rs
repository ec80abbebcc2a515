//! The measured constants: pure numbers that describe Poisson–Voronoi geometry.

/// One measured constant.
#[derive(Clone, Copy)]
pub(crate) enum Constant {
    TalkerLink,
    Crowding,
    Clearing,
    OwnRegularity,
    ForeignRegularity,
    SizeRelief,
    RelayRelief,
    CappedFeeder,
    UncappedFeeder,
    SparseVoid,
}

/// Name, value and meaning. `m2m calibrate` measures the values.
const MEASURED: [(&str, f64, &str); 10] = [
    ("talker_link", 0.830, "Mean v of a talker's link when every cell is busy"),
    ("crowding", 0.234, "Extra talkers just outside a receiver's own cell"),
    ("clearing", 0.298, "How far a long link pushes capped interferers away"),
    ("own_regularity", 0.417, "How much one talker per cell beats a Poisson field, in one stage"),
    ("foreign_regularity", 0.474, "The same, for the talkers of another stage"),
    ("size_relief", 0.499, "How much less a large cell hears of capped neighbours"),
    ("relay_relief", 0.014, "How much less a relay that carries a payload hears"),
    ("capped_feeder", 0.262, "Extra interference from capped talkers of the stage below"),
    ("uncapped_feeder", 0.244, "Interference spared from uncapped talkers of the stage below"),
    ("sparse_void", 0.262, "How much the void around a relay shrinks when cells are often empty"),
];

/// The model's constants. None depends on the scenario. The default holds the measured values.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Constants([f64; MEASURED.len()]);

impl Default for Constants {
    fn default() -> Self {
        Self(MEASURED.map(|(_, value, _)| value))
    }
}

impl Constants {
    /// The name, value and meaning of each constant.
    pub fn list(&self) -> Vec<(&'static str, f64, &'static str)> {
        let entries = MEASURED.iter().zip(self.0);
        entries.map(|(&(name, _, meaning), value)| (name, value, meaning)).collect()
    }

    /// These constants, each moved by its step, in the order of [`Self::list`], and kept in \[0, 1).
    pub fn moved(mut self, steps: &[f64]) -> Self {
        for (value, step) in self.0.iter_mut().zip(steps) {
            *value = (*value + step).clamp(0.0, 0.999);
        }
        self
    }

    pub(crate) fn get(&self, constant: Constant) -> f64 {
        self.0[constant as usize]
    }
}
