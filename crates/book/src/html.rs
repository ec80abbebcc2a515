//! Escaping.

/// Text as HTML that Markdown leaves alone.
pub fn escape(text: &str) -> String {
    inert(
        &text
            .replace('&', "&amp;")
            .replace('<', "&lt;")
            .replace('>', "&gt;")
            .replace('"', "&quot;"),
    )
}

/// Markdown still reads the text between inline tags, so its marks become entities.
pub fn inert(html: &str) -> String {
    let safe =
        |c: char| if "*_`|[]\\~'$".contains(c) { format!("&#{};", u32::from(c)) } else { c.into() };
    html.chars().map(safe).collect()
}
