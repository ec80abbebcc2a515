//! Lines, markers and text on the page.

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use crate::{Colour, PlotError, Style, text};

/// Plotters has whole coordinates only, so it draws this much larger than the page.
pub const ZOOM: f64 = 10.0;
/// Large enough to read when a phone shows the page at two thirds of its size.
pub const FONT: f64 = 18.0;

/// Plotters would draw each dash as a line of its own. These two stroke widths mark the lines that
/// get a dash pattern instead.
const DASHED: u32 = 19;
const DOTTED: u32 = 22;

/// In pixels, from the top left corner.
pub type Pixel = [f64; 2];
pub type Drawn = Result<(), PlotError>;

pub struct Page<'a>(pub DrawingArea<SVGBackend<'a>, Shift>);

pub fn failed(error: impl std::fmt::Display) -> PlotError {
    PlotError(error.to_string())
}

pub fn add_dashes(svg: &str) -> String {
    let dash = |svg: &str, width: u32, pattern: &str| {
        let stroke = format!(r#"stroke-width="{width}""#);
        svg.replace(&stroke, &format!(r#"{stroke} stroke-dasharray="{pattern}""#))
    };
    dash(&dash(svg, DASHED, "70 40"), DOTTED, "20 32")
}

fn rgb(colour: Colour) -> RGBColor {
    const OKABE_ITO: [u32; 8] =
        [0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x555555, 0x999933];
    const VIRIDIS: [u32; 5] = [0x440154, 0x3b528b, 0x21918c, 0x5ec962, 0xf2dc1f];
    let channels = |hex: u32| [16, 8, 0].map(|shift| f64::from(hex >> shift & 0xff));
    let [red, green, blue] = match colour {
        Colour::Palette(index) => channels(OKABE_ITO[index % OKABE_ITO.len()]),
        Colour::Ink => channels(0x1a1a1a),
        Colour::Faint => channels(0xb4b4b4),
        Colour::Scale(share) => {
            let along = share.clamp(0.0, 1.0) * 4.0;
            let low = (along as usize).min(3);
            let (a, b) = (channels(VIRIDIS[low]), channels(VIRIDIS[low + 1]));
            [0, 1, 2].map(|i| a[i] + (along - low as f64) * (b[i] - a[i]))
        }
    };
    RGBColor(red as u8, green as u8, blue as u8)
}

fn zoomed([x, y]: Pixel) -> (i32, i32) {
    ((x * ZOOM).round() as i32, (y * ZOOM).round() as i32)
}

impl Page<'_> {
    fn stroke(&self, points: &[Pixel], style: ShapeStyle) -> Drawn {
        self.0
            .draw(&PathElement::new(points.iter().copied().map(zoomed).collect::<Vec<_>>(), style))
            .map_err(failed)
    }

    pub fn line(&self, points: &[Pixel], style: Style, colour: Colour) -> Drawn {
        let width = match style {
            Style::Dashed => DASHED,
            Style::Dotted => DOTTED,
            Style::Solid | Style::Joined => 20,
            _ => 9,
        };
        self.stroke(points, rgb(colour).stroke_width(width))
    }

    pub fn grid_line(&self, points: &[Pixel]) -> Drawn {
        self.stroke(points, RGBColor(229, 229, 229).stroke_width(7))
    }

    pub fn cell(&self, [a, b]: [Pixel; 2], colour: Colour) -> Drawn {
        self.0.draw(&Rectangle::new([zoomed(a), zoomed(b)], rgb(colour).filled())).map_err(failed)
    }

    pub fn marker(&self, [x, y]: Pixel, style: Style, colour: Colour) -> Drawn {
        if style == Style::Dots {
            return self
                .0
                .draw(&Circle::new(zoomed([x, y]), 21, rgb(colour).filled()))
                .map_err(failed);
        }
        let shape = if let Colour::Palette(index) = colour { index % 6 } else { 0 };
        let (corners, turn, radius) = [
            (0, 0.0, 3.6),
            (4, 0.5, 4.4),
            (3, 0.0, 4.8),
            (4, 0.0, 4.6),
            (3, 0.5, 4.8),
            (5, 0.0, 4.2),
        ][shape];
        let (fill, radius) =
            if style == Style::Filled { (rgb(colour), 1.2 * radius) } else { (WHITE, radius) };
        let outline = rgb(colour).stroke_width(13);
        if corners == 0 {
            let circle = |style| {
                self.0
                    .draw(&Circle::new(zoomed([x, y]), (radius * ZOOM) as i32, style))
                    .map_err(failed)
            };
            return circle(fill.filled()).and_then(|()| circle(outline));
        }
        let corner = |i: i32| {
            let (sine, cosine) =
                (std::f64::consts::TAU * (f64::from(i) + turn) / f64::from(corners)).sin_cos();
            [x + radius * sine, y - radius * cosine]
        };
        let around: Vec<Pixel> = (0..corners + 2).map(corner).collect();
        self.0
            .draw(&Polygon::new(
                around[2..].iter().copied().map(zoomed).collect::<Vec<_>>(),
                fill.filled(),
            ))
            .map_err(failed)?;
        self.stroke(&around, outline)
    }

    pub fn text(&self, label: &str, at: Pixel, anchor: HPos, turn: FontTransform) -> Drawn {
        // Plotters divides a font's size by 1.24 on the way to SVG.
        let font = ("Helvetica, Arial, 'Liberation Sans', sans-serif", 1.24 * FONT * ZOOM)
            .into_font()
            .transform(turn);
        let style = font.color(&rgb(Colour::Ink)).pos(Pos::new(anchor, VPos::Center));
        self.0.draw(&Text::new(text::mark(label), zoomed(at), style)).map_err(failed)
    }

    pub fn label(&self, label: &str, at: Pixel, anchor: HPos) -> Drawn {
        self.text(label, at, anchor, FontTransform::None)
    }
}
