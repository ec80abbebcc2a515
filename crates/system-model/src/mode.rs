//! The three ways in which stages share time.

use std::fmt;

use serde::{Deserialize, Serialize};

/// Which stages are on the air together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Mode {
    /// One stage at a time.
    Sequential,
    /// All stages at once.
    FullDuplex,
    /// The odd stages, then the even ones.
    HalfDuplex,
}

impl Mode {
    /// Every mode.
    pub const ALL: &'static [Mode] = &[Mode::Sequential, Mode::FullDuplex, Mode::HalfDuplex];

    /// The mode's name in options and results.
    pub fn name(self) -> &'static str {
        match self {
            Mode::Sequential => "sequential",
            Mode::FullDuplex => "full-duplex",
            Mode::HalfDuplex => "half-duplex",
        }
    }

    /// The number of phases in a cycle of `stages` stages.
    pub fn phases(self, stages: usize) -> usize {
        match self {
            Mode::Sequential => stages,
            Mode::FullDuplex => 1,
            Mode::HalfDuplex => stages.min(2),
        }
    }

    /// Whether stages `a` and `b`, out of `stages`, share a phase and so interfere.
    pub fn together(self, stages: usize, a: usize, b: usize) -> bool {
        a.abs_diff(b).is_multiple_of(self.phases(stages))
    }
}

impl fmt::Display for Mode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
