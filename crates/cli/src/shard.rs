//! Shard files: one share of a job's pieces. Piece `p` belongs to shard `p mod N`.

use std::path::{Path, PathBuf};
use std::str::FromStr;

use anyhow::{Context, Result, bail, ensure};
use clap::Args;
use serde::{Deserialize, Serialize};

use crate::job::{Job, Piece};
use crate::{console, files};

const FORMAT: &str = "m2m-shard";
const FORMAT_VERSION: u32 = 1;
const MAX_SHARDS: u64 = 100_000;
const MAX_SHARD_BYTES: u64 = 8 << 30;

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Share {
    index: u64,
    count: u64,
}

impl Share {
    fn is_valid(self) -> bool {
        self.index < self.count && self.count <= MAX_SHARDS
    }

    fn pieces(self, job: &Job) -> impl Iterator<Item = u64> + use<> {
        (self.index..job.size()).step_by(self.count as usize)
    }
}

impl FromStr for Share {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let share = text.split_once('/').and_then(|(index, count)| {
            Some(Self { index: index.parse().ok()?, count: count.parse().ok()? })
        });
        share
            .filter(|share| share.is_valid())
            .ok_or(format!("must be I/N, with I from 0 to N-1 and N at most {MAX_SHARDS}"))
    }
}

impl std::fmt::Display for Share {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct ShardArgs {
    /// Do only share I of N, counted from 0, and save it to --out for `m2m merge`
    #[arg(long, value_name = "I/N", requires = "out")]
    pub shard: Option<Share>,
}

#[derive(Serialize, Deserialize)]
struct ShardFile {
    format: String,
    format_version: u32,
    shard: Share,
    job: Job,
    pieces: Vec<Piece>,
}

fn read(path: &Path) -> Result<ShardFile> {
    #[derive(Deserialize)]
    struct Header {
        format: String,
        format_version: u32,
    }
    let (bytes, name) = (files::read(path, MAX_SHARD_BYTES)?, path.display());
    let header = match serde_json::from_slice::<Header>(&bytes) {
        Ok(header) if header.format == FORMAT => header,
        Err(error) if error.is_eof() => bail!("{name} is truncated; run its shard again"),
        _ => bail!("{name} is not a shard file, or is damaged"),
    };
    let version = header.format_version;
    ensure!(
        version == FORMAT_VERSION,
        "{name} has format version {version}, and this m2m reads version {FORMAT_VERSION}"
    );
    let file: ShardFile =
        serde_json::from_slice(&bytes).with_context(|| format!("{name} is damaged"))?;
    let whole = file.shard.is_valid()
        && file.shard.pieces(&file.job).take(file.pieces.len() + 1).count() == file.pieces.len();
    ensure!(whole, "{name} is truncated or damaged: it does not hold its share of the work");
    Ok(file)
}

/// What sets two jobs apart, down to the scenario's key.
fn difference(a: &ShardFile, b: &ShardFile) -> Option<String> {
    let [ours, theirs] = [a, b].map(|file| file.job.about());
    let differing = |a: &serde_json::Value, b: &serde_json::Value| {
        let names =
            [a, b].into_iter().filter_map(|job| job.as_object()).flat_map(|members| members.keys());
        names.into_iter().find(|&name| a[name] != b[name]).cloned()
    };
    let count = (a.shard.count != b.shard.count).then(|| "number of shards".into());
    differing(&ours["scenario"], &theirs["scenario"])
        .or_else(|| differing(&ours, &theirs))
        .or(count)
}

/// Does one share of a job and saves it, unless `path` already holds it.
pub fn run(
    job: Job,
    shard: Share,
    path: &Path,
    work: impl FnOnce(Vec<u64>) -> Result<Vec<Piece>>,
) -> Result<()> {
    let mut file = ShardFile {
        format: FORMAT.into(),
        format_version: FORMAT_VERSION,
        shard,
        job,
        pieces: Vec::new(),
    };
    if let Some(found) = path.is_file().then(|| read(path).ok()).flatten() {
        if let Some(what) = difference(&found, &file)
            .or_else(|| (found.shard != shard).then(|| "shard number".into()))
        {
            bail!(
                "{} holds a finished shard that differs in its {what}; delete it, or choose another name",
                path.display()
            );
        }
        console::notice(format_args!(
            "Skipped shard {shard}: {} is already finished.",
            path.display()
        ));
        return Ok(());
    }
    file.pieces = work(shard.pieces(&file.job).collect())?;
    files::write(Some(path), |out| Ok(serde_json::to_writer(out, &file)?))
}

/// The job of these shard files, and all its pieces in order.
pub fn merge(paths: &[PathBuf]) -> Result<(Job, Vec<Piece>)> {
    let mut shards =
        paths.iter().map(|path| Ok((path.display(), read(path)?))).collect::<Result<Vec<_>>>()?;
    let (first_name, first) = shards.first().context("there is no shard to merge")?;
    let (job, count) = (first.job.clone(), first.shard.count);
    for (name, file) in &shards {
        if let Some(what) = difference(first, file) {
            bail!(
                "foreign shard: {name} and {first_name} come from different runs; they differ in their {what}"
            );
        }
    }
    shards.sort_by_key(|(_, file)| file.shard.index);
    if let Some([(a, file), (b, _)]) = shards.array_windows().find(|[a, b]| a.1.shard == b.1.shard)
    {
        bail!("shard {} is repeated, in {a} and {b}", file.shard);
    }
    let absent =
        |index: &u64| shards.binary_search_by_key(index, |(_, file)| file.shard.index).is_err();
    let missing: Vec<String> =
        (0..count).filter(absent).map(|index| Share { index, count }.to_string()).collect();
    let more = if missing.len() > 20 { ", …" } else { "" };
    ensure!(
        missing.is_empty(),
        "missing {} shard(s): {}{more}",
        missing.len(),
        missing[..missing.len().min(20)].join(", ")
    );
    let mut hands: Vec<_> = shards.into_iter().map(|(_, file)| file.pieces.into_iter()).collect();
    let pieces =
        (0..job.size()).filter_map(|piece| hands[(piece % count) as usize].next()).collect();
    Ok((job, pieces))
}
