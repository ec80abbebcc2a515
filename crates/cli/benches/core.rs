//! The three computations that everything else is made of.

use std::hint::black_box;

use criterion::Criterion;
use m2m_coverage::StageField;
use m2m_rate::Network;
use m2m_results::Thresholds;
use m2m_simulation::{Settings, Simulation};
use m2m_system_model::{Key, Mode, Scenario};

fn main() -> anyhow::Result<()> {
    let mut criterion = Criterion::default().sample_size(20).configure_from_args();
    let capped =
        Scenario::default().with_all(&[(Key::MaxPowerMw, 0.5), (Key::PathLossExponent, 3.5)])?;
    for (name, scenario) in [("default", Scenario::default()), ("capped", capped)] {
        let (mut group, scenario, thresholds) =
            (criterion.benchmark_group(name), black_box(&scenario), Thresholds::default());
        let simulation = Simulation::new(scenario, &thresholds, &Settings::default())?;
        group.bench_function("coverage", |b| {
            b.iter(|| StageField::new(scenario, &scenario.stage(3)).coverage(1.0))
        });
        group.bench_function("rate coverage", |b| {
            b.iter(|| Network::new(scenario).schedule(Mode::FullDuplex)?.rate_coverage(1000.0))
        });
        for &model in m2m_design::Model::ALL {
            group.bench_function(format!("{model} model"), |b| {
                b.iter(|| model.analyze(scenario, &thresholds, Mode::ALL))
            });
        }
        group.bench_function("one network", |b| b.iter(|| simulation.run([0], || ())));
    }
    criterion.final_summary();
    Ok(())
}
