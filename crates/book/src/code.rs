//! Pieces of the compiled source, found by name.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use regex::Regex;

use crate::html;

/// A function in a source file.
pub struct Item {
    /// With its doc comment, and without its indentation.
    pub code: String,
    pub line: usize,
    pub is_test: bool,
}

pub fn read(root: &Path, path: &str) -> Result<String> {
    fs::read_to_string(root.join(path)).with_context(|| format!("cannot read {path}"))
}

/// Relies on rustfmt: a function ends at the first `}` that is indented as its start is.
pub fn find(source: &str, name: &str) -> Result<Item> {
    let (lines, start) = (
        Vec::from_iter(source.lines()),
        Regex::new(&format!(r"^ *(pub(\(\w+\))? )?fn {}\b", regex::escape(name)))?,
    );
    let found: Vec<usize> = (0..lines.len()).filter(|&i| start.is_match(lines[i])).collect();
    ensure!(found.len() == 1, "there are {} functions named `{name}`", found.len());
    let indent = lines[found[0]].len() - lines[found[0]].trim_start().len();
    let is_preamble =
        |line: &&&str| ["///", "#["].iter().any(|mark| line.trim_start().starts_with(mark));
    let first = found[0] - lines[..found[0]].iter().rev().take_while(is_preamble).count();
    let closing = format!("{}}}", " ".repeat(indent));
    let last = (found[0]..lines.len())
        .find(|&i| lines[i] == closing)
        .context("the function does not end")?;
    let code: Vec<&str> =
        lines[first..=last].iter().map(|line| line.get(indent..).unwrap_or("")).collect();
    Ok(Item { is_test: code.contains(&"#[test]"), code: code.join("\n"), line: found[0] + 1 })
}

/// Where a file's page is in the built book.
pub fn page_path(path: &str) -> String {
    format!("source/{path}.html")
}

/// A source file as a page with an anchor on each line, so that links to it need no network.
pub fn page(path: &str, source: &str) -> String {
    let line = |(text, number): (&str, u32)| {
        format!("<span id=\"L{number}\">{}</span>\n", html::escape(text))
    };
    let lines: String = source.lines().zip(1..).map(line).collect();
    let head = r#"<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width"><link rel="icon" href="data:,">"#;
    let style = "<style>:root{color-scheme:light dark}pre{overflow-x:auto}:target{background:#fc05}span{scroll-margin-top:4em}</style>";
    format!(
        "{head}<title>{path}</title>{style}<p><code>{path}</code></p><pre>{lines}</pre></html>\n"
    )
}
