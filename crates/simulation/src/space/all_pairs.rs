//! The fast searches, checked against a loop over all pairs in double precision.

use std::f64::consts::PI;

use super::*;
use crate::deployment::Deployment;
use crate::random::{Purpose, TrialSeed};

const SIDE: f64 = 40.0;

fn distance2(a: Points, i: usize, x: f32, y: f32, wraps: bool) -> f64 {
    let along = |a: f32, b: f32| {
        let gap = (f64::from(a) - f64::from(b)).abs();
        if wraps { gap.min(SIDE - gap) } else { gap }
    };
    along(a.x[i], x).powi(2) + along(a.y[i], y).powi(2)
}

/// Senders and receivers, from few receivers to more receivers than senders. On the plane they
/// are squeezed towards one corner, so that the density varies a thousandfold.
fn cases(wraps: bool) -> impl Iterator<Item = (Deployment, Stream)> {
    [(2.0, 0.002), (2.0, 0.02), (2.0, 0.5), (0.05, 1.0)].into_iter().map(
        move |(senders, receivers)| {
            let mut stream = TrialSeed { seed: 1, trial: 0 }.stream(Purpose::Devices);
            let (mut even, mut squeezed) = (Deployment::default(), Deployment::default());
            for (tier, density) in [senders, receivers].into_iter().enumerate() {
                even.add_poisson_tier(SIDE, density, &mut stream);
                let points = even.tier(tier);
                (0..points.len()).for_each(|i| {
                    squeezed.push([points.x[i], points.y[i]].map(|at| at.powi(3) / 400.0))
                });
                squeezed.end_tier();
            }
            (if wraps { even } else { squeezed }, stream)
        },
    )
}

fn space(wraps: bool) -> Box<dyn Space> {
    if wraps { Box::new(Torus::new(SIDE)) } else { Box::new(Plane::default()) }
}

fn associate(wraps: bool, deployment: &Deployment) -> (Vec<u32>, Vec<f32>) {
    let count = deployment.tier(0).len();
    let (mut parent, mut length2) = (vec![0; count], vec![0.0; count]);
    space(wraps).associate(deployment.tier(0), deployment.tier(1), &mut parent, &mut length2);
    (parent, length2)
}

#[test]
fn every_sender_finds_its_nearest_receiver() {
    for wraps in [true, false] {
        for (deployment, _) in cases(wraps) {
            let (senders, receivers) = (deployment.tier(0), deployment.tier(1));
            let (parent, length2) = associate(wraps, &deployment);
            for i in 0..senders.len() {
                let to =
                    |r: usize| distance2(senders, i, receivers.x[r], receivers.y[r], wraps).sqrt();
                let least = (0..receivers.len()).map(to).fold(f64::INFINITY, f64::min);
                assert!(to(parent[i] as usize) - least < 1e-5);
                assert!((f64::from(length2[i]).sqrt() - least).abs() < 2e-4);
            }
        }
    }
}

#[test]
fn every_victim_hears_what_all_pairs_give() {
    for (wraps, half) in [(true, 2.0), (true, 1.35), (false, 2.0), (false, 1.35)] {
        for (deployment, mut stream) in cases(wraps) {
            let (senders, victims) = (deployment.tier(0), deployment.tier(1));
            let (parent, length2) = associate(wraps, &deployment);
            let interferer = |cell: u32| {
                let i = parent.iter().position(|&p| p == cell)?;
                Some(Interferer {
                    x: senders.x[i],
                    y: senders.y[i],
                    strength: length2[i],
                    unheard_by: cell,
                })
            };
            let interferers: Vec<_> = (0..victims.len() as u32).filter_map(interferer).collect();
            let (mut heard, fading) = (vec![0.0; victims.len()], Fading::none());
            let slot = Slot {
                interferers: &interferers,
                half_alpha: half as f32,
                fading: &fading,
                stream: &mut stream,
            };
            let names = Vec::from_iter(0..victims.len() as u32);
            space(wraps).hear(slot, Victims { points: victims, names: &names }, &mut heard);

            let near2 = f64::from(Torus::new(SIDE).near_radius(interferers.len())).powi(2);
            let mut bias = 0.0;
            for (victim, &fast) in heard.iter().enumerate() {
                let mut plain = 0.0;
                for interferer in &interferers {
                    let (power, d2) = (
                        f64::from(interferer.strength).powf(half),
                        distance2(victims, victim, interferer.x, interferer.y, wraps),
                    );
                    if interferer.unheard_by as usize != victim && (!wraps || d2 < near2) {
                        plain += power / d2.powf(half);
                    }
                    if wraps {
                        plain += power * PI / SIDE.powi(2) * near2.powf(1.0 - half) / (half - 1.0);
                    }
                }
                // The torus is exact up to rounding; the tree merges distant interferers.
                let error = f64::from(fast) / plain - 1.0;
                assert!(error.abs() < if wraps { 1e-3 } else { 0.03 }, "{wraps} {half} {error}");
                bias += error / heard.len() as f64;
            }
            assert!(bias.abs() < 2e-3, "{wraps} {half} {bias}");
        }
    }
}
