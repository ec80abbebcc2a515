//! The plain simulator in physical units: every attempt is played, and every packet has its size.

use m2m_results::{Label, Quantity};
use m2m_system_model::{Key, Mode, Reporting, Scenario, from_db};

use crate::{DB, Link, Plain, real_radios};

const RADIO: &str = "
    devices_per_km2 = 15\n aggregator_fraction = 0.35\n forwarded_share = 0.6\n idle_mw = 8
    loss_at_1km_db = 128\n path_loss_exponent = 3.76\n shadowing_db = 7
    relay_loss_at_1km_db = 141\n relay_path_loss_exponent = 3.3\n max_power_dbm = 8\n snr_db = 6
    attempts = 3\n header_bits = 104\n wake_mj = 2\n bit_rate_bps = 5000\n sleep_mw = 0.015
    battery_wh = 5\n delivery_target = 0.6";

impl Plain {
    /// Each link's probability of success in one attempt, as a product over all cells.
    fn chances(&self, stages: &[Vec<Link>], mode: Mode) -> Vec<Vec<f64>> {
        let chance = |stage: usize, link: &Link| {
            let s = from_db(DB) / link.received;
            let mut chance = (-s * from_db(self.scenario.propagation().noise_dbm)).exp();
            for source in (0..3).filter(|&source| mode.together(3, source, stage)) {
                let (mut cells, mut beyond) = (vec![1.0; link.arriving[source].len()], 0.0);
                for (sender, other) in stages[source].iter().enumerate() {
                    beyond += other.activity * other.beyond[stage];
                    if !Self::is_deaf([stage, link.parent], [source, sender], other) {
                        let x = s * other.arriving[stage][link.parent];
                        cells[other.parent] -= other.activity * x / (1.0 + x);
                    }
                }
                chance *= cells.iter().product::<f64>() * (-s * beyond).exp();
            }
            chance
        };
        (0..3).map(|stage| stages[stage].iter().map(|link| chance(stage, link)).collect()).collect()
    }

    fn packet_s(&self, stage: usize, held: f64) -> (f64, f64) {
        let volume = if stage > 0 { self.scenario.forwarded_share() * (1.0 + held) } else { 1.0 };
        (volume, (self.scenario.get(Key::HeaderBits) + 100.0 * volume) / 5000.0)
    }

    /// Sets each sender's share of the interval, until that agrees with its retries.
    fn spread_out(&self, stages: &mut [Vec<Link>], mode: Mode) {
        stages.iter_mut().flatten().for_each(|link| link.activity = 0.0);
        for _ in 0..5 {
            let (chances, mut held) = (self.chances(stages, mode), vec![0.0; stages[0].len()]);
            for (stage, links) in stages.iter_mut().enumerate() {
                let cells = links[0].arriving[stage].len();
                let (mut next, mut cell_share) = (vec![0.0; cells], vec![0.0_f64; cells]);
                for ((link, chance), &held) in links.iter_mut().zip(&chances[stage]).zip(&held) {
                    let ((volume, seconds), miss) = (self.packet_s(stage, held), 1.0 - chance);
                    link.activity = (1.0 + miss + miss * miss) * seconds
                        / self.scenario.get(Key::ReportIntervalS);
                    next[link.parent] += (1.0 - miss.powi(3)) * volume;
                    cell_share[link.parent] += link.activity;
                }
                links.iter_mut().for_each(|link| link.activity /= cell_share[link.parent].max(1.0));
                held = next;
            }
        }
    }

