//! Axes, their ranges and their ticks.

/// An axis: a label, a scale and, unless the data is to set it, a range.
#[derive(Clone, Debug, PartialEq)]
pub struct Axis {
    label: String,
    log: bool,
    whole: bool,
    range: Option<(f64, f64)>,
}

impl Axis {
    /// A linear axis. The label should give the unit.
    pub fn linear(label: impl Into<String>) -> Self {
        Self { label: label.into(), log: false, whole: false, range: None }
    }

    /// A logarithmic axis; values that are not positive are not drawn.
    pub fn log(label: impl Into<String>) -> Self {
        Self { log: true, ..Self::linear(label) }
    }

    /// A linear axis with ticks at whole numbers only.
    pub fn count(label: impl Into<String>) -> Self {
        Self { whole: true, ..Self::linear(label) }
    }

    /// This axis with fixed ends. What lies outside is clipped.
    pub fn between(self, from: f64, to: f64) -> Self {
        Self { range: Some((from, to)), ..self }
    }

    /// The label.
    pub fn label(&self) -> &str {
        &self.label
    }

    /// The scale that shows these values.
    pub(crate) fn fit(&self, values: impl Iterator<Item = f64>) -> Scale {
        let mut scale = Scale { log: self.log, whole: self.whole, from: 0.0, to: 1.0 };
        let placed = values.map(|value| scale.place(value)).filter(|place| place.is_finite());
        let (low, high) =
            placed.fold((f64::MAX, f64::MIN), |(low, high), at| (low.min(at), high.max(at)));
        let flat = high - low <= 1e-9 * high.abs();
        let margin =
            if flat { (0.1 * high.abs()).max(f64::from(high == 0.0)) } else { 0.04 * (high - low) };
        (scale.from, scale.to) = match self.range {
            Some((from, to)) => (scale.place(from), scale.place(to)),
            None if low > high => (0.0, 1.0),
            None => (low - margin, high + margin),
        };
        scale
    }
}

/// The ends of an axis, as values or as their logarithms.
#[derive(Clone, Copy)]
pub struct Scale {
    log: bool,
    whole: bool,
    pub from: f64,
    pub to: f64,
}

/// A share of the way along an axis, and the label of a major tick.
pub type Tick = (f64, Option<String>);

fn decimal(value: f64, step: f64) -> String {
    let digits = (-step.log10() - 1e-9).ceil().max(0.0) as usize;
    let text = if value != 0.0 && !(1e-4..1e5).contains(&step) {
        let significant = (value.abs().log10() + 1e-9).floor() - (step.log10() + 1e-9).floor();
        format!("{value:.*e}", significant as usize).replace('e', "×10^{") + "}"
    } else {
        format!("{:.*}", if value == 0.0 { 0 } else { digits }, value + 0.0)
    };
    text.replace('-', "−")
}

impl Scale {
    fn place(&self, value: f64) -> f64 {
        if self.log { value.log10() } else { value }
    }

    /// 0 at one end of the axis and 1 at the other.
    pub fn share(&self, value: f64) -> f64 {
        (self.place(value) - self.from) / (self.to - self.from)
    }

    pub fn ticks(&self) -> Vec<Tick> {
        let values = match (self.log, self.to - self.from) {
            (true, decades) if decades > 0.7 => self.log_ticks(decades),
            (true, _) => self.even_ticks(10f64.powf(self.from), 10f64.powf(self.to)),
            (false, _) => self.even_ticks(self.from, self.to),
        };
        let placed = values.into_iter().map(|(value, label)| (self.share(value), label));
        placed.filter(|(share, _)| (-1e-9..=1.0 + 1e-9).contains(share)).collect()
    }

    fn even_ticks(&self, from: f64, to: f64) -> Vec<Tick> {
        let least = ((to - from) / 7.0).max(f64::from(self.whole));
        let power = 10f64.powf(least.log10().floor());
        let step = [1.0, 2.0, 5.0]
            .into_iter()
            .map(|digit| digit * power)
            .find(|&step| step >= least)
            .unwrap_or(10.0 * power);
        let values = (0..10).map(|i| ((from / step).floor() + f64::from(i)) * step);
        values.map(|value| (value, Some(decimal(value, step)))).collect()
    }

    fn log_ticks(&self, decades: f64) -> Vec<Tick> {
        let every = (decades / 8.0).ceil() as i32;
        let plain = self.from >= -3.1 && self.to <= 4.1;
        let mut ticks = Vec::new();
        for exponent in (self.from.floor() as i32..=self.to.ceil() as i32)
            .filter(|exponent| exponent % every == 0)
        {
            for digit in 1..if every == 1 { 10 } else { 2 } {
                let power = 10f64.powi(exponent);
                let text = match (plain, digit) {
                    (true, _) => decimal(f64::from(digit) * power, power),
                    (false, 1) => format!("10^{{{exponent}}}").replace('-', "−"),
                    (false, _) => format!("{digit}×10^{{{exponent}}}").replace('-', "−"),
                };
                let labelled = digit == 1 || (decades < 2.2 && (digit == 2 || digit == 5));
                ticks.push((f64::from(digit) * power, labelled.then_some(text)));
            }
        }
        ticks
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: Axis, values: &[f64]) -> Vec<String> {
        axis.fit(values.iter().copied()).ticks().into_iter().filter_map(|tick| tick.1).collect()
    }

    #[test]
    fn ticks_are_round_on_every_scale() {
        assert_eq!(
            labels(Axis::linear(""), &[-0.2, 0.4]),
            ["−0.2", "−0.1", "0", "0.1", "0.2", "0.3", "0.4"]
        );
        assert_eq!(labels(Axis::count(""), &[1.0, 3.0]), ["1", "2", "3"]);
        assert_eq!(labels(Axis::log(""), &[0.0, 0.01, 10.0]), ["0.01", "0.1", "1", "10"]);
        assert_eq!(
            labels(Axis::log(""), &[1e5, 1e6]),
            ["10^{5}", "2×10^{5}", "5×10^{5}", "10^{6}"]
        );
        assert_eq!(labels(Axis::log(""), &[2.0, 5.0])[..2], ["2.0", "2.5"]);
        assert!(labels(Axis::linear(""), &[7.0, 7.0]).len() > 2);
    }
}
