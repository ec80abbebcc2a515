//! The keys of a scenario: their names, meanings, defaults and rules.

use std::fmt;

/// The most stages that a scenario may have.
pub const MAX_STAGES: usize = 32;

/// Where a key's default comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Origin {
    /// The paper states it.
    Paper,
    /// The paper needs it and never states it.
    Assumed,
    /// The paper has no such parameter; the default changes nothing.
    Extension,
}

#[derive(Clone, Copy)]
enum Rule {
    Positive,
    NonNegative,
    PositiveOrInfinite,
    Decibels,
    UpTo(f64),
    AboveTwo,
    StageCount,
}

struct Spec {
    name: &'static str,
    symbol: &'static str,
    unit: &'static str,
    default: Option<f64>,
    rule: Rule,
    origin: Origin,
    meaning: &'static str,
}

macro_rules! keys {
    ($($variant:ident $name:literal $symbol:literal $unit:literal $default:expr, $rule:expr,
       $origin:ident $meaning:literal;)*) => {
        /// One parameter of a [`Scenario`](crate::Scenario).
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Key {
            $(#[doc = $meaning] $variant,)*
        }

        impl Key {
            /// Every key, in the order of a scenario file.
            pub const ALL: &'static [Key] = &[$(Key::$variant),*];
        }

        const SPECS: &[Spec] = &[$(Spec {
            name: $name, symbol: $symbol, unit: $unit, default: $default, rule: $rule,
            origin: Origin::$origin, meaning: $meaning,
        }),*];
    };
}

keys! {
    DevicesPerKm2 "devices_per_km2" "λ" "1/km²" Some(1000.0), Rule::Positive,
        Paper "Density of devices, aggregators included";
    BaseStationsPerKm2 "base_stations_per_km2" "λ_{BS}" "1/km²" Some(1.0), Rule::Positive,
        Paper "Density of base stations";
    Stages "stages" "K" "" Some(3.0), Rule::StageCount,
        Paper "Hops from a first-stage sender to a base station";
    AggregatorFraction "aggregator_fraction" "γ" "" Some(0.1), Rule::UpTo(0.5),
        Paper "Density of each aggregator tier over that of the one before";
    PathLossExponent "path_loss_exponent" "α" "" Some(4.0), Rule::AboveTwo,
        Paper "Power of the distance by which a signal fades";
    BandwidthHz "bandwidth_hz" "W" "Hz" Some(1e5), Rule::Positive,
        Paper "Bandwidth of the channel";
    PayloadBits "payload_bits" "M" "bit" Some(100.0), Rule::Positive,
        Paper "Size of one device's payload";
    OscillatorMw "oscillator_mw" "P_{LO}" "mW" Some(5.0), Rule::NonNegative,
        Paper "Power of the local oscillator";
    TransmitMw "transmit_mw" "P_{TX}" "mW" Some(100.0), Rule::NonNegative,
        Paper "Power of the transmit circuit, amplifier excluded";
    ReceiveMw "receive_mw" "P_{RX}" "mW" Some(200.0), Rule::NonNegative,
        Paper "Power of the receive circuit";
    MaxPowerMw "max_power_mw" "P_{Tmax}" "mW" Some(f64::INFINITY), Rule::PositiveOrInfinite,
        Paper "Cap on the radiated power";
    PowerAt1KmMw "power_at_1km_mw" "P_{T}" "mW" Some(100.0), Rule::Positive,
        Assumed "Radiated power of an uncapped link 1 km long";
    PaEfficiency "pa_efficiency" "η" "" Some(0.4), Rule::UpTo(1.0),
        Assumed "Efficiency of the power amplifier";
    OverheadMw "overhead_mw" "P_{O}" "mW" Some(0.0), Rule::NonNegative,
        Assumed "Further power that a receiver draws";
    IdleMw "idle_mw" "P_{idle}" "mW" None, Rule::NonNegative,
        Extension "What a sender draws during its cell's airtime";
    SnrDb "snr_db" "SNR" "dB" Some(f64::INFINITY), Rule::Decibels,
        Extension "Mean received power of an uncapped link over the noise power";
    ForwardedShare "forwarded_share" "φ" "" Some(1.0), Rule::UpTo(1.0),
        Extension "Share of the bits it holds, its own included, that an aggregator sends on";
}

impl Key {
    fn spec(self) -> &'static Spec {
        &SPECS[self as usize]
    }

    /// The key's name in a scenario file.
    pub fn name(self) -> &'static str {
        self.spec().name
    }

    /// The key's symbol, with any subscript written `_{…}`.
    pub fn symbol(self) -> &'static str {
        self.spec().symbol
    }

    /// The key's unit; empty for a pure number.
    pub fn unit(self) -> &'static str {
        self.spec().unit
    }

    /// What the key means, in one line.
    pub fn meaning(self) -> &'static str {
        self.spec().meaning
    }

    /// Where the default comes from.
    pub fn origin(self) -> Origin {
        self.spec().origin
    }

    /// The default; `None` for `idle_mw`, which follows `oscillator_mw` until it is set.
    pub fn default_value(self) -> Option<f64> {
        self.spec().default
    }

    /// The values that the key accepts, worded to follow "must be".
    pub fn rule(self) -> String {
        match self.spec().rule {
            Rule::Positive => "a finite number above 0".into(),
            Rule::NonNegative => "a finite number, 0 or more".into(),
            Rule::PositiveOrInfinite => "a number above 0, or inf".into(),
            Rule::Decibels => "a number from -300 to 300, or inf".into(),
            Rule::UpTo(most) => format!("above 0 and at most {most}"),
            Rule::AboveTwo => "a finite number greater than 2".into(),
            Rule::StageCount => format!("a whole number from 1 to {MAX_STAGES}"),
        }
    }

    pub(crate) fn accepts(self, value: f64) -> bool {
        match self.spec().rule {
            Rule::Positive => value > 0.0 && value.is_finite(),
            Rule::NonNegative => value >= 0.0 && value.is_finite(),
            Rule::PositiveOrInfinite => value > 0.0,
            Rule::Decibels => value.abs() <= 300.0 || value == f64::INFINITY,
            Rule::UpTo(most) => value > 0.0 && value <= most,
            Rule::AboveTwo => value > 2.0 && value.is_finite(),
            Rule::StageCount => value.fract() == 0.0 && (1.0..=MAX_STAGES as f64).contains(&value),
        }
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
