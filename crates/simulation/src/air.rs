//! Slots: who is scheduled, and what each receiver hears.

use m2m_system_model::Mode;

use crate::deployment::{Deployment, Points};
use crate::lanes::{HUGE, greater, lesser};
use crate::links::{Links, PowerScale, refill};
use crate::random::{Fading, Stream};
use crate::space::{Interferer, NOBODY, Slot, Space};

const MAX_SLOTS: usize = 16;
/// Chosen by measuring time to equal accuracy; the optimum is flat.
const SLOT_GENEROSITY: f64 = 2.2;

/// The tiers at the two ends of a hop.
#[derive(Clone, Copy, Default)]
pub struct Tiers {
    pub first_sending: usize,
    pub last_sending: usize,
    pub receiving: usize,
}

/// One stage of one network, with what its receivers heard.
#[derive(Default)]
pub struct Hop {
    pub number: usize,
    pub tiers: Tiers,
    pub links: Links,
    pub slots: usize,
    /// Interference and noise, by mode, then slot, then cell.
    heard: Vec<f32>,
    /// In the current mode, by slot and then group: the interference-to-signal ratio (ISR), noise
    /// included. A link succeeds if its fading exceeds the threshold times this.
    pub isr: Vec<f32>,
    /// At the current threshold, each group's probability of success.
    pub chance: Vec<f32>,
    /// Each sender's cost of one payload, in mW.
    pub costs: Vec<f64>,
}

impl Hop {
    pub fn senders<'a>(&self, deployment: &'a Deployment) -> Points<'a> {
        deployment.tiers(self.tiers.first_sending, self.tiers.last_sending)
    }

    /// Makes the `mode`-th of the modes played the current one.
    pub fn select_mode(&mut self, mode: usize) {
        let (cells, groups) = (self.links.cells(), &self.links.groups);
        let isr =
            |heard: f32, loss: f32| greater(lesser(lesser(heard, HUGE) * loss, HUGE), 1.0 / HUGE);
        self.isr.clear();
        for heard in self.heard.chunks(cells).skip(mode * self.slots).take(self.slots) {
            self.isr.extend(heard.iter().zip(&groups.loss).map(|(&heard, &loss)| isr(heard, loss)));
            let capped = groups.cell[cells..].iter().zip(&groups.loss[cells..]);
            self.isr.extend(capped.map(|(&cell, &loss)| isr(heard[cell as usize], loss)));
        }
    }
}

/// How a source stage is related to the stage that hears it.
#[derive(Clone, Copy)]
enum Relation {
    Same,
    Next,
    Other,
}

#[derive(Default)]
pub struct Air {
    interferers: Vec<Interferer>,
    picked: Vec<u32>,
    from_source: Vec<f32>,
}

/// What the slots of one trial share.
pub struct Channel<'a> {
    pub deployment: &'a Deployment,
    pub space: &'a mut dyn Space,
    pub fading: &'a Fading,
    pub stream: Stream,
}

impl Air {
    /// Each cell that has senders schedules one of them at random.
    fn schedule(
        &mut self,
        channel: &mut Channel,
        source: &Hop,
        relation: Relation,
        scale: PowerScale,
    ) {
        let (links, senders) = (&source.links, source.senders(channel.deployment));
        let busy = links.starts.windows(2).filter(|pair| pair[1] > pair[0]);
        let pick = |pair: &[u32]| {
            links.by_cell[pair[0] as usize + channel.stream.below(pair[1] - pair[0])]
        };
        refill(&mut self.picked, busy.map(pick));
        let interferer = |&sender: &u32| {
            let i = sender as usize;
            let unheard_by = match relation {
                Relation::Same => links.parent[i],
                Relation::Next => sender,
                Relation::Other => NOBODY,
            };
            Interferer {
                x: senders.x[i],
                y: senders.y[i],
                strength: scale.strength(links.length2[i]),
                unheard_by,
            }
        };
        refill(&mut self.interferers, self.picked.iter().map(interferer));
    }

    /// Plays the slots of every hop. Each hop has slots of its own, which the modes share.
    pub fn play(&mut self, channel: &mut Channel, hops: &mut [Hop], modes: &[Mode], stages: usize) {
        for victim in 0..hops.len() {
            let mut heard = std::mem::take(&mut hops[victim].heard);
            let (hop, slots) = (&hops[victim], slots_worth_playing(hops, victim));
            let (cells, scale) = (hop.links.cells(), hop.links.scale);
            refill(&mut heard, std::iter::repeat_n(scale.noise, modes.len() * slots * cells));
            self.from_source.resize(cells, 0.0);
            for (index, source) in hops.iter().enumerate() {
                let shares_air = |mode: &Mode| mode.together(stages, hop.number, source.number);
                let relation = match index.wrapping_sub(victim) {
                    0 => Relation::Same,
                    1 => Relation::Next,
                    _ => Relation::Other,
                };
                for slot in (0..slots).filter(|_| modes.iter().any(shares_air)) {
                    self.schedule(channel, source, relation, scale);
                    let Channel { deployment, space, fading, stream } = channel;
                    let on_air = Slot {
                        interferers: &self.interferers,
                        half_alpha: scale.half_alpha,
                        fading,
                        stream,
                    };
                    space.hear(on_air, deployment.tier(hop.tiers.receiving), &mut self.from_source);
                    for (mode, _) in modes.iter().enumerate().filter(|(_, mode)| shares_air(mode)) {
                        let total = heard[(mode * slots + slot) * cells..].iter_mut();
                        total.zip(&self.from_source).for_each(|(total, part)| *total += part);
                    }
                }
            }
            (hops[victim].heard, hops[victim].slots) = (heard, slots);
        }
    }
}

/// Slots go where they buy the most: in proportion to the root of a stage's variance, which is
/// one over its cells, over its cost. Costs are in units of one device.
fn slots_worth_playing(hops: &[Hop], victim: usize) -> usize {
    let cells = |hop: &Hop| hop.links.cells();
    let interferers: usize = hops.iter().map(cells).sum();
    let cost =
        |hop: &Hop| 2 * interferers + 5 * hops.len() * cells(hop) + hop.links.groups.cell.len();
    let trial = 2 * hops[0].links.senders() + hops.iter().map(cost).sum::<usize>();
    let fewest = hops.iter().map(cells).min().unwrap_or(1);
    let worth =
        trial as f64 / cost(&hops[victim]) as f64 * fewest as f64 / cells(&hops[victim]) as f64;
    ((SLOT_GENEROSITY * worth.sqrt()) as usize).clamp(1, MAX_SLOTS)
}
