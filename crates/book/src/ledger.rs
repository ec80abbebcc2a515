//! The ledger of claims, under headings and with a filter by verdict.

use std::path::Path;

use anyhow::{Context, Result};
use regex::Regex;

use crate::data;
use crate::html::escape;

/// The filter is radio buttons and CSS alone, so it needs no script.
const STYLE: &str = include_str!("ledger.css");

/// Each verdict as the table names it, and its CSS class.
const VERDICTS: [(&str, &str); 4] = [
    ("holds", "holds"),
    ("holds after a typographical fix", "fix"),
    ("approximate", "approximate"),
    ("does not hold", "hold"),
];

struct Claim<'a> {
    heading: &'a str,
    source: &'a str,
    statement: &'a str,
    verdict: &'a str,
    evidence: &'a str,
    scope: &'a str,
    page: &'a str,
}

impl<'a> Claim<'a> {
    fn read(header: &[String], row: &'a [String]) -> Result<Self> {
        let cell = |name: &str| {
            let column = header.iter().position(|title| title == name);
            let cell = column.and_then(|column| row.get(column));
            cell.map(String::as_str).with_context(|| format!("the ledger has no column `{name}`"))
        };
        Ok(Self {
            heading: cell("heading")?,
            source: cell("source")?,
            statement: cell("claim")?,
            verdict: cell("verdict")?,
            evidence: cell("evidence")?,
            scope: cell("scope")?,
            page: cell("page")?,
        })
    }

    fn html(&self, subscript: &Regex) -> Result<String> {
        let Self { source, verdict, .. } = self;
        let known = VERDICTS.iter().find(|(name, _)| name == verdict);
        let (_, class) = known.with_context(|| format!("unknown verdict `{verdict}`"))?;
        let [statement, evidence, mut scope] = [self.statement, self.evidence, self.scope]
            .map(|text| subscript.replace_all(&escape(text), "<sub>$1</sub>").into_owned());
        if !scope.is_empty() {
            scope = format!("<p><i>Scope.</i> {scope}</p>");
        }
        let page = self.page.replace(".md", ".html");
        Ok(format!(
            "<div class=\"claim {class}\"><p><b>{source}.</b> {statement}</p>\
             <p><span class=\"verdict\">{verdict}</span> {evidence} <a href=\"{page}\">Evidence</a></p>{scope}</div>\n"
        ))
    }
}

fn filter(claims: &[Claim]) -> String {
    let choice = |name: &str, value: &str, count: usize| {
        let checked = if value == "all" { " checked" } else { "" };
        format!(
            "<label><input type=\"radio\" name=\"verdict\" value=\"{value}\"{checked}> {name} ({count})</label>"
        )
    };
    let by_verdict = VERDICTS.map(|(name, class)| {
        choice(name, class, claims.iter().filter(|claim| claim.verdict == name).count())
    });
    format!(
        "<fieldset><legend>Show the claims by verdict</legend>{}{}</fieldset>\n",
        choice("all", "all", claims.len()),
        by_verdict.concat()
    )
}

/// The headings are Markdown, so that mdBook gives them anchors and indexes them.
pub fn render(root: &Path) -> Result<String> {
    let rows = data::rows(root, "claims")?;
    let (header, rows) = rows.split_first().context("the ledger is empty")?;
    let claims = rows.iter().map(|row| Claim::read(header, row)).collect::<Result<Vec<_>>>()?;
    let subscript = Regex::new(r"&#95;(\w+)")?;
    let mut page =
        format!("<style>\n{STYLE}</style>\n\n<div class=\"ledger\">\n{}", filter(&claims));
    for topic in claims.chunk_by(|a, b| a.heading == b.heading) {
        let entries: Result<String> = topic.iter().map(|claim| claim.html(&subscript)).collect();
        page += &format!("<section>\n\n## {}\n\n{}</section>\n", topic[0].heading, entries?);
    }
    Ok(page + "</div>\n")
}
