//! The built book as one PDF.

mod chromium;
mod edition;
mod pages;

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use mdbook_driver::MDBook;

pub use chromium::Chromium;
use edition::Edition;

const NAME: &str = "book.pdf";

/// Prints the book that [`build`](crate::build) left in `out`, links its pages to the PDF, and
/// returns the PDF's path.
pub fn print_pdf(root: &Path, out: &Path, chromium: &Chromium) -> Result<PathBuf> {
    let book = MDBook::load(root.join("book"))?;
    let edition = Edition::new(&book, &fs::read_to_string(out.join("print.html"))?)?;
    // The page must lie beside the figures and styles that it names.
    let page = tempfile::Builder::new().suffix(".html").tempfile_in(out)?;
    let print = |numbers: &pages::Numbers| {
        fs::write(&page, edition.html(numbers))?;
        let pdf = chromium.print(page.path())?;
        anyhow::Ok((pages::of_anchors(&pdf, edition.anchors())?, pdf))
    };
    // CSS in Chromium cannot refer to a page's number, so a draft finds them for the contents.
    let (drafted, _) = print(&pages::Numbers::new())?;
    let (printed, pdf) = print(&drafted)?;
    ensure!(printed == drafted, "the pages moved when the contents were numbered");
    page.close()?;
    fs::write(out.join(NAME), pdf)?;
    link_from_menus(out)?;
    Ok(out.join(NAME))
}

/// Only a book that has the PDF may offer it.
fn link_from_menus(out: &Path) -> Result<()> {
    const MENU: &str = r#"<div class="right-buttons">"#;
    let linked = format!(r#"{MENU}<a href="{NAME}" title="The book as a PDF">PDF</a>"#);
    for entry in fs::read_dir(out)? {
        let path = entry?.path();
        if path.extension().is_some_and(|ending| ending == "html") {
            fs::write(&path, fs::read_to_string(&path)?.replacen(MENU, &linked, 1))?;
        }
    }
    Ok(())
}
