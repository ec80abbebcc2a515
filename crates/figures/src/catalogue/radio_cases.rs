//! Direct transmission against one tier of aggregators, as the radio's circumstances change.

use anyhow::Result;
use m2m_numerics::significant;
use m2m_results::Quantity::{
    self, AggregatorBatteryYears, BatteryYears, Delivery, LeafBatteryYears,
};
use m2m_system_model::Key::{self, *};
use m2m_system_model::Preset::{self, Lora, NbIot, WiSun};

use crate::product::{Product, numbers, texts};
use crate::study::radios::{Run, title};
use crate::study::value;

const TRIALS: u64 = 3;
/// The loss between devices without the 18 dB that are in doubt.
const GOOD_RELAYS: (Key, f64) = (RelayLossAt1KmDb, 139.35);
const COMPRESSION: (Key, f64) = (ForwardedShare, 0.1);
const WEAK_GATEWAYS: (Key, f64) = (LossAt1KmDb, 140.9);

struct Case {
    id: &'static str,
    preset: Preset,
    circumstances: &'static str,
    changes: &'static [(Key, f64)],
}

#[rustfmt::skip]
const CASES: [Case; 8] = [
    Case { id: "lora", preset: Lora, circumstances: "", changes: &[] },
    Case { id: "wi_sun", preset: WiSun, circumstances: "", changes: &[] },
    Case { id: "nb_iot", preset: NbIot, circumstances: "", changes: &[] },
    Case { id: "good_relays", preset: Lora, circumstances: ", good relay links", changes: &[GOOD_RELAYS] },
    Case { id: "wi_sun_good", preset: WiSun, circumstances: ", good relay links", changes: &[GOOD_RELAYS] },
    Case { id: "weak", preset: NbIot, circumstances: ", 20 dB more loss to base stations", changes: &[WEAK_GATEWAYS] },
    Case { id: "compressed", preset: NbIot, circumstances: ", the same, and compression to a tenth", changes: &[WEAK_GATEWAYS, COMPRESSION] },
    Case { id: "rounds", preset: Lora, circumstances: ", in rounds, waiting at 5 mW", changes: &[(Reporting, 0.0), (IdleMw, 5.0)] },
];

pub fn build() -> Result<Product> {
    let (mut rows, mut named, mut lora_powers) = (Vec::new(), Vec::new(), Vec::new());
    for case in &CASES {
        let radio = case.preset.scenario()?.with_all(case.changes)?;
        let direct = Run::new(&radio.direct(), TRIALS)?;
        let relayed = Run::new(&radio.with(Stages, 2.0)?, TRIALS)?;
        let years = direct.value(BatteryYears)?;
        let row = [
            direct.value(Delivery)?,
            relayed.value(Delivery)?,
            years,
            relayed.value(BatteryYears)?,
            relayed.value(LeafBatteryYears)?,
            relayed.value(AggregatorBatteryYears)?,
        ];
        let gains = ["all", "leaves", "aggregators"].into_iter().zip(&row[3..]);
        named.extend(gains.map(|(who, life)| (format!("{}_{who}", case.id), life / years)));
        rows.push(row);
        if case.id == "lora" {
            for (run, stage) in [(&direct, 1), (&relayed, 1), (&relayed, 2)] {
                let power = |part| value(&run.results, run.label(part).stage(stage));
                lora_powers
                    .push(Quantity::POWERS.map(power).into_iter().collect::<Result<Vec<_>>>()?);
            }
        }
    }
    let names = CASES.iter().map(|case| format!("{}{}", title(case.preset), case.circumstances));
    let headers = [
        "Delivery, direct",
        "Delivery, two stages",
        "Years, direct",
        "Years, all",
        "Years, leaves",
        "Years, aggregators",
    ];
    let mut cases = vec![texts("Radio", names)];
    cases.extend(headers.into_iter().enumerate().map(|(column, header)| {
        numbers(header, rows.iter().map(|row| significant(row[column], 3)))
    }));
    let mut powers =
        vec![texts("Mean power (µW)", ["Waking", "Sending", "Waiting", "Receiving", "Sleeping"])];
    powers.extend(
        ["Direct", "Leaf", "Aggregator"].into_iter().zip(lora_powers).map(|(role, parts)| {
            numbers(role, parts.into_iter().map(|mw| (1e4 * mw).round() / 10.0))
        }),
    );
    Ok(Product::default()
        .with_table("radio-cases", cases)
        .with_table("lora-powers", powers)
        .with_numbers(named))
}
