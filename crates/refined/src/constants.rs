//! The measured constants: pure numbers that describe Poisson–Voronoi geometry.

/// One measured constant.
#[derive(Clone, Copy)]
pub(crate) enum Constant {
    InterfererLink,
    Crowding,
    Clearing,
    SizeRelief,
    Void,
    CappedFeeder,
    UncappedFeeder,
    RelayRelief,
    Regularity,
}

/// Name, value and meaning. `m2m calibrate` measures the values.
const MEASURED: [(&str, f64, &str); 9] = [
    ("talker_link", 0.828, "Mean v of an active sender's link when every cell is busy"),
    ("crowding", 0.221, "Extra active senders just outside a receiver's own cell"),
    ("clearing", 0.315, "How far a long link pushes capped interferers away"),
    ("size_relief", 0.521, "How much less a large cell hears of capped neighbours"),
    (
        "void",
        0.814,
        "Harm that an active sender of the stage above would have done from the empty disc",
    ),
    ("capped_feeder", 0.362, "Extra interference from capped active senders of the stage below"),
    (
        "uncapped_feeder",
        0.195,
        "Interference spared from uncapped active senders of the stage below",
    ),
    ("relay_relief", 0.185, "How much less of the stage below is heard when a payload is relayed"),
    (
        "regularity",
        0.43,
        "How much more one active sender per cell interferes than a Poisson field",
    ),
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