    fn round_of_reports(&mut self) -> Vec<(Label, f64, f64)> {
        let (mut stages, scenario, mut rows) = (self.network(), self.scenario, Vec::new());
        let (is_spread, interval) =
            (scenario.reporting() == Reporting::Spread, scenario.get(Key::ReportIntervalS));
        let devices = stages.iter().map(Vec::len).sum::<usize>() as f64;
        for mode in [Mode::Sequential, Mode::FullDuplex] {
            let label = |quantity| Label::of(quantity).mode(mode).at(DB);
            if is_spread {
                self.spread_out(&mut stages, mode);
            }
            // By sender: the volume and the payloads that it holds, and the time that it listened.
            let (mut held, mut joules) = (vec![[0.0; 3]; stages[0].len()], 0.0);
            for (stage, links) in stages.iter().enumerate() {
                let slots = [(); 3].map(|()| self.sinr(&stages, stage, mode));
                let (mut next, mut spent) =
                    (vec![[0.0; 3]; links[0].arriving[stage].len()], [0.0; 4]);
                for (sender, (link, [volume, payloads, listened])) in
                    links.iter().zip(held).enumerate()
                {
                    let (volume, seconds) = self.packet_s(stage, volume);
                    let lucky = slots.iter().position(|slot| slot[sender] > from_db(DB));
                    let (tries, arrives) =
                        (lucky.map_or(3, |slot| slot + 1) as f64, f64::from(lucky.is_some()));
                    let turns = if is_spread { 1.0 } else { link.load };
                    let parts = [
                        2.0,
                        seconds * (100.0 + link.power / 0.4),
                        seconds * 8.0 * turns,
                        listened * 205.0 / tries,
                    ];
                    spent = [0, 1, 2, 3].map(|part| spent[part] + tries * parts[part]);
                    let sent = [arrives * volume, arrives * (1.0 + payloads), tries * seconds];
                    next[link.parent] = [0, 1, 2].map(|part| next[link.parent][part] + sent[part]);
                }
                let (senders, total) = (links.len() as f64, spent.iter().sum::<f64>());
                let parts =
                    Quantity::POWERS.into_iter().zip(spent).filter(|&(_, part)| part > 0.0).skip(1);
                rows.extend(parts.map(|(quantity, part)| {
                    (label(quantity).stage(stage + 1), part / interval, senders)
                }));
                let drawn_wh_a_year = (total / interval + 0.015 * senders) * 8.766;
                rows.push((
                    label(Quantity::BatteryYears).stage(stage + 1),
                    5.0 * senders,
                    drawn_wh_a_year,
                ));
                (held, joules) = (next, joules + 1e-3 * total);
            }
            let [_, delivered, listened] =
                held.into_iter().fold([0.0; 3], |sum, at| [0, 1, 2].map(|i| sum[i] + at[i]));
            rows.push((label(Quantity::Delivery), delivered, devices));
            rows.push((
                label(Quantity::EnergyPerDeliveredBit),
                joules + 0.205 * listened,
                100.0 * delivered,
            ));

            let (mut onward, mut meeting) = (vec![1.0; stages[0][0].arriving[2].len()], 0);
            for (links, chances) in stages.iter().zip(self.chances(&stages, mode)).rev() {
                let path = |(link, chance): (&Link, f64)| {
                    (1.0 - (1.0 - chance).powi(3)) * onward[link.parent]
                };
                onward = links.iter().zip(chances).map(path).collect();
                meeting += onward.iter().filter(|&&delivery| delivery >= 0.6).count();
            }
            rows.push((label(Quantity::ShareMeetingTarget), meeting as f64, devices));
        }
        rows
    }
}

fn radio(more: &str) -> Plain {
    Plain {
        scenario: Scenario::from_toml(&format!("{RADIO}\n{more}")).unwrap(),
        ..real_radios(4.0)
    }
}

#[test]
fn a_round_with_retries_matches_the_plain_simulator() {
    radio("report_interval_s = 900").check(Plain::round_of_reports, 400);
}

/// The interval is so short that a cell is on the air for much of it.
#[test]
fn spread_reports_from_basements_match_the_plain_simulator() {
    let mut plain = radio("report_interval_s = 1\n reporting = 'spread'").clustered();
    plain.extra_db = |at| if (at[0] * 1e3).fract() < 0.3 { 12.0 } else { 0.0 };
    plain.check(Plain::round_of_reports, 300);
}
