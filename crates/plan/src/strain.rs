//! Judges a move by what it does to the batteries: a sum of powers of their drains.

use crate::field::NONE;
use crate::forest::Forest;

/// A summary of a cell is made afresh after this many uses.
const USES: u32 = 100;

/// A summary of the children of one parent, which all wait longer when another joins.
#[derive(Clone, Copy, Default)]
struct Cell {
    uses_left: u32,
    worst_mw: f64,
    /// The sum of powers, in units of the worst drain.
    strain: f64,
    /// The factor by which one more child raises it.
    growth: f64,
}

#[derive(Default)]
pub struct Strain {
    /// The base-2 logarithm of the power.
    squarings: u32,
    /// By device, its drain when the last move was committed.
    drains_mw: Vec<f64>,
    cells: Vec<Cell>,
    affected: Vec<usize>,
    resized: Vec<usize>,
}

impl Strain {
    pub fn new(forest: &Forest, squarings: u32) -> Self {
        Self {
            squarings,
            drains_mw: (0..forest.field.devices).map(|device| forest.drain_mw(device)).collect(),
            cells: vec![Cell::default(); forest.field.sites.len()],
            ..Self::default()
        }
    }

    fn power(&self, base: f64) -> f64 {
        (0..self.squarings).fold(base, |power, _| power * power)
    }

    /// Whether the norm of the drains that a move changes grows by no more than a share, or `None`
    /// if it changes none. Most moves fail on an estimate that visits no cell.
    pub fn allows(&mut self, forest: &mut Forest, share: f64) -> Option<bool> {
        self.list_affected(forest, false);
        for place in 0..self.resized.len() {
            self.summarise(forest, self.resized[place]);
        }
        let estimate = self.compare(forest, share);
        if self.resized.is_empty() || estimate == Some(false) {
            return estimate;
        }
        self.list_affected(forest, true);
        self.compare(forest, share)
    }

    /// Lists the devices that a move affects. Those that only wait are listed too, or else left
    /// to the summaries of their cells.
    pub fn list_affected(&mut self, forest: &mut Forest, with_cells: bool) {
        self.affected.clear();
        self.resized.clear();
        forest.all_affected(with_cells, |device| {
            self.affected.push(device);
            true
        });
        if !with_cells {
            let parents =
                forest.steps.iter().flat_map(|step| [step.old_parent, forest.parent(step.device)]);
            self.resized
                .extend(parents.filter(|&parent| parent != NONE && forest.changes_waiting(parent)));
        }
        for list in [&mut self.affected, &mut self.resized] {
            list.sort_unstable();
            list.dedup();
        }
        forest.work += self.affected.len() as u64 * 2 / 3;
    }

    fn summarise(&mut self, forest: &mut Forest, parent: usize) {
        if self.cells[parent].uses_left == 0 {
            let staying = || {
                forest.children(parent).filter(|child| self.affected.binary_search(child).is_err())
            };
            let worst_mw = staying().map(|child| self.drains_mw[child]).fold(1e-30, f64::max);
            let strain_at = |load| {
                staying()
                    .map(|child| self.power(forest.drain_among_mw(child, load) / worst_mw))
                    .sum::<f64>()
            };
            let load = forest.committed_load(parent);
            let strain = strain_at(load);
            let growth = if strain > 0.0 { strain_at(load + 1) / strain } else { 1.0 };
            self.cells[parent] =
                Cell { uses_left: USES.min(1 + load as u32 / 2), worst_mw, strain, growth };
            forest.work += load as u64;
        }
        self.cells[parent].uses_left -= 1;
    }

    fn compare(&self, forest: &Forest, share: f64) -> Option<bool> {
        let drains = self.affected.iter().map(|&device| self.drains_mw[device]);
        let scale = drains
            .chain(self.resized.iter().map(|&parent| self.cells[parent].worst_mw))
            .fold(1e-30, f64::max);
        let (mut before, mut after) = (0.0, 0.0);
        for &device in &self.affected {
            let (old, new) = (self.drains_mw[device], forest.drain_mw(device));
            if (new - old).abs() > 1e-10 * old {
                before += self.power(old / scale);
                after += self.power(new / scale);
            }
        }
        for &parent in &self.resized {
            let cell = self.cells[parent];
            let strain = cell.strain * self.power(cell.worst_mw / scale);
            before += strain;
            after += strain
                * libm::pow(
                    cell.growth,
                    forest.load(parent) as f64 - forest.committed_load(parent) as f64,
                );
        }
        (before + after > 0.0).then(|| after <= before * self.power(1.0 + share))
    }

    /// Takes note of a committed move, whose affected devices were listed.
    pub fn commit(&mut self, forest: &Forest) {
        for &device in &self.affected {
            self.drains_mw[device] = forest.drain_mw(device);
        }
    }
}
