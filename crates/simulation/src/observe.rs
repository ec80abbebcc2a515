//! Chances of success, and the flow of payloads up the tree.

use crate::air::Hop;
use crate::lanes::{HUGE, decay, exp2_m1, lesser, sum_pairs, vectorised};
use crate::links::refill;

/// What a hop must achieve.
#[derive(Clone, Copy)]
pub enum Demand {
    /// An SINR, as a ratio.
    Sir(f64),
    /// log₂(1 + SINR) / load.
    BitsPerHz(f64),
}

vectorised! {
    /// Sets each group's chance of meeting a demand, and returns the mean number of senders that
    /// do. Under Rayleigh fading that chance is e^(−threshold × isr), so the signal's own fading
    /// need not be drawn.
    pub fn judge(hop: &mut Hop, demand: Demand) -> f64 {
        let groups = &hop.links.groups;
        let count = groups.cell.len();
        let threshold = |ratio: f64| lesser(ratio as f32, HUGE);
        hop.chance.resize(count, 0.0);
        match demand {
            Demand::Sir(ratio) => hop.chance.fill(threshold(ratio)),
            Demand::BitsPerHz(bits) => {
                for (chance, load) in hop.chance.iter_mut().zip(&groups.load) {
                    *chance = exp2_m1(threshold(bits) * load);
                }
            }
        }
        // The thresholds become chances in place, a block at a time.
        const BLOCK: usize = 512;
        for (block, chances) in hop.chance.chunks_mut(BLOCK).enumerate() {
            let mut sums = [0.0; BLOCK];
            for isrs in hop.isr.chunks(count) {
                let isrs = &isrs[block * BLOCK..][..chances.len()];
                for ((sum, threshold), isr) in sums.iter_mut().zip(&*chances).zip(isrs) {
                    *sum += decay(threshold * isr);
                }
            }
            chances.iter_mut().zip(&sums).for_each(|(chance, sum)| *chance = sum / hop.slots as f32);
        }
        sum_pairs(&hop.chance, &groups.size, |chance, size| chance * size)
    }
}

/// What reaches a receiver, on average.
#[derive(Clone, Copy, Default)]
pub struct Arrivals {
    /// Payloads of first-stage senders.
    pub first_stage: f64,
    /// Payloads of all devices.
    pub payloads: f64,
    /// Bits after compression, in payloads.
    pub volume: f64,
}

#[derive(Default)]
pub struct Flow {
    held: Vec<Arrivals>,
    next: Vec<Arrivals>,
    /// The energy spent on each hop after the first.
    pub relay_energy: Vec<f64>,
}

impl Flow {
    /// Follows the payloads to the base stations, at the chances that [`judge`] set. Hops use
    /// different slots, so given the network their chances multiply along each path.
    pub fn follow(&mut self, hops: &[Hop], forwarded_share: f64) -> Arrivals {
        let (first, cells) = (&hops[0], hops[0].links.cells());
        let groups = &first.links.groups;
        let leaves = |count: f64| Arrivals { first_stage: count, payloads: count, volume: count };
        let uncapped = first.chance.iter().zip(&groups.size[..cells]);
        refill(&mut self.held, uncapped.map(|(chance, size)| leaves(f64::from(chance * size))));
        for (&cell, &chance) in groups.cell[cells..].iter().zip(&first.chance[cells..]) {
            let held = &mut self.held[cell as usize];
            *held = leaves(held.payloads + f64::from(chance));
        }
        self.relay_energy.clear();
        for hop in &hops[1..] {
            refill(&mut self.next, std::iter::repeat_n(Arrivals::default(), hop.links.cells()));
            let (mut energy, next) = (0.0, &mut self.next[..]);
            let links = hop.links.parent.iter().zip(hop.links.group_of_sender());
            for ((held, cost), (&parent, &group)) in self.held.iter().zip(&hop.costs).zip(links) {
                let chance = f64::from(hop.chance[group as usize]);
                let sent = forwarded_share * (1.0 + held.volume);
                energy += sent * cost;
                let arrivals = &mut next[parent as usize];
                arrivals.first_stage += chance * held.first_stage;
                arrivals.payloads += chance * (1.0 + held.payloads);
                arrivals.volume += chance * sent;
            }
            self.relay_energy.push(energy);
            std::mem::swap(&mut self.held, &mut self.next);
        }
        self.held.iter().fold(Arrivals::default(), |sum, at| Arrivals {
            first_stage: sum.first_stage + at.first_stage,
            payloads: sum.payloads + at.payloads,
            volume: sum.volume + at.volume,
        })
    }
}

/// Calls `record` with the hop, the sender and its chance of reaching a base station, for every
/// device, at the chances that [`judge`] set.
pub fn each_path(hops: &[Hop], mut record: impl FnMut(&Hop, usize, f32)) {
    let mut onward = vec![1.0; hops[hops.len() - 1].links.cells()];
    for hop in hops.iter().rev() {
        let links = hop.links.parent.iter().zip(hop.links.group_of_sender());
        onward = links
            .map(|(&parent, &group)| hop.chance[group as usize] * onward[parent as usize])
            .collect();
        onward.iter().enumerate().for_each(|(sender, &chance)| record(hop, sender, chance));
    }
}
