//! One stage of one network: who sends to whom, and at what power.

use m2m_system_model::Scenario;

use crate::buckets::sort_into_buckets;
use crate::deployment::Points;
use crate::lanes::{HUGE, lesser, path_gain, sum_pairs, vectorised};
use crate::space::Space;

/// The size of a network's world, in its own unit of length.
#[derive(Clone, Copy)]
pub struct Extent {
    pub unit_km: f64,
    pub area: f64,
}

impl Extent {
    pub fn area_km2(&self) -> f64 {
        self.area * self.unit_km * self.unit_km
    }
}

/// How powers are expressed at one stage's receivers: relative to what arrives over a link of
/// typical length. That keeps them within single precision however small the cap is.
#[derive(Clone, Copy, Default)]
pub struct PowerScale {
    pub half_alpha: f32,
    /// What channel inversion multiplies a squared length by, in these units.
    inversion_gain: f32,
    cap: f32,
    pub noise: f32,
    /// The relative power that an uncapped link delivers, inverted.
    uncapped_loss: f64,
    typical2: f32,
    typical_mw: f64,
}

impl PowerScale {
    fn new(scenario: &Scenario, extent: Extent, receivers: usize) -> Self {
        let (control, half) = (scenario.power_control(), scenario.path_loss_exponent() / 2.0);
        let unit2 = extent.unit_km * extent.unit_km;
        let critical2 =
            libm::pow(control.max_power_mw / control.power_at_1km_mw, 1.0 / half) / unit2;
        let typical2 = extent.area / receivers as f64;
        let inversion_gain = (typical2 / critical2).clamp(1.0, 1e300);
        let uncapped_loss = libm::pow(inversion_gain, -half);
        let noise = scenario.noise_to_signal();
        Self {
            half_alpha: half as f32,
            inversion_gain: inversion_gain.min(1e20) as f32,
            cap: critical2.max(typical2) as f32,
            noise: if noise == 0.0 { 0.0 } else { lesser((noise / uncapped_loss) as f32, HUGE) },
            uncapped_loss,
            typical2: typical2 as f32,
            typical_mw: (control.power_at_1km_mw * libm::pow(typical2 * unit2, half))
                .min(control.max_power_mw),
        }
    }

    /// Power control: the squared distance at which a sender's mean power is 1.
    #[inline(always)]
    pub fn strength(&self, length2: f32) -> f32 {
        lesser(length2 * self.inversion_gain, self.cap)
    }
}

/// Senders that fare alike. The uncapped senders of a cell all arrive at the same mean power, so
/// group `c` holds those of cell `c`. After these, each capped sender is a group of its own.
#[derive(Default)]
pub struct Groups {
    pub cell: Vec<u32>,
    pub size: Vec<f32>,
    /// The load of the group's cell.
    pub load: Vec<f32>,
    /// One over the group's mean received power.
    pub loss: Vec<f32>,
}

#[derive(Default)]
pub struct Links {
    pub scale: PowerScale,
    pub parent: Vec<u32>,
    pub length2: Vec<f32>,
    /// Cell `c` has the senders `by_cell[starts[c]..starts[c + 1]]`.
    pub starts: Vec<u32>,
    pub by_cell: Vec<u32>,
    pub groups: Groups,
    /// Each sender's group; empty if that is its parent.
    group: Vec<u32>,
}

impl Links {
    pub fn connect(
        &mut self,
        space: &mut dyn Space,
        senders: Points,
        receivers: Points,
        scenario: &Scenario,
        extent: Extent,
    ) {
        self.scale = PowerScale::new(scenario, extent, receivers.len());
        self.parent.resize(senders.len(), 0);
        self.length2.resize(senders.len(), 0.0);
        space.associate(senders, receivers, &mut self.parent, &mut self.length2);
        self.sort_by_cell(receivers.len());
        self.form_groups();
    }

    fn sort_by_cell(&mut self, cells: usize) {
        self.by_cell.resize(self.parent.len(), 0);
        let (senders, by_cell) = (0..self.parent.len() as u32, &mut self.by_cell[..]);
        let put = |sender, place: usize| by_cell[place] = sender;
        sort_into_buckets(senders, &self.parent, cells, &mut self.starts, put);
    }

