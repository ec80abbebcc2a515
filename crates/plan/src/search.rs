//! Shares out the effort of a search among its methods, and among threads.

use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;

use crate::Objective;
use crate::anneal::{Cooling, TINY, anneal};
use crate::cover::cover;
use crate::field::{Field, NONE, Rules};
use crate::forest::{Draft, Forest};
use crate::grow::{grow, prune};
use crate::random::Random;
use crate::reasons::in_reach;
use crate::regions::in_regions;

/// Up to this many devices, two searches run side by side and the better is kept.
const MOST_UNCUT: usize = 5000;
/// The work of a full search, until that would be too much or too little for each device.
const FULL_WORK: usize = 160_000_000;
/// The work of a full search of a few dozen devices.
const LEAST_WORK: usize = 2_000_000;
/// The number of cuts into regions during a full search.
const ROUNDS: f64 = 16.0;
/// The cover's operations that take about as long as one of annealing.
const COVER_PACE: u64 = 10;

/// How hard to search.
#[derive(Clone, Copy)]
pub struct Effort {
    /// The work, as a share of that of a full search.
    pub share: f64,
    /// Where on the cooling schedule to start.
    pub from: f64,
}

impl Effort {
    pub const FULL: Self = Self { share: 1.0, from: 0.0 };

    fn work_per_device(self, devices: usize) -> u64 {
        let full = match devices {
            ..=TINY => 40_000,
            _ => (FULL_WORK / devices).clamp(1500, 8000).max(LEAST_WORK / devices),
        } as f64;
        (self.share * full) as u64
    }
}

/// The best plan found from a start, which may be empty. It is no worse than the start.
pub fn search(
    field: &Field,
    start: &[usize],
    effort: Effort,
    random: &mut Random,
    progress: &(dyn Fn(f64) + Sync),
) -> Draft {
    let first = grow(field, start);
    let is_cut = field.devices > MOST_UNCUT && field.stations().len() >= 4;
    // One thread must do all of a large plan that cannot be cut.
    let is_serial = !is_cut && field.devices > 2 * MOST_UNCUT;
    let serial_share = (4.0 * MOST_UNCUT as f64 / field.devices as f64).clamp(0.2, 0.5);
    let effort =
        Effort { share: effort.share * if is_serial { serial_share } else { 1.0 }, ..effort };
    let chains = if is_cut || effort.share < 1.0 { 1 } else { 2 };
    let work_per_device = effort.work_per_device(field.devices);
    let (done, total) = (AtomicU64::new(0), chains * work_per_device * field.devices as u64);
    let tick =
        |work| progress((done.fetch_add(work, Ordering::Relaxed) as f64 / total as f64).min(1.0));
    let chain = Chain { field, in_reach: &in_reach(field), effort, is_cut, tick: &tick };
    let streams: Vec<_> = (0..chains).map(|_| random.fork()).collect();
    let drafts: Vec<_> =
        streams.into_par_iter().map(|mut random| chain.run(first.clone(), &mut random)).collect();
    drafts.into_iter().fold(first, Draft::or_better)
}

/// One run of the methods, each starting from the best plan so far.
struct Chain<'a> {
    field: &'a Field<'a>,
    in_reach: &'a [bool],
    effort: Effort,
    is_cut: bool,
    tick: &'a (dyn Fn(u64) + Sync),
}

