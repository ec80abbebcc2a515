//! Subscripts and superscripts, which plotters does not have.
//!
//! Markup becomes private-use characters, which pass through plotters' escaping unchanged and are
//! then replaced by `tspan`s.

const DOWN: char = '\u{e000}';
const UP: char = '\u{e001}';
const END_DOWN: char = '\u{e002}';
const END_UP: char = '\u{e003}';

/// A user's text, made safe to use as a label: it is never taken as markup.
pub fn literal(text: &str) -> String {
    let unfit = |c: char| {
        c.is_control() || (DOWN..=END_UP).contains(&c) || matches!(c, '\u{fffe}' | '\u{ffff}')
    };
    text.replace(unfit, " ").replace("_{", "_\u{2060}{").replace("^{", "^\u{2060}{")
}

pub fn mark(label: &str) -> String {
    let mut open = None;
    let close = |c: char| match c {
        DOWN | UP => {
            open = Some(if c == DOWN { END_DOWN } else { END_UP });
            c
        }
        '}' => open.take().unwrap_or(c),
        _ => c,
    };
    let marked: String = label
        .replace("_{", &DOWN.to_string())
        .replace("^{", &UP.to_string())
        .chars()
        .map(close)
        .collect();
    marked + &open.map(String::from).unwrap_or_default()
}

/// Not every viewer has `baseline-shift`, so a zero-width character steps back to the baseline.
pub fn expand(svg: &str) -> String {
    let start = |dy: i32| format!(r#"<tspan dy="{dy}" font-size="75%">"#);
    let end = |dy: i32| format!("</tspan><tspan dy=\"{dy}\">\u{200b}</tspan>");
    svg.replace(DOWN, &start(42))
        .replace(UP, &start(-66))
        .replace(END_DOWN, &end(-42))
        .replace(END_UP, &end(66))
}

/// The rough width of a label, in ems.
pub fn width(label: &str) -> f64 {
    let of = |c: char| match c {
        DOWN..=END_UP => -0.1,
        ' ' | '.' | ',' | 'i' | 'l' | 't' | 'f' | 'r' | '(' | ')' | '/' => 0.32,
        'm' | 'W' | 'M' | 'w' | '%' => 0.88,
        _ if c.is_uppercase() => 0.7,
        _ => 0.58,
    };
    mark(label).chars().map(of).sum()
}

pub fn escape(text: &str) -> String {
    literal(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
