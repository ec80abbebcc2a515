//! Whether the steps of a move keep to the limits.

use crate::field::NONE;
use crate::forest::Forest;

impl Forest<'_> {
    /// Commits the steps if they keep to the limits, and otherwise undoes them.
    pub fn commit_if_allowed(&mut self) -> bool {
        let mut work = 0;
        let allowed = self.steps.iter().all(|step| self.is_well_placed(step.device, &mut work))
            && (self.rules.max_drain_mw.is_infinite()
                || self.all_affected(true, |device| {
                    work += 1;
                    self.drain_mw(device) <= self.rules.max_drain_mw
                }));
        self.work += work / 2;
        if allowed {
            self.commit()
        } else {
            self.undo()
        }
        allowed
    }

    fn is_well_placed(&self, device: usize, work: &mut u64) -> bool {
        let (field, parent) = (self.field, self.parent(device));
        if parent == NONE {
            return self.load(device) == 0;
        }
        let delivery = if self.rules.min_delivery > 0.0 { self.delivery(device) } else { 1.0 };
        field.may_aggregate(parent)
            && field.in_range(device, parent)
            && (field.is_station(parent) || self.load(parent) <= self.rules.max_children)
            && self.path(parent).all(|above| self.parent(above) != NONE)
            && self.subtree_fits(device, self.path(device).count(), delivery, work)
    }

    fn subtree_fits(&self, device: usize, hops: usize, delivery: f64, work: &mut u64) -> bool {
        *work += 1;
        let least = self.rules.min_delivery;
        hops <= self.rules.max_hops
            && delivery >= least
            && self.children(device).all(|child| {
                let success =
                    if least > 0.0 { self.field.quality(child, device).success } else { 1.0 };
                self.subtree_fits(child, hops + 1, delivery * success, work)
            })
    }

    /// Whether a test holds for each device whose battery the steps affect. Some come twice.
    /// Those that only wait for more or fewer siblings are included on request.
    pub fn all_affected(&self, with_cells: bool, mut test: impl FnMut(usize) -> bool) -> bool {
        let mut seen = [NONE; 2];
        self.steps.iter().all(|step| {
            let parents = [step.old_parent, self.parent(step.device)];
            let before = std::mem::replace(&mut seen, parents);
            test(step.device)
                && parents
                    .iter()
                    .filter(|&&parent| parent != NONE && !before.contains(&parent))
                    .all(|&parent| {
                        self.path(parent).all(&mut test)
                            && (!(with_cells && self.changes_waiting(parent))
                                || self.children(parent).all(&mut test))
                    })
        })
    }
}