    fn form_groups(&mut self) {
        let (cells, scale) = (self.cells(), self.scale);
        let Groups { cell, size, load, loss } = &mut self.groups;
        refill(cell, 0..cells as u32);
        refill(load, self.starts.windows(2).map(|pair| (pair[1] - pair[0]) as f32));
        refill(size, load.iter().copied());
        refill(loss, std::iter::repeat_n(scale.uncapped_loss as f32, cells));
        self.group.clear();
        if scale.cap == f32::INFINITY {
            return;
        }
        self.group.extend_from_slice(&self.parent);
        let mut uncapped: Vec<u32> = self.starts.windows(2).map(|pair| pair[1] - pair[0]).collect();
        for (group, &length2) in self.group.iter_mut().zip(&self.length2) {
            if length2 * scale.inversion_gain > scale.cap {
                let parent = std::mem::replace(group, cell.len() as u32);
                uncapped[parent as usize] -= 1;
                cell.push(parent);
                load.push(load[parent as usize]);
                loss.push(length2 / scale.cap);
            }
        }
        refill(size, uncapped.into_iter().map(|count| count as f32));
        size.resize(cell.len(), 1.0);
        raise(&mut loss[cells..], scale.half_alpha);
    }

    pub fn cells(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn senders(&self) -> usize {
        self.parent.len()
    }

    pub fn group_of_sender(&self) -> &[u32] {
        if self.group.is_empty() { &self.parent } else { &self.group }
    }

    /// The mean received powers of all senders, summed, in units of P̄_T.
    pub fn received(&self) -> f64 {
        let Groups { size, loss, .. } = &self.groups;
        let uncapped: f64 = size[..self.cells()].iter().map(|&count| f64::from(count)).sum();
        let capped: f64 = loss[self.cells()..].iter().map(|&loss| 1.0 / f64::from(loss)).sum();
        uncapped + capped * self.scale.uncapped_loss
    }

    /// What all senders radiate, in mW.
    pub fn radiated_mw(&self) -> f64 {
        self.scale.typical_mw * relative_radiation(&self.scale, &self.length2)
    }

    /// What sending one payload costs each sender and its receiver together, in mW.
    pub fn costs_mw(&self, scenario: &Scenario, costs: &mut Vec<f64>) {
        let (radio, scale) = (scenario.transceiver(), self.scale);
        let mut radiated: Vec<f32> =
            self.length2.iter().map(|&l| scale.strength(l) / scale.typical2).collect();
        raise(&mut radiated, scale.half_alpha);
        let cost = |(&cell, &radiated): (&u32, &f32)| {
            let waiting = radio.idle_mw * f64::from(self.groups.load[cell as usize]);
            radio.circuits_mw()
                + waiting
                + scale.typical_mw * f64::from(radiated) / radio.pa_efficiency
        };
        refill(costs, self.parent.iter().zip(&radiated).map(cost));
    }

    /// The sum of [`Self::costs_mw`], without listing them.
    pub fn total_cost_mw(&self, scenario: &Scenario, radiated_mw: f64) -> f64 {
        let radio = scenario.transceiver();
        let waits: f64 =
            self.starts.windows(2).map(|pair| f64::from(pair[1] - pair[0]).powi(2)).sum();
        radio.circuits_mw() * self.senders() as f64
            + radio.idle_mw * waits
            + radiated_mw / radio.pa_efficiency
    }
}

/// Replaces a buffer's contents and keeps its memory.
#[inline(always)]
pub fn refill<T>(buffer: &mut Vec<T>, values: impl Iterator<Item = T>) {
    buffer.clear();
    buffer.extend(values);
}

vectorised! {
    fn raise(ratios: &mut [f32], half_alpha: f32) {
        ratios.iter_mut().for_each(|ratio| *ratio = path_gain::<false>(*ratio, half_alpha));
    }

    fn relative_radiation(scale: &PowerScale, length2: &[f32]) -> f64 {
        let ratio = |length2| scale.strength(length2) * (1.0 / scale.typical2);
        if scale.half_alpha == 2.0 {
            sum_pairs(length2, length2, |length2, _| path_gain::<true>(ratio(length2), 2.0))
        } else {
            sum_pairs(length2, length2, |length2, _| path_gain::<false>(ratio(length2), scale.half_alpha))
        }
    }
}
