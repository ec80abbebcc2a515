//! On which page of a PDF an anchor fell.

use std::collections::HashMap;

use anyhow::{Context, Result};
use regex::Regex;

/// By anchor, the page's number, counted from 1.
pub type Numbers = HashMap<String, usize>;

/// Relies on how Chromium writes a PDF: the pages are in order, and neither they nor the list of
/// named destinations is compressed.
pub fn of_anchors<'a>(pdf: &[u8], anchors: impl Iterator<Item = &'a str>) -> Result<Numbers> {
    let text = String::from_utf8_lossy(pdf);
    let (page, destination) = (
        Regex::new(r"\n([0-9]+) 0 obj\s*<</Type /Page\s")?,
        Regex::new(r"/(\S+) \[([0-9]+) 0 R /XYZ")?,
    );
    let page_of_object: HashMap<&str, usize> =
        page.captures_iter(&text).map(|found| found.extract::<1>().1[0]).zip(1..).collect();
    let object_of_name: HashMap<&str, &str> =
        destination.captures_iter(&text).map(|found| found.extract::<2>().1.into()).collect();
    let number = |anchor: &str| {
        let page = object_of_name.get(&*name(anchor)).and_then(|object| page_of_object.get(object));
        Ok((anchor.into(), *page.with_context(|| format!("`{anchor}` is on no page of the PDF"))?))
    };
    anchors.map(number).collect()
}

/// An anchor as a URL escapes it, and then as a PDF escapes the `%`.
fn name(anchor: &str) -> String {
    let escaped = |byte: u8| {
        if byte.is_ascii() { char::from(byte).into() } else { format!("#25{byte:02X}") }
    };
    anchor.bytes().map(escaped).collect()
}
