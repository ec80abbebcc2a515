//! Which limit leaves a device unserved.

use m2m_system_model::Receiver;

use crate::Reason;
use crate::field::{Field, NONE};
use crate::forest::Forest;

/// How many of the nearest relays are looked at.
const RELAYS: usize = 12;

/// By device, the fewest links of an allowed length to a base station, through certain relays.
fn fewest_hops(field: &Field, relays: impl Fn(usize) -> bool) -> Vec<Option<usize>> {
    let (mut hops, mut unreached) = (vec![None; field.devices], field.index(0..field.devices));
    let (mut layer, mut count): (Vec<_>, _) = (field.stations().collect(), 0);
    while !layer.is_empty() {
        count += 1;
        for site in std::mem::take(&mut layer) {
            unreached.take_within(field.sites[site].at, field.rules.max_link_km2, &mut |device| {
                hops[device] = Some(count);
                layer.extend(relays(device).then_some(device));
                true
            });
        }
    }
    hops
}

/// By device, whether a path was found that delivers enough, whatever the loads and batteries.
fn can_deliver(field: &Field) -> Vec<bool> {
    let least = field.rules.min_delivery;
    if least == 0.0 {
        return vec![true; field.devices];
    }
    let direct = |(device, home)| {
        if field.in_range(device, home) { field.quality(device, home).success } else { 0.0 }
    };
    let mut best: Vec<f64> = field.homes().into_iter().enumerate().map(direct).collect();
    let range_km2 = field.range_km2(Receiver::Device);
    for _ in 1..field.rules.max_hops {
        let relays = field.index(
            (0..field.devices).filter(|&relay| best[relay] >= least && field.may_aggregate(relay)),
        );
        let relayed = |device: usize| {
            let near = relays.nearest(field.sites[device].at, RELAYS, range_km2);
            near.iter()
                .map(|relay| best[relay.id] * field.quality(device, relay.id).success)
                .fold(best[device], f64::max)
        };
        let next: Vec<_> = (0..field.devices).map(relayed).collect();
        if std::mem::replace(&mut best, next) == best {
            break;
        }
    }
    best.into_iter().map(|delivery| delivery >= least).collect()
}

/// By device, whether it could be served if nothing limited loads and batteries.
pub fn in_reach(field: &Field) -> Vec<bool> {
    let hops = fewest_hops(field, |relay| field.may_aggregate(relay));
    let is_near =
        hops.into_iter().map(|hops| hops.is_some_and(|hops| hops <= field.rules.max_hops));
    is_near.zip(can_deliver(field)).map(|(is_near, delivers)| is_near && delivers).collect()
}

/// By device, why it is not served; `None` if it is.
pub fn reasons(forest: &Forest) -> Vec<Option<Reason>> {
    let (field, rules) = (forest.field, forest.rules);
    if forest.totals.shortfall.unserved == 0 {
        return vec![None; field.devices];
    }
    let through_any = fewest_hops(field, |_| true);
    let through_allowed = fewest_hops(field, |relay| field.may_aggregate(relay));
    let (delivers, homes) = (can_deliver(field), field.homes());
    let served = field.index(
        (0..field.devices)
            .filter(|&device| forest.parent(device) != NONE && field.may_aggregate(device)),
    );
    let range_km2 = field.range_km2(Receiver::Device);
    let has_vacancy = |device: usize| {
        let near = served.nearest(field.sites[device].at, RELAYS, range_km2);
        let mut parents = near.iter().map(|relay| relay.id).chain([homes[device]]);
        parents.any(|parent| forest.has_room(parent) && forest.price_mw(device, parent).is_some())
    };
    let is_any_full = (0..field.devices).any(|device| !forest.has_room(device));
    let reason = |device: usize| match through_any[device] {
        None => Reason::OutOfRange,
        Some(hops) if hops > rules.max_hops => Reason::Hops,
        _ if through_allowed[device].is_none_or(|hops| hops > rules.max_hops) => {
            Reason::NoAggregator
        }
        _ if !delivers[device] => Reason::Delivery,
        _ if rules.max_drain_mw.is_finite() && (!is_any_full || has_vacancy(device)) => {
            Reason::Battery
        }
        _ if is_any_full => Reason::Children,
        _ if rules.min_delivery > 0.0 => Reason::Delivery,
        _ => Reason::Hops,
    };
    (0..field.devices)
        .map(|device| (forest.parent(device) == NONE).then(|| reason(device)))
        .collect()
}
