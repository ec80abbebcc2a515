//! Cuts a large plan into groups of base stations with their trees, which share no cost or limit
//! and so can be improved side by side.

use rayon::prelude::*;

use crate::field::{Field, NONE};
use crate::forest::Parents;
use crate::random::Random;

/// A group with more devices is cut again, which keeps its data in the processor's cache.
const LARGEST: usize = 14_000;

/// Improves each region of a fresh random cut.
pub fn in_regions(
    field: &Field,
    parents: &[usize],
    random: &mut Random,
    improve: impl Fn(&Field, &[usize], Random) -> Parents + Sync,
) -> Parents {
    let homes = field.homes();
    let mut members = vec![Vec::new(); field.stations().len()];
    for (device, &home) in homes.iter().enumerate() {
        let mut site = if parents[device] == NONE { home } else { device };
        while !field.is_station(site) {
            site = parents[site];
        }
        members[site - field.devices].push(device);
    }
    let mut groups = Vec::new();
    cut(field, &members, field.stations().collect(), random, &mut groups);
    let mut local = vec![NONE; field.sites.len()];
    let mut regions = Vec::new();
    for stations in groups {
        let mut sites: Vec<_> = stations
            .iter()
            .flat_map(|&station| &members[station - field.devices])
            .copied()
            .collect();
        let devices = sites.len();
        sites.extend(stations);
        sites.iter().enumerate().for_each(|(place, &site)| local[site] = place);
        if devices > 0 {
            regions.push((sites, devices, random.fork()));
        }
    }
    let renamed = |names: &[usize], site: usize| if site == NONE { NONE } else { names[site] };
    let improved: Vec<_> = regions
        .into_par_iter()
        .map(|(sites, devices, random)| {
            let region = Field {
                sites: sites.iter().map(|&site| field.sites[site]).collect(),
                devices,
                ..*field
            };
            let start: Vec<_> =
                sites[..devices].iter().map(|&device| renamed(&local, parents[device])).collect();
            (improve(&region, &start, random), sites)
        })
        .collect();
    let mut parents = vec![NONE; field.devices];
    for (found, sites) in improved {
        for (&device, parent) in sites.iter().zip(found) {
            parents[device] = renamed(&sites, parent);
        }
    }
    parents
}

/// Halves the devices of a group by a line in a random direction, until the parts are small.
fn cut(
    field: &Field,
    members: &[Vec<usize>],
    mut stations: Vec<usize>,
    random: &mut Random,
    groups: &mut Vec<Vec<usize>>,
) {
    let size = |station: &usize| members[station - field.devices].len();
    let total: usize = stations.iter().map(size).sum();
    if stations.len() < 4 || total <= LARGEST.min(field.devices - 1) {
        return groups.push(stations);
    }
    let (sin, cos) = libm::sincos(random.unit() * std::f64::consts::TAU);
    let along =
        |station: usize| field.sites[station].at[0] * cos + field.sites[station].at[1] * sin;
    stations.sort_by(|&a, &b| along(a).total_cmp(&along(b)));
    let mut passed = 0;
    let middle = stations.iter().position(|station| {
        passed += size(station);
        2 * passed >= total + size(station)
    });
    let others = stations.split_off(middle.unwrap_or(0).clamp(1, stations.len() - 1));
    cut(field, members, stations, random, groups);
    cut(field, members, others, random, groups);
}
