//! Finding Chromium, and printing with it.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result, ensure};

const NAMES: [&str; 4] = ["chromium", "chromium-browser", "google-chrome", "chrome"];
const FLAGS: [&str; 9] = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-pdf-header-footer",
    "--generate-pdf-document-outline",
];

/// The browser that prints the PDF.
#[derive(Debug)]
pub struct Chromium(PathBuf);

impl Chromium {
    /// The program that the environment variable `CHROMIUM` names, or else one on the `PATH`.
    pub fn find() -> Result<Self> {
        let program = match env::var_os("CHROMIUM").filter(|name| !name.is_empty()) {
            Some(name) => which::which(&name)
                .ok()
                .with_context(|| format!("CHROMIUM is {}, which is not a program", name.display())),
            None => NAMES.iter().find_map(|name| which::which(name).ok()).context(
                "the PDF needs Chromium or Chrome; put it on the PATH, or set CHROMIUM to its path",
            ),
        };
        program.map(Self)
    }

    pub(super) fn print(&self, page: &Path) -> Result<Vec<u8>> {
        let scratch = tempfile::tempdir()?;
        let pdf = scratch.path().join("printed.pdf");
        let option =
            |name: &str, path: &Path| OsString::from_iter([name.as_ref(), path.as_os_str()]);
        let output = Command::new(&self.0)
            .args(FLAGS)
            // Chromium refuses to start its sandbox as root.
            .args(is_root().then_some("--no-sandbox"))
            .arg(option("--user-data-dir=", &scratch.path().join("profile")))
            .arg(option("--print-to-pdf=", &pdf))
            .arg(page)
            .output()
            .with_context(|| format!("cannot start {}", self.0.display()))?;
        ensure!(
            output.status.success() && pdf.is_file(),
            "{} printed nothing ({})\n{}",
            self.0.display(),
            output.status,
            String::from_utf8_lossy(&output.stderr).trim()
        );
        Ok(fs::read(pdf)?)
    }
}

/// A new file belongs to the user who made it.
#[cfg(unix)]
fn is_root() -> bool {
    use std::os::unix::fs::MetadataExt;
    tempfile::tempfile().and_then(|file| file.metadata()).is_ok_and(|file| file.uid() == 0)
}

#[cfg(not(unix))]
fn is_root() -> bool {
    false
}
