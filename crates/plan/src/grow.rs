//! A first plan, grown outwards from the base stations.

use m2m_system_model::Receiver;

use crate::field::{Field, NONE};
use crate::forest::{Draft, Forest};
use crate::space::km2;

/// How many of the nearest parents a device tries.
const CHOICES: usize = 6;
/// Devices join in batches, because each check of the batteries visits a whole cell.
const BATCH: usize = 256;

/// Serves as many more devices as can join a plan as it stands, hop by hop.
pub fn grow(field: &Field, parents: &[usize]) -> Draft {
    let mut forest = Forest::new(field, parents);
    let homes = field.homes();
    let mut waiting: Vec<_> =
        (0..field.devices).filter(|&device| forest.parent(device) == NONE).collect();
    let from_home = |device: usize| km2(field.sites[device].at, field.sites[homes[device]].at);
    waiting.sort_by(|&a, &b| homes[a].cmp(&homes[b]).then(from_home(a).total_cmp(&from_home(b))));
    for batch in waiting.chunks(BATCH) {
        let is_direct = |&device: &usize| forest.price_mw(device, homes[device]).is_some();
        let direct: Vec<_> = batch.iter().copied().filter(is_direct).collect();
        join_all(&mut forest, &direct, &homes);
    }
    waiting.retain(|&device| forest.parent(device) == NONE);
    let range_km2 = field.range_km2(Receiver::Device);
    for hops in 1..field.rules.max_hops {
        if waiting.is_empty() {
            break;
        }
        let mut relays = field.index((0..field.devices).filter(|&relay| {
            forest.parent(relay) != NONE
                && forest.path(relay).count() == hops
                && field.may_aggregate(relay)
                && forest.has_room(relay)
        }));
        waiting.retain(|&device| {
            let choices = relays.nearest(field.sites[device].at, CHOICES, range_km2);
            let joined = choices.iter().find(|relay| join(&mut forest, device, relay.id));
            if let Some(full) = joined.filter(|relay| !forest.has_room(relay.id)) {
                relays.take_within(field.sites[full.id].at, 0.0, &mut |relay| relay == full.id);
            }
            joined.is_none()
        });
    }
    forest.draft()
}

/// As much of a plan as keeps to the limits.
pub fn prune(field: &Field, parents: &[usize]) -> Vec<usize> {
    let (wanted, mut forest) = (Forest::build(field, parents, false), Forest::new(field, &[]));
    let mut layer: Vec<_> = field.stations().collect();
    while !layer.is_empty() {
        layer = layer.iter().flat_map(|&site| wanted.children(site)).collect();
        layer.chunks(BATCH).for_each(|batch| join_all(&mut forest, batch, parents));
        layer.retain(|&device| forest.parent(device) != NONE);
    }
    forest.draft().parents
}

/// All at once if the limits allow it, and otherwise one by one.
fn join_all(forest: &mut Forest, devices: &[usize], parents: &[usize]) {
    for &device in devices {
        forest.send(device, parents[device]);
    }
    if !forest.commit_if_allowed() {
        for &device in devices {
            join(forest, device, parents[device]);
        }
    }
}

fn join(forest: &mut Forest, device: usize, parent: usize) -> bool {
    forest.send(device, parent) && forest.commit_if_allowed()
}
