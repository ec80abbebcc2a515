//! How time and memory grow with the size of a network, and what the commands take.

mod common;

use std::fmt::Write;

use anyhow::Result;
use m2m_simulation::Sites;

use crate::common::{m2m, report, time};

/// A position file at 1000 points per km². A city crowds them towards one corner, a thousandfold.
fn positions(count: f64, is_city: bool) -> Result<String> {
    let (side, mut text) = ((count / 1e3).sqrt(), "id,x_m,y_m\n".to_owned());
    let square = Sites::new(None, None, &[[0.0, 0.0], [side, 0.0], [side, side], [0.0, side]])?;
    for (id, at) in square.scatter(1e3, 1)?.into_iter().enumerate() {
        let [x, y] = at.map(|km| 1e3 * if is_city { side * (km / side).powi(3) } else { km });
        writeln!(text, "{id},{x:.2},{y:.2}")?;
    }
    Ok(text)
}

/// What one precision costs, from the default network to a dense and a deep one.
fn cost_of_precision() -> Result<()> {
    let networks = [
        ("Default", ""),
        ("A million devices per km²", "--set devices_per_km2=1e6"),
        ("A million devices per km²; K = 1", "--set devices_per_km2=1e6 --set stages=1"),
        ("K = 10; γ = 0.5", "--set stages=10 --set aggregator_fraction=0.5"),
    ];
    let mut lines = vec!["Network,Modes,Seconds,Ratio to default,Peak MiB".to_owned()];
    for (modes, option) in [("sequential", "--mode sequential"), ("all three", "")] {
        let mut default = None;
        for (name, options) in networks {
            let run = time(&mut m2m(&format!(
                "simulate {options} {option} --precision 0.001 --threads 2"
            )))?;
            let ratio = run.seconds / *default.get_or_insert(run.seconds);
            lines.push(format!("{name},{modes},{:.2},{ratio:.1},{:.0}", run.seconds, run.peak_mib));
        }
    }
    report("precision", &lines)
}

fn main() -> Result<()> {
    cost_of_precision()?;
    let folder = tempfile::tempdir()?;
    let mut lines = vec![
        "Network,Devices,Trials,ns per device and trial,Ratio to smallest,Peak MiB".to_owned(),
    ];
    let poisson = [(1e5, 400.0), (1e7, 4.0)];
    let listed = [(1e5, 10.0), (1e6, 10.0), (5e6, 10.0)];
    let physical = [(1e5, 10.0), (1e6, 2.0)];
    let preset = String::from_utf8(
        m2m("scenario lora").stdout(std::process::Stdio::piped()).output()?.stdout,
    )?;
    std::fs::write(folder.path().join("lora.toml"), preset)?;
    let networks = [
        ("Poisson", &poisson[..], ""),
        ("Poisson; all capped", &poisson, "--set max_power_mw=1e-6"),
        (
            "Poisson; all capped; γ = 0.4",
            &poisson,
            "--set max_power_mw=1e-6 --set aggregator_fraction=0.4",
        ),
        (
            "LoRa preset; no shadowing",
            &physical,
            "lora.toml --mode sequential --set stages=2 --set shadowing_db=0",
        ),
        ("LoRa preset", &physical, "lora.toml --mode sequential --set stages=2"),
        ("even file", &listed[..2], "--devices devices.csv"),
        ("city file", &listed, "--devices devices.csv"),
    ];
    for (name, sizes, options) in networks {
        let mut smallest = None;
        for &(devices, trials) in sizes {
            let network = if name.ends_with("file") {
                std::fs::write(
                    folder.path().join("devices.csv"),
                    positions(devices, name == "city file")?,
                )?;
                options.into()
            } else {
                format!(
                    "{options} --set devices_per_km2=1000 --set base_stations_per_km2=1 --window-km {}",
                    f64::sqrt(devices / 1e3)
                )
            };
            let run = time(
                m2m(&format!("simulate {network} --trials {trials} --threads 1"))
                    .current_dir(&folder),
            )?;
            let each = 1e9 * run.seconds / devices / trials;
            lines.push(format!(
                "{name},{devices},{trials},{each:.0},{:.2},{:.0}",
                each / *smallest.get_or_insert(each),
                run.peak_mib
            ));
        }
    }
    report("scale", &lines)?;

    let (capped, mut lines) = (
        "--set stages=5 --set aggregator_fraction=0.3 --set max_power_mw=0.5",
        vec!["Command,Seconds".to_owned()],
    );
    let analyses = [
        "analyze --model paper",
        "analyze",
        &format!("analyze --model paper {capped}"),
        &format!("analyze {capped}"),
    ];
    for command in
        analyses.into_iter().chain(["simulate", "optimize", "optimize --max-delay -0.4", "figures"])
    {
        lines.push(format!(
            "`m2m {command}`,{:.2}",
            time(m2m(command).args(["--threads", "2"]).current_dir(&folder))?.seconds
        ));
    }
    report("commands", &lines)
}