impl Chain<'_> {
    fn run(&self, first: Draft, random: &mut Random) -> Draft {
        let wants_few = self.field.rules.objective == Objective::Aggregators;
        let is_left_out = |(&parent, &in_reach): (&usize, &bool)| in_reach && parent == NONE;
        let needs_cover = |draft: &Draft| {
            let is_relayed = |&parent: &usize| parent < self.field.devices;
            draft.parents.iter().zip(self.in_reach).any(is_left_out)
                || (wants_few && draft.parents.iter().any(is_relayed))
        };
        if !needs_cover(&first) || self.field.devices <= TINY {
            return self.improve(first, 1.0, random);
        }
        let rough = self.anneal(first, 0.15, random);
        if !needs_cover(&rough) {
            return self.improve(rough, 0.85, random);
        }
        let spares = self.field.rules.max_drain_mw.is_finite()
            && rough.parents.iter().zip(self.in_reach).any(is_left_out);
        let sparing_share = if spares { 0.4 } else { 0.0 };
        let cover_share = if spares {
            0.15
        } else if wants_few {
            0.7
        } else {
            0.3
        };
        let covered = self.anneal(self.cover(&rough, cover_share, random), 0.05, random);
        let mut best = rough.or_better(covered);
        if spares {
            best = best.or_better(self.spare_batteries(sparing_share, random));
        }
        self.improve(best, 0.8 - cover_share - sparing_share, random)
    }

    /// Seeks the longest life with no limit on it, and keeps what lasts long enough. That can
    /// serve devices for which no single move makes room.
    fn spare_batteries(&self, share: f64, random: &mut Random) -> Draft {
        let rules = Rules {
            objective: Objective::Lifetime,
            max_drain_mw: f64::INFINITY,
            ..self.field.rules
        };
        let field = &Field { rules, ..self.field.clone() };
        let lasting = Chain { field, ..*self }.improve(grow(field, &[]), share, random);
        grow(self.field, &prune(self.field, &lasting.parents))
    }

    /// Anneals. Batteries often last longest either in a star or in a deep tree, with a barrier
    /// between the two, so for them the plan of least energy is tried as a second start.
    fn improve(&self, start: Draft, share: f64, random: &mut Random) -> Draft {
        if self.field.rules.objective != Objective::Lifetime || self.field.devices <= TINY {
            return self.anneal(start, share, random);
        }
        let rules = Rules { objective: Objective::Energy, ..self.field.rules };
        let field = &Field { rules, ..self.field.clone() };
        let frugal = Forest::new(field, &start.parents).draft();
        let frugal = Chain { field, ..*self }.anneal(frugal, 0.1 * share, random);
        let frugal = Forest::new(self.field, &frugal.parents).draft();
        let [ours, other] = [start, frugal].map(|start| self.anneal(start, 0.2 * share, random));
        let cooler = Effort { from: self.effort.from.max(0.3), ..self.effort };
        Chain { effort: cooler, ..*self }.anneal(ours.or_better(other), 0.5 * share, random)
    }

    fn cover(&self, start: &Draft, share: f64, random: &mut Random) -> Draft {
        let field = self.field;
        let work_per_device = self.part(share).work_per_device(field.devices);
        let improve = |field: &Field, start: &[usize], in_reach: &[bool], random| {
            let work = work_per_device * field.devices as u64;
            let parents = cover(field, start, in_reach, COVER_PACE * work, random);
            (self.tick)(work);
            parents
        };
        let parents = if self.is_cut {
            in_regions(field, &start.parents, random, |region, start, random| {
                improve(region, start, &in_reach(region), random)
            })
        } else {
            improve(field, &start.parents, self.in_reach, random.fork())
        };
        grow(field, &prune(field, &parents))
    }

    fn part(&self, share: f64) -> Effort {
        Effort { share: share * self.effort.share, ..self.effort }
    }

    fn anneal(&self, start: Draft, share: f64, random: &mut Random) -> Draft {
        let (field, effort) = (self.field, self.part(share));
        let work_per_device = effort.work_per_device(field.devices);
        if !self.is_cut {
            let cooling = Cooling { from: effort.from, to: 1.0, work_per_device };
            let annealed = anneal(field, &start.parents, cooling, random.fork(), self.tick);
            return start.or_better(annealed);
        }
        let rounds = (ROUNDS * effort.share.sqrt()).ceil() as u64;
        let time = |round| effort.from + (1.0 - effort.from) * round as f64 / rounds as f64;
        let mut parents = start.parents.clone();
        for round in 0..rounds {
            let cooling = Cooling {
                from: time(round),
                to: time(round + 1),
                work_per_device: work_per_device / rounds,
            };
            parents = in_regions(field, &parents, random, |region, start, random| {
                anneal(region, start, cooling, random, self.tick).parents
            });
        }
        start.or_better(Forest::new(field, &parents).draft())
    }
}
