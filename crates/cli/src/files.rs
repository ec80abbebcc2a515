//! Reading files within a limit, and writing them whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::Failure;

/// The bytes of a file or pipe. A file past the limit is refused before it is read.
pub fn read(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let unreadable = || format!("cannot read {}", path.display());
    let too_large = || format!("{} is too large: the limit is {} MiB", path.display(), limit >> 20);
    let file = File::open(path).with_context(unreadable)?;
    let size = file.metadata().with_context(unreadable)?.len();
    ensure!(size <= limit, too_large());
    let mut bytes = Vec::with_capacity(size as usize);
    file.take(limit + 1).read_to_end(&mut bytes).with_context(unreadable)?;
    ensure!(bytes.len() as u64 <= limit, too_large());
    Ok(bytes)
}

/// The file that a path stands for, through links, even if it does not exist yet.
fn resolve(path: &Path) -> io::Result<PathBuf> {
    path.canonicalize().or_else(|error| {
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
        Ok(folder.unwrap_or(Path::new(".")).canonicalize()?.join(path.file_name().ok_or(error)?))
    })
}

/// Refuses, before any work, an output that has no folder or would replace an input or another output.
pub fn check_outputs<'a>(
    outputs: impl IntoIterator<Item = &'a PathBuf>,
    inputs: impl IntoIterator<Item = &'a PathBuf>,
) -> Result<()> {
    let mut taken: Vec<_> =
        inputs.into_iter().filter_map(|input| Some((resolve(input).ok()?, "an input"))).collect();
    for output in outputs {
        let target =
            resolve(output).with_context(|| format!("cannot write {}", output.display()))?;
        ensure!(!target.is_dir(), "cannot write {}: it is a folder", output.display());
        if let Some((_, role)) = taken.iter().find(|(path, _)| *path == target) {
            anyhow::bail!("will not overwrite {}: it is {role} of this command", output.display());
        }
        taken.push((target, "another output"));
    }
    Ok(())
}

/// Writes to a file, which appears only once it is complete, or to standard output.
pub fn write(
    path: Option<&Path>,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    let pour = |sink: &mut dyn Write| {
        let mut buffer = BufWriter::new(sink);
        content(&mut buffer).and_then(|()| buffer.flush())
    };
    let written = match path {
        None => pour(&mut io::stdout().lock()),
        // A pipe or a device must not be replaced by a file.
        Some(path) if fs::metadata(path).is_ok_and(|found| !found.is_file()) => {
            File::create(path).and_then(|mut sink| pour(&mut sink))
        }
        Some(path) => resolve(path).and_then(|target| {
            let create = |name: &Path| File::create_new(name);
            let mut draft = tempfile::Builder::new()
                .prefix(".m2m-")
                .make_in(target.with_file_name(""), create)?;
            pour(&mut draft)?;
            draft.as_file().sync_all()?;
            Ok(draft.persist(target).map(drop)?)
        }),
    };
    let name = || path.map_or("to standard output".into(), |path| path.display().to_string());
    written.with_context(|| Failure(format!("cannot write {}", name())))
}

pub fn write_text(path: Option<&Path>, text: &str) -> Result<()> {
    write(path, |out| out.write_all(text.as_bytes()))
}

/// The nearest folder, from this one up, that holds the book's sources.
pub fn checkout() -> Option<PathBuf> {
    let holds_book = |folder: &&Path| {
        folder.join("book/book.toml").is_file() && folder.join("crates/figures").is_dir()
    };
    std::env::current_dir().ok()?.ancestors().find(holds_book).map(Path::to_owned)
}
