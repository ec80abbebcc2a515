//! The ways by which a device out of direct range could reach a base station.

use m2m_system_model::Receiver;

use crate::field::{Field, NONE};
use crate::random::Random;
use crate::space::KdTree;

/// The most relays that are remembered for one device.
const MOST_RELAYS: usize = 64;

pub struct Approaches<'a> {
    field: &'a Field<'a>,
    range_km2: f64,
    /// By the fewest hops to a base station, the devices that may aggregate.
    layers: Vec<KdTree>,
    /// By device, the first layer that has one in range.
    layer_above: Vec<usize>,
    relays: Vec<Vec<u32>>,
}

impl<'a> Approaches<'a> {
    /// `direct` has a base station for each device that can send to one.
    pub fn new(field: &'a Field<'a>, direct: &[usize]) -> Self {
        let range_km2 = field.range_km2(Receiver::Device);
        let (mut layer, others): (Vec<_>, Vec<_>) =
            (0..field.devices).partition(|&device| direct[device] != NONE);
        let (mut unreached, mut layers) = (field.index(others.into_iter()), Vec::new());
        let mut layer_above = vec![NONE; field.devices];
        for above in 0..field.rules.max_hops - 1 {
            layer.retain(|&relay| field.may_aggregate(relay));
            layers.push(field.index(layer.iter().copied()));
            for relay in std::mem::take(&mut layer) {
                unreached.take_within(field.sites[relay].at, range_km2, &mut |device| {
                    layer_above[device] = above;
                    layer.push(device);
                    true
                });
            }
        }
        Self { field, range_km2, layers, layer_above, relays: vec![Vec::new(); field.devices] }
    }

    /// A device in range that is one hop nearer to a base station, if there is any.
    pub fn draw(&mut self, device: usize, random: &mut Random) -> Option<usize> {
        let (layer, relays) =
            (self.layers.get_mut(self.layer_above[device])?, &mut self.relays[device]);
        if relays.is_empty() {
            let mut seen = 0;
            layer.take_within(self.field.sites[device].at, self.range_km2, &mut |relay| {
                seen += 1;
                if seen <= MOST_RELAYS {
                    relays.push(relay as u32);
                } else if let Some(kept) = relays.get_mut(random.below(seen)) {
                    *kept = relay as u32;
                }
                false
            });
        }
        Some(random.pick(relays) as usize)
    }
}
