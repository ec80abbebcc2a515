//! `m2m figures`.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use clap::Args;
use m2m_figures::{Artefact, CATALOGUE, Entry};
use m2m_plot::ImageFormat;
use rayon::prelude::*;

use crate::args::one_of;
use crate::{Failure, console, files};

#[derive(Args)]
#[command(
    after_help = "Examples:\n  m2m figures hop-bounds\n  m2m figures hop-bounds --check\n  m2m figures hop-bounds --format png,pdf"
)]
pub struct Figures {
    /// The figures or tables to make [default: all]
    #[arg(value_name = "NAME", value_parser = one_of(CATALOGUE, Entry::name))]
    names: Vec<Entry>,
    /// Write nothing, and fail if a file is missing or stale
    #[arg(long)]
    check: bool,
    /// Draw each figure in these formats too, beside its SVG; separated by commas
    #[arg(long, value_name = "LIST", value_delimiter = ',', conflicts_with = "check",
          value_parser = one_of(ImageFormat::ALL, ImageFormat::ending))]
    format: Vec<ImageFormat>,
    /// The folder to write to [default: figures, in the checkout or else here]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

fn staleness(artefact: &Artefact, path: &Path) -> Option<String> {
    let reason = fs::read_to_string(path)
        .map_or(Some("missing".into()), |stored| artefact.drift_from(&stored));
    reason.map(|reason| format!("{}: {reason}", path.display()))
}

/// Writes each SVG in the other formats that are wanted, and returns the number of files.
fn write_copies(artefacts: &[Artefact], wanted: &[ImageFormat], folder: &Path) -> Result<usize> {
    let figures = Vec::from_iter(artefacts.iter().filter(|file| file.path.ends_with(".svg")));
    let is_copy = |format: &&ImageFormat| **format != ImageFormat::Svg && wanted.contains(format);
    let mut written = 0;
    for format in ImageFormat::ALL.iter().filter(is_copy) {
        let pictures: Vec<_> = figures.par_iter().map(|svg| format.convert(&svg.text)).collect();
        for (svg, picture) in figures.iter().zip(pictures) {
            let picture = picture.with_context(|| Failure(svg.path.clone()))?;
            files::write_bytes(&folder.join(&svg.path).with_extension(format.ending()), &picture)?;
            written += 1;
        }
    }
    Ok(written)
}

impl Figures {
    pub fn run(self) -> Result<()> {
        let folder =
            self.out.unwrap_or_else(|| files::checkout().unwrap_or_default().join("figures"));
        let entries = if self.names.is_empty() { CATALOGUE } else { &self.names };
        let bar = console::progress(entries.len() as u64, "figures");
        let built =
            entries.par_iter().with_max_len(1).map(|entry| entry.build().inspect(|_| bar.inc(1)));
        let artefacts =
            built.collect::<Result<Vec<_>>>().context(Failure("a figure failed".into()))?.concat();
        drop(bar);

        let mut stale = Vec::new();
        for artefact in &artefacts {
            let path = folder.join(&artefact.path);
            // A file that differs only in a platform's last digits is left as it is.
            let Some(reason) = staleness(artefact, &path) else { continue };
            stale.push(reason);
            if !self.check {
                fs::create_dir_all(path.with_file_name(""))
                    .with_context(|| format!("cannot write to {}", folder.display()))?;
                files::write_bytes(&path, artefact.text.as_bytes())?;
            }
        }
        if self.check && !stale.is_empty() {
            return Err(anyhow!(Failure(format!(
                "stale files; run `just figures`:\n{}",
                stale.join("\n")
            ))));
        }
        let copies = write_copies(&artefacts, &self.format, &folder)?;
        console::say(format_args!(
            "{}: {} files written, {} up to date.",
            folder.display(),
            stale.len() + copies,
            artefacts.len() - stale.len()
        ));
        Ok(())
    }
}
