//! Checking every link of the built pages.

use std::collections::{BTreeSet, HashMap};
use std::fs;
use std::path::Path;

use anyhow::{Result, ensure};
use regex::Regex;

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
                _ if target.contains("//") => tag == "a",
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
