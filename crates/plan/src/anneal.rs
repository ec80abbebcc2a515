//! Simulated annealing: takes every move that helps, and fewer and fewer of those that do not.

use std::cmp::Ordering;

use crate::Objective;
use crate::field::Field;
use crate::forest::{Draft, Forest};
use crate::moves::Mover;
use crate::random::Random;
use crate::space::Neighbours;
use crate::strain::Strain;

/// The first and last temperatures, as shares of the cost of one payload on one hop.
const HOT: f64 = 0.06;
const COLD: f64 = 0.0005;
/// The same for batteries, as shares of the drain of those that a move affects.
const DRAIN_SHARE: f64 = 0.1;
/// Up to this many devices, the search restarts often and checks every plan that it passes.
pub const TINY: usize = 12;
/// The temperature falls in this many steps.
const STAGES: u64 = 40;

/// A stretch of the cooling schedule, which runs from 0 to 1.
#[derive(Clone, Copy)]
pub struct Cooling {
    pub from: f64,
    pub to: f64,
    pub work_per_device: u64,
}

struct Annealer<'a> {
    mover: Mover<'a>,
    hop_mw: f64,
    /// Only for the longest life.
    strain: Strain,
    best: Option<Draft>,
}

/// The plan in which a stretch of cooling ends. It serves no fewer than the first.
pub fn anneal(
    field: &Field,
    parents: &[usize],
    cooling: Cooling,
    random: Random,
    tick: &(dyn Fn(u64) + Sync),
) -> Draft {
    let (neighbours, homes) = (Neighbours::new(&field.device_points()), field.homes());
    let forest = Forest::new(field, parents);
    let hop_mw = field.radio.energy.transceiver.circuits_mw() + forest.crowding_mw;
    let best = (field.devices <= TINY).then(|| forest.draft());
    let mover = Mover::new(forest, &neighbours, &homes, random);
    let mut annealer = Annealer { mover, hop_mw, strain: Strain::default(), best };
    let work = cooling.work_per_device * field.devices as u64;
    if field.devices <= TINY {
        let each = 60 * field.devices as u64;
        for _ in 0..=work / each {
            annealer.scramble();
            let from = -1.5 * annealer.mover.random.unit();
            annealer.cool(Cooling { from, ..cooling }, each, 4, tick);
        }
    } else {
        annealer.cool(cooling, work, STAGES, tick);
    }
    annealer.best.unwrap_or_else(|| annealer.mover.forest.draft())
}

impl Annealer<'_> {
    fn cool(&mut self, cooling: Cooling, work: u64, stages: u64, tick: &(dyn Fn(u64) + Sync)) {
        let start = self.mover.forest.work;
        for stage in 1..=stages {
            let time = cooling.from + (cooling.to - cooling.from) * stage as f64 / stages as f64;
            let temperature = if time > 0.97 { 0.0 } else { HOT * libm::pow(COLD / HOT, time) };
            self.prepare_batteries(time);
            while self.mover.forest.work < start + work * stage / stages {
                self.try_move(temperature);
            }
            tick(work / stages);
        }
    }

    /// The longest life is sought through a sum of powers of the drains, which is ruled more and
    /// more by the worst. At the end the worst becomes a limit, and the others are improved.
    fn prepare_batteries(&mut self, time: f64) {
        let forest = &mut self.mover.forest;
        if forest.rules.objective != Objective::Lifetime {
            return;
        }
        forest.rules = forest.field.rules;
        if time > 0.8 {
            forest.rules.max_drain_mw =
                forest.rules.max_drain_mw.min(forest.worst_drain_mw() * (1.0 + 1e-10));
        }
        let squarings = if time > 0.92 { 1 } else { (1.0 + 7.0 * time) as u32 };
        self.strain = Strain::new(forest, squarings);
    }

    fn try_move(&mut self, temperature: f64) {
        let allowance = temperature * self.mover.random.exponential();
        let (before, objective) =
            (self.mover.forest.committed(), self.mover.forest.rules.objective);
        let allowance_mw = allowance * self.hop_mw;
        let energy_decides = before.shortfall.childless == 0
            && objective != Objective::Lifetime
            && (objective == Objective::Energy || self.mover.random.below(4) > 0);
        if !self.mover.propose(if energy_decides { allowance_mw } else { f64::INFINITY }) {
            return self.mover.forest.undo();
        }
        let after = self.mover.forest.totals;
        let is_cheap = after.energy_mw - before.energy_mw <= allowance_mw;
        if objective == Objective::Lifetime && after.shortfall < before.shortfall {
            self.strain.list_affected(&mut self.mover.forest, true);
        }
        let is_wanted = match (after.shortfall.cmp(&before.shortfall), objective) {
            (Ordering::Less, _) => true,
            (Ordering::Greater, _) => false,
            (_, Objective::Energy) => is_cheap,
            (_, Objective::Aggregators) => {
                (after.aggregators, !is_cheap) <= (before.aggregators, false)
            }
            (_, Objective::Lifetime) => self
                .strain
                .allows(&mut self.mover.forest, allowance * DRAIN_SHARE)
                .unwrap_or(is_cheap),
        };
        if !is_wanted {
            self.mover.forest.undo();
        } else if self.mover.forest.commit_if_allowed() {
            self.strain.commit(&self.mover.forest);
            self.note_best();
        }
    }

    fn note_best(&mut self) {
        let forest = &self.mover.forest;
        if let Some(best) = self.best.as_mut().filter(|best| forest.rank() < best.rank) {
            *best = forest.draft();
        }
    }

    /// Starts again from a random plan.
    fn scramble(&mut self) {
        let field = self.mover.forest.field;
        self.mover.forest = Forest::new(field, &[]);
        let Mover { forest, random, .. } = &mut self.mover;
        for _ in 0..4 * field.devices {
            // Several steps at once can pass through plans that break a limit.
            for _ in 0..=random.below(3) {
                let (device, parent) =
                    (random.below(field.devices), random.below(field.sites.len()));
                if forest.price_mw(device, parent).is_some() {
                    forest.send(device, parent);
                }
            }
            forest.commit_if_allowed();
        }
        self.note_best();
    }
}
