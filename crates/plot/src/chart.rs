//! What a chart shows.

use crate::Axis;

/// How a series is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Style {
    /// A solid line.
    Solid,
    /// A dashed line.
    Dashed,
    /// A dotted line.
    Dotted,
    /// Open markers, whose shape follows the colour, with 95% intervals where there is an error.
    Markers,
    /// Markers joined by a line.
    Joined,
    /// Filled markers.
    Filled,
    /// Small dots.
    Dots,
    /// Thin lines, each between two points in turn.
    Segments,
    /// Rectangles, each between two opposite corners in turn.
    Cells,
}

/// The colour of a series. A number converts to the palette entry of that index.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Colour {
    /// One of eight distinct colours; larger numbers wrap around.
    Palette(usize),
    /// A point from 0 to 1 on a scale from dark purple to yellow.
    Scale(f64),
    /// The colour of the text.
    Ink,
    /// A light grey.
    Faint,
}

impl From<usize> for Colour {
    fn from(index: usize) -> Self {
        Colour::Palette(index)
    }
}

/// One point of a series. It converts from `(x, y)` and from `(x, y, std_error)`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Point {
    /// Along the horizontal axis.
    pub x: f64,
    /// Along the vertical axis.
    pub y: f64,
    /// The standard error of `y`.
    pub std_error: Option<f64>,
}

impl From<(f64, f64)> for Point {
    fn from((x, y): (f64, f64)) -> Self {
        Self { x, y, std_error: None }
    }
}

impl From<(f64, f64, Option<f64>)> for Point {
    fn from((x, y, std_error): (f64, f64, Option<f64>)) -> Self {
        Self { x, y, std_error }
    }
}

impl Point {
    /// The ends of the 95% interval.
    pub(crate) fn interval(&self) -> [f64; 2] {
        [-1.96, 1.96].map(|z| self.y + z * self.std_error.unwrap_or(0.0))
    }
}

/// Points that are drawn alike.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Series {
    /// What the points are.
    pub name: String,
    /// The text in the legend, if there is an entry.
    pub legend: Option<String>,
    /// How they are drawn.
    pub style: Style,
    /// In which colour.
    pub colour: Colour,
    /// The points.
    pub points: Vec<Point>,
}

impl Series {
    /// A series whose name is its legend entry.
    pub fn new<P: Into<Point>>(
        name: impl Into<String>,
        style: Style,
        colour: impl Into<Colour>,
        points: impl IntoIterator<Item = P>,
    ) -> Self {
        let (name, points) = (name.into(), points.into_iter().map(Into::into).collect());
        Self { legend: Some(name.clone()), name, style, colour: colour.into(), points }
    }

    /// A legend entry with no points, which says what a style means.
    pub fn key(name: &str, style: Style) -> Self {
        Self::new::<Point>(name, style, Colour::Ink, [])
    }

    /// This series under another legend entry.
    pub fn listed_as(self, legend: impl Into<String>) -> Self {
        Self { legend: Some(legend.into()), ..self }
    }

    /// This series with no legend entry.
    pub fn unlisted(self) -> Self {
        Self { legend: None, ..self }
    }
}

/// One pair of axes.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Panel {
    /// Shown above the panel, unless it is empty.
    pub title: String,
    /// The horizontal axis.
    pub x: Axis,
    /// The vertical axis.
    pub y: Axis,
    /// The series, from back to front.
    pub series: Vec<Series>,
    pub(crate) is_map: bool,
}

impl Panel {
    /// An empty panel.
    pub fn new(x: Axis, y: Axis) -> Self {
        Self { title: String::new(), x, y, series: Vec::new(), is_map: false }
    }

    /// An empty panel without a grid, whose two axes have the same scale.
    pub fn map(x: Axis, y: Axis) -> Self {
        Self { is_map: true, ..Self::new(x, y) }
    }

    /// This panel with a title.
    pub fn titled(self, title: impl Into<String>) -> Self {
        Self { title: title.into(), ..self }
    }

    /// This panel with more series.
    pub fn with(mut self, series: impl IntoIterator<Item = Series>) -> Self {
        self.series.extend(series);
        self
    }
}

/// Panels, one above the other.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Chart {
    /// What the chart shows; it becomes the SVG's title, and is not drawn.
    pub title: String,
    /// The panels, from the top. A legend that repeats the one above is left out.
    pub panels: Vec<Panel>,
}

impl Chart {
    /// A chart of these panels.
    pub fn new(title: impl Into<String>, panels: impl IntoIterator<Item = Panel>) -> Self {
        Self { title: title.into(), panels: panels.into_iter().collect() }
    }
}
