//! The model's results as rows.

use m2m_results::{Label, ModelError, Quantity, Results, Thresholds};
use m2m_system_model::{Mode, Scenario, from_db};

use crate::Constants;
use crate::energy::{HopCost, Passage, follow_payloads};
use crate::path::{Path, StageFields};

/// Every result of the refined model, in all modes.
pub fn analyze(scenario: &Scenario, thresholds: &Thresholds) -> Result<Results, ModelError> {
    analyze_modes(scenario, thresholds, Mode::ALL)
}

/// Like [`analyze`], for some modes only.
pub fn analyze_modes(
    scenario: &Scenario,
    thresholds: &Thresholds,
    modes: &[Mode],
) -> Result<Results, ModelError> {
    let (mut results, mut left_out) = (Results::default(), Vec::new());
    let costs = HopCost::of_stages(scenario)?;
    let (energies, _) = follow_payloads(scenario, &costs, &vec![Passage::LOSSLESS; costs.len()]);
    for (stage, &energy) in scenario.stages().zip(&energies) {
        m2m_paper::push_cell_rows(&mut results, scenario, &stage)?;
        results.push(Label::of(Quantity::EnergyDensity).stage(stage.number), energy);
    }
    results.push(Label::of(Quantity::EnergyDensity), energies.iter().sum());
    for &db in thresholds.sir_db() {
        results.push(Label::of(Quantity::Airtime).at(db), scenario.airtime_s(from_db(db)));
    }

    let network = |scenario| StageFields::new(scenario, &Constants::default(), thresholds);
    let direct = scenario.direct();
    let (network, direct) = (network(scenario)?, network(&direct)?);
    let direct = direct.path(Mode::Sequential);
    for &mode in modes {
        let (path, mut rows) = (network.path(mode), Vec::new());
        push_rate_coverage(&mut results, &path, mode, thresholds)?;
        for &db in thresholds.sir_db() {
            let label = |quantity| Label::of(quantity).mode(mode).at(db);
            let passages = path.passages(from_db(db))?;
            push_sir_coverage(&mut results, label(Quantity::SirCoverage), &passages);
            let (energies, delivered) = follow_payloads(scenario, &costs, &passages);
            let energy: f64 = energies.iter().sum();
            let joules = 1e-3 * energy * scenario.airtime_s(from_db(db));
            let per_bit =
                (delivered > 1e-100).then(|| joules / (delivered * scenario.payload_bits()));
            rows.push((label(Quantity::EnergyDensityWithOutage), Some(energy)));
            rows.push((label(Quantity::EnergyPerDeliveredBit), per_bit));
        }
        for &rate in thresholds.rate_bps() {
            let label = |quantity| Label::of(quantity).mode(mode).at(rate);
            let duration = path.duration(rate)?;
            let delay = duration.zip(direct.duration(rate)?).map(|(ours, direct)| ours - direct);
            rows.extend([(label(Quantity::Duration), duration), (label(Quantity::Delay), delay)]);
        }
        for (label, value) in rows {
            match value {
                Some(value) => results.push(label, value),
                None => left_out.push(label),
            }
        }
    }
    results.note_left_out(&left_out);
    results.finish()
}

/// The coverage rows alone, in all modes, with any constants.
pub fn coverage_with(
    scenario: &Scenario,
    thresholds: &Thresholds,
    constants: &Constants,
) -> Result<Results, ModelError> {
    let (mut results, network) =
        (Results::default(), StageFields::new(scenario, constants, thresholds)?);
    for &mode in Mode::ALL {
        let path = network.path(mode);
        for &db in thresholds.sir_db() {
            let label = Label::of(Quantity::SirCoverage).mode(mode).at(db);
            push_sir_coverage(&mut results, label, &path.passages(from_db(db))?);
        }
        push_rate_coverage(&mut results, &path, mode, thresholds)?;
    }
    results.finish()
}

fn push_sir_coverage(results: &mut Results, label: Label, passages: &[Passage]) {
    for (passage, stage) in passages.iter().zip(1..) {
        results.push(label.stage(stage), passage.own);
    }
    results.push(label, passages.iter().map(|passage| passage.relayed).product());
}

fn push_rate_coverage(
    results: &mut Results,
    path: &Path,
    mode: Mode,
    thresholds: &Thresholds,
) -> Result<(), ModelError> {
    for &rate in thresholds.rate_bps() {
        results
            .push(Label::of(Quantity::RateCoverage).mode(mode).at(rate), path.rate_coverage(rate)?);
    }
    Ok(())
}
