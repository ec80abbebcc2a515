//! Things to start from: a scenario file, positions and shell completions.

use anyhow::Result;
use clap::{Args, CommandFactory};
use clap_complete::Shell;
use m2m_system_model::{Key, Origin};

use crate::files;
use crate::table::{number, plain};

pub fn print_scenario() -> Result<()> {
    files::write(None, |out| {
        writeln!(out, "# A scenario for m2m. Every key is optional; these are the defaults.")?;
        for &key in Key::ALL {
            let unit =
                if key.unit().is_empty() { String::new() } else { format!(", in {}", key.unit()) };
            let origin = match key.origin() {
                Origin::Paper => "From the paper",
                Origin::Assumed => "Assumed",
                _ => "Beyond the paper",
            };
            writeln!(out, "\n# {}{unit}.\n# {origin}. Must be {}.", key.meaning(), key.rule())?;
            match key.default_value() {
                Some(value) => writeln!(out, "{key} = {}", plain(&number(value)))?,
                None => writeln!(out, "# Follows oscillator_mw until it is set.\n# {key} = 5")?,
            }
        }
        Ok(())
    })
}

#[derive(Args)]
pub struct StreetGrid {
    /// Print the grid's gateways instead of its meters
    #[arg(long)]
    base_stations: bool,
}

impl StreetGrid {
    pub fn run(self) -> Result<()> {
        let (devices, stations) = m2m_figures::street_grid();
        let (kind, points) =
            if self.base_stations { ("gateway", stations) } else { ("meter", devices) };
        files::write(None, |out| {
            writeln!(out, "id,x_m,y_m")?;
            let mut rows = points.iter().zip(1..);
            rows.try_for_each(|([x, y], id): (_, u32)| {
                writeln!(out, "generated-{kind}-{id},{:.0},{:.0}", 1e3 * x, 1e3 * y)
            })
        })
    }
}

#[derive(Args)]
#[command(after_help = "Examples:\n  m2m completions bash > m2m.bash")]
pub struct Completions {
    /// The shell
    shell: Shell,
}

impl Completions {
    pub fn run(self) -> Result<()> {
        // Written straight to a closed pipe, the generator would panic.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut crate::Cli::command(), "m2m", &mut script);
        files::write(None, |out| out.write_all(&script))
    }
}
