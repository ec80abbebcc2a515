//! Shares out the effort of a search among its methods, and among threads.

use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;

use crate::anneal::{Cooling, TINY, anneal};
use crate::field::Field;
use crate::forest::{Draft, Forest};
use crate::grow::grow;
use crate::random::Random;
use crate::regions::in_regions;

/// Up to this many devices, two searches run side by side and the better is kept.
const MOST_UNCUT: usize = 5000;
/// The number of cuts into regions during a full search.
const ROUNDS: f64 = 16.0;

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
        let devices = devices as f64;
        let full = if devices <= TINY as f64 {
            20_000.0
        } else {
            (2e8 / devices).clamp(1500.0, 8000.0).max(1e6 / devices)
        };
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
    if field.rules.max_hops == 1 && first.rank.shortfall.unserved == field.devices {
        return first;
    }
    let work_per_device = effort.work_per_device(field.devices);
    let is_cut = field.devices > MOST_UNCUT && field.stations().len() >= 4;
    let chains = if is_cut || effort.share < 1.0 { 1 } else { 2 };
    let (done, total) = (AtomicU64::new(0), chains * work_per_device * field.devices as u64);
    let tick =
        |work| progress((done.fetch_add(work, Ordering::Relaxed) as f64 / total as f64).min(1.0));
    if !is_cut {
        let cooling = Cooling { from: effort.from, to: 1.0, work_per_device };
        let streams: Vec<_> = (0..chains).map(|_| random.fork()).collect();
        let drafts: Vec<_> = streams
            .into_par_iter()
            .map(|random| anneal(field, &first.parents, cooling, random, &tick))
            .collect();
        return drafts.into_iter().fold(first, Draft::or_better);
    }
    let rounds = (ROUNDS * effort.share.sqrt()).ceil() as u64;
    let time = |round| effort.from + (1.0 - effort.from) * round as f64 / rounds as f64;
    let mut parents = first.parents.clone();
    for round in 0..rounds {
        let cooling = Cooling {
            from: time(round),
            to: time(round + 1),
            work_per_device: work_per_device / rounds,
        };
        parents = in_regions(field, &parents, random, |region, start, random| {
            anneal(region, start, cooling, random, &tick).parents
        });
    }
    first.or_better(Forest::new(field, &parents).draft())
}
