//! The parts of the page that need no script.

use super::ReportTable;

pub fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// Some markup under a heading of this level, or nothing if there is no markup.
pub fn titled(level: &str, heading: &str, body: &str) -> String {
    if body.is_empty() {
        return String::new();
    }
    format!("<section><{level}>{}</{level}>\n{body}</section>\n", escape(heading))
}

pub fn list(items: &[String]) -> String {
    let items = Vec::from_iter(items.iter().map(|item| format!("<li>{}</li>\n", escape(item))));
    if items.is_empty() { String::new() } else { format!("<ul>\n{}</ul>\n", items.concat()) }
}

/// Whether a cell is a number, perhaps with a short unit, or a mark for a missing one.
fn is_figure(cell: &str) -> bool {
    let unsigned = cell.trim_start_matches(['-', '−', '–', '—', '+']);
    unsigned.is_empty() || (cell.len() < 24 && unsigned.starts_with(|c: char| c.is_ascii_digit()))
}

pub fn table(table: &ReportTable) -> String {
    if table.rows.is_empty() {
        return String::new();
    }
    let holds_figures = |column: usize| {
        column > 0
            && table.rows.iter().filter_map(|row| row.get(column)).all(|cell| is_figure(cell))
    };
    let width = table.rows.iter().map(Vec::len).fold(table.header.len(), usize::max);
    let classes = Vec::from_iter(
        (0..width).map(|column| if holds_figures(column) { r#" class="figure""# } else { "" }),
    );
    let row = |tag: &str, cells: &[String]| {
        let cell = |(cell, class): (&String, _)| format!("<{tag}{class}>{}</{tag}>", escape(cell));
        format!("<tr>{}</tr>\n", cells.iter().zip(&classes).map(cell).collect::<String>())
    };
    format!(
        "<div class=\"table\" tabindex=\"0\"><table><thead>{}</thead><tbody>\n{}</tbody></table></div>\n",
        row("th", &table.header),
        table.rows.iter().map(|cells| row("td", cells)).collect::<String>()
    )
}
