//! mdBook's page for printing, made into a book: a title page, contents and numbered chapters.

use anyhow::{Context, Result};
use mdbook_driver::MDBook;
use mdbook_preprocessor::book::BookItem;
use regex::{Captures, Regex};

use super::pages::Numbers;
use crate::html::escape;
use crate::links::is_external;

/// What mdBook puts between two chapters.
const CHAPTER_BREAK: &str = r#"<div style="break-before: page; page-break-before: always;"></div>"#;

/// A line of the contents. A title is HTML.
enum Entry {
    Part { title: String },
    Heading { class: &'static str, anchor: String, title: String },
}

pub struct Edition {
    /// Up to the end of the title page.
    front: String,
    contents: Vec<Entry>,
    back: String,
}

impl Edition {
    pub fn new(book: &MDBook, print_page: &str) -> Result<Self> {
        let page = without_file_links(print_page)?.replace("<details", "<details open");
        let (head, body) = page.split_once("<main>").context("print.html has no chapters")?;
        let heading =
            Regex::new(r#"(?s)<h([12]) id="([^"]*)"><a class="header"[^>]*>(.*?)</a></h[12]>"#)?;
        let (mut texts, mut chapters, mut contents) = (body.split(CHAPTER_BREAK), vec![], vec![]);
        for item in book.iter() {
            match item {
                BookItem::PartTitle(title) => contents.push(Entry::Part { title: escape(title) }),
                BookItem::Chapter(chapter) if !chapter.is_draft_chapter() => {
                    let text = texts.next().context("print.html lacks a chapter")?;
                    let number = chapter.number.as_ref().map(|number| format!("{number} "));
                    let list = |found: &Captures| {
                        let (_, [level, anchor, title]) = found.extract();
                        let (class, title) = match level {
                            "1" => ("chapter", number.clone().unwrap_or_default() + title),
                            _ => ("section", title.into()),
                        };
                        let html = format!(r#"<h{level} id="{anchor}">{title}</h{level}>"#);
                        contents.push(Entry::Heading { class, anchor: anchor.into(), title });
                        html
                    };
                    chapters.push(heading.replace_all(text, list));
                }
                _ => {}
            }
        }
        let about = &book.config.book;
        let [title, description] =
            [&about.title, &about.description].map(|text| escape(text.as_deref().unwrap_or("")));
        let front = format!(
            r#"{head}<main><div class="title-page"><p class="title">{title}</p><p>{description}</p><p>Version {}</p></div>"#,
            env!("CARGO_PKG_VERSION")
        );
        Ok(Self { front, contents, back: chapters.join(CHAPTER_BREAK) })
    }

    /// Where the contents lead.
    pub fn anchors(&self) -> impl Iterator<Item = &str> {
        self.contents.iter().filter_map(|entry| match entry {
            Entry::Heading { anchor, .. } => Some(anchor.as_str()),
            Entry::Part { .. } => None,
        })
    }

    pub fn html(&self, pages: &Numbers) -> String {
        let line = |entry: &Entry| match entry {
            Entry::Part { title } => format!(r#"<p class="part">{title}</p>"#),
            Entry::Heading { class, anchor, title } => format!(
                r##"<a class="{class}" href="#{anchor}"><span>{title}</span><span>{}</span></a>"##,
                pages.get(anchor).unwrap_or(&0)
            ),
        };
        let lines: String = self.contents.iter().map(line).collect();
        format!(
            r#"{}<h1>Contents</h1><div class="contents">{lines}</div>{CHAPTER_BREAK}{}"#,
            self.front, self.back
        )
    }
}

/// A link to a file beside the page would name a folder on the machine that printed it.
fn without_file_links(page: &str) -> Result<String> {
    let link = Regex::new(r##"(<a(?: [^<>]*?)?) href="([^"#][^"]*)""##)?;
    let kept = |found: &Captures| found[usize::from(!is_external(&found[2]))].to_owned();
    Ok(link.replace_all(page, kept).into_owned())
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_links_to_files_are_dropped() {
        let kept = r##"<a href="#eq-a"><a href="https://example.org/"><a href="mailto:a@example.org"><link href="a.css">"##;
        let page = format!(r#"{kept}<a href="a.csv"><a class="b" href="source/b.html#L1">"#);
        assert_eq!(super::without_file_links(&page).unwrap(), format!(r#"{kept}<a><a class="b">"#));
    }
}
