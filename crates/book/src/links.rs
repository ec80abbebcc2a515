//! Checking every link of the built pages.

use std::collections::{BTreeSet, HashMap};
use std::fs;
use std::path::Path;

use anyhow::{Result, ensure};
use regex::Regex;

/// Whether a link leaves the book: it names a host, or starts with a scheme such as `mailto:`.
pub fn is_external(target: &str) -> bool {
    let is_scheme = |name: &str| name != "file" && name.chars().all(|c| c.is_ascii_alphabetic());
    target.starts_with("//") || target.split_once(':').is_some_and(|(name, _)| is_scheme(name))
}

/// Fails on a link to a file or anchor that does not exist, and on anything that a page would
/// fetch from elsewhere.
pub fn check(out: &Path) -> Result<()> {
    let (link, id) =
        (Regex::new(r#"<(\w+)[^<>]*? (?:href|src)="([^"]*)""#)?, Regex::new(r#" id="([^"]*)""#)?);
    let (mut anchors, mut dead) = (HashMap::<String, BTreeSet<String>>::new(), BTreeSet::new());
    for entry in fs::read_dir(out)? {
        let page = entry?.file_name().to_string_lossy().into_owned();
        // The page for printing repeats all the others.
        if !page.ends_with(".html") || page == "print.html" {
            continue;
        }
        for (_, [tag, target]) in
            link.captures_iter(&fs::read_to_string(out.join(&page))?).map(|found| found.extract())
        {
            let (file, anchor) = target.split_once('#').unwrap_or((target, ""));
            let file = if file.is_empty() { &page } else { file };
            let ids = || {
                let text = fs::read_to_string(out.join(file)).unwrap_or_default();
                id.captures_iter(&text).map(|found| found[1].to_owned()).collect()
            };
            let alive = match tag {
                "base" => true,
                _ if target.starts_with("data:") => true,
                _ if is_external(target) => tag == "a",
                _ => {
                    out.join(file).is_file()
                        && (anchor.is_empty()
                            || anchors.entry(file.into()).or_insert_with(ids).contains(anchor))
                }
            };
            dead.extend((!alive).then(|| format!("{page}: dead link to {target}")));
        }
    }
    ensure!(dead.is_empty(), "{}", Vec::from_iter(dead).join("\n"));
    Ok(())
}
