//! What a plan comes to, in words.

use std::collections::BTreeMap;

use m2m_plan::{Objective, Reason, Score};
use m2m_system_model::Key;

use super::Findings;
use super::check::Repair;
use super::misses::Misses;
use crate::table::rounded;

/// `1 device` or `7 devices`.
fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

impl Findings<'_> {
    fn least_delivery(&self) -> Option<f64> {
        self.checked.served().map(|(_, own)| own.delivery).reduce(f64::min)
    }

    fn least_years(&self) -> Option<f64> {
        self.checked.served().filter_map(|(_, own)| own.battery_years).reduce(f64::min)
    }

    /// The verdict, in one sentence.
    pub fn verdict(&self) -> String {
        let (tree, devices) = (&self.checked.plan.tree, self.problem.devices.len());
        if tree.served() == 0 {
            return format!("None of the {devices} devices can be served within the limits.");
        }
        let served =
            if tree.served() == devices { "all".into() } else { format!("{} of", tree.served()) };
        let delivery =
            self.checked.served().map(|(_, own)| own.delivery).sum::<f64>() / tree.served() as f64;
        let life = self
            .least_years()
            .map(|years| format!(", and the worst battery lasts {} years", rounded(years, 3)));
        let missed =
            [self.checked.delivery_misses(self.problem), self.checked.life_misses(self.problem)];
        let caveat = if missed.iter().any(|misses| !misses.significant.is_empty()) {
            ", which misses a limit"
        } else {
            ""
        };
        format!(
            "The plan serves {served} {devices} devices with {} and {}; in simulation {:.1}% of their reports arrive{}{caveat}.",
            counted(tree.aggregators(), "aggregator"),
            counted(self.checked.gateways.at.len(), "base station"),
            100.0 * delivery,
            life.unwrap_or_default()
        )
    }

    fn limit_notes(&self) -> Vec<String> {
        let note = |option: &str, limit: Option<f64>, misses: Misses, worst: Option<f64>| {
            let (limit, worst, (all, sure)) =
                (limit?, rounded(worst?, 3), (misses.below, misses.significant.len()));
            Some(match (all, sure) {
                (0, _) => format!(
                    "Every served device meets --{option} {limit} in simulation; the worst has {worst}."
                ),
                (_, 0) => format!(
                    "The simulation puts {} below --{option} {limit}, the worst at {worst}, but within sampling error; more --trials would tell.",
                    counted(all, "served device")
                ),
                _ => format!(
                    "The plan misses --{option} {limit} in simulation: it leaves {} below it, {sure} of them by more than sampling error, and the worst has {worst}.",
                    counted(all, "served device")
                ),
            })
        };
        let (limits, checked) = (&self.problem.limits, &self.checked);
        let repaired = |repair: Repair| {
            format!(
                "The first plan missed a limit in simulation, so the search was repeated {}.",
                repair.meaning()
            )
        };
        [
            checked.repair.map(repaired),
            note(
                "min-delivery",
                limits.min_delivery,
                checked.delivery_misses(self.problem),
                self.least_delivery(),
            ),
            note(
                "min-years",
                limits.min_years,
                checked.life_misses(self.problem),
                self.least_years(),
            ),
        ]
        .into_iter()
        .flatten()
        .collect()
    }

    fn binding_notes(&self) -> Vec<String> {
        let (plan, limits) = (&self.checked.plan, &self.problem.limits);
        let mut reasons = BTreeMap::<Reason, Vec<usize>>::new();
        for (device, outcome) in plan.devices.iter().enumerate() {
            outcome
                .err()
                .into_iter()
                .for_each(|reason| reasons.entry(reason).or_default().push(device));
        }
        let unserved = |(reason, devices): (&Reason, &Vec<usize>)| {
            let ids: Vec<String> = devices
                .iter()
                .take(3)
                .map(|&device| format!("{:?}", self.places.device_names.ids[device]))
                .collect();
            let more = if devices.len() > ids.len() { ", …" } else { "" };
            format!(
                "{} binds: it leaves {} unserved, because {} ({}{more}).",
                reason.name(),
                counted(devices.len(), "device"),
                reason.meaning(),
                ids.join(", ")
            )
        };
        if !reasons.is_empty() {
            return reasons.iter().map(unserved).collect();
        }
        let most_children = (0..plan.devices.len()).map(|device| plan.tree.children(device)).max();
        let longest =
            (0..plan.devices.len()).filter_map(|device| self.link_km(device)).fold(0.0, f64::max);
        let forecasts = || plan.devices.iter().flatten();
        let reached = [
            ("max-hops", plan.tree.depth() == limits.max_hops),
            ("max-children", limits.max_children.is_some() && most_children == limits.max_children),
            ("max-link-km", limits.max_link_km.is_some_and(|most| longest > 0.99 * most)),
            (
                "min-delivery",
                limits
                    .min_delivery
                    .is_some_and(|least| forecasts().any(|own| own.delivery < least + 0.002)),
            ),
            (
                "min-years",
                limits.min_years.is_some_and(|least| {
                    forecasts()
                        .filter_map(|own| own.battery_years)
                        .any(|years| years < 1.01 * least)
                }),
            ),
        ];
        vec![match Vec::from_iter(
            reached.into_iter().filter_map(|(name, is_reached)| is_reached.then_some(name)),
        ) {
            names if names.is_empty() => "No limit binds.".into(),
            names => format!(
                "No limit leaves a device out, but the plan goes right up to {}.",
                names.join(" and ")
            ),
        }]
    }

    /// What another plan gains over this one, worded to follow "would".
    fn gain(&self, other: Score) -> String {
        let ours = self.what_if.as_planned;
        let saving = 1.0 - other.energy_mw / ours.energy_mw;
        let years =
            other.least_years.zip(ours.least_years).map_or(0.0, |(theirs, ours)| theirs - ours);
        match self.problem.objective {
            _ if other.served > ours.served => {
                format!("serve {}", counted(other.served - ours.served, "more device"))
            }
            Objective::Aggregators if other.aggregators < ours.aggregators => {
                format!("save {}", counted(ours.aggregators - other.aggregators, "aggregator"))
            }
            Objective::Lifetime if years >= 0.01 => {
                format!("add {} years to the worst battery", rounded(years, 2))
            }
            Objective::Energy if saving >= 0.001 => {
                format!("save {:.1}% of the energy", 100.0 * saving)
            }
            _ => "gain nothing".into(),
        }
    }

    /// Warns where a design with no plan delivers clearly more.
    fn rival_note(&self) -> Option<String> {
        let (problem, (plan, rivals)) = (self.problem, self.comparison.designs.split_first()?);
        let rival = rivals
            .iter()
            .reduce(|best, next| if next.delivery() > best.delivery() { next } else { best })?;
        let (ours, theirs, rival) = (plan.delivery(), rival.delivery(), rival.name);
        let is_shadowed = problem.scenario.get(Key::ShadowingDb) > 0.0;
        let why = match problem.limits.min_delivery {
            None => "The search does not weigh delivery unless --min-delivery asks for it.",
            Some(_) if is_shadowed => {
                "It keeps to no limit, and its devices join whichever receiver they hear best once installed, which a fixed plan cannot."
            }
            Some(_) => "It keeps to no limit.",
        };
        (theirs > ours + 0.05).then(|| {
            format!("The {rival} design delivers {:.1}% of all reports, against the plan's {:.1}%. {why}", 100.0 * theirs, 100.0 * ours)
        })
    }

    /// What stands behind the verdict.
    pub fn notes(&self) -> Vec<String> {
        let mut notes =
            [self.limit_notes(), self.binding_notes(), self.comparison.notices.clone()].concat();
        notes.extend(self.rival_note());
        let gateway = self
            .what_if
            .one_more_station
            .map(|score| format!(", and one more base station would {}", self.gain(score)));
        notes.push(format!(
            "By a quick search, one more hop would {}{}.",
            self.gain(self.what_if.one_more_hop),
            gateway.unwrap_or_default()
        ));
        let added = &self.checked.gateways.ids[self.problem.stations.len()..];
        if !added.is_empty() {
            let more = if added.len() > 10 { ", …" } else { "" };
            notes.push(format!(
                "The added base stations are {}{more}.",
                Vec::from_iter(added.iter().take(10).map(|id| format!("{id:?}"))).join(", ")
            ));
        }
        if self.problem.scenario.get(Key::ShadowingDb) > 0.0 {
            notes.push("A device's delivery and life are means over the shadowing, which is unknown until it is installed. The comparison counts the devices that deliver enough with the shadowing that they draw.".into());
        }
        notes
    }
}
