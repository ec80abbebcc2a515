//! Laying panels out and drawing them.

use plotters::prelude::{FontTransform, IntoDrawingArea, SVGBackend, WHITE};
use plotters::style::text_anchor::HPos;

use crate::axis::Scale;
use crate::clip::{self, Spot};
use crate::marks::{Drawn, FONT, Page, Pixel, ZOOM, add_dashes, failed};
use crate::{Chart, Colour, Panel, PlotError, Series, Style, text};

const WIDTH: f64 = 600.0;
const RIGHT: f64 = WIDTH - 30.0;
const MARGIN: f64 = 14.0;
const ROW: f64 = 24.0;
const SWATCH: f64 = 28.0;
const ABOVE_AXIS: f64 = 14.0;
const BELOW_AXIS: f64 = 62.0;

/// A panel, with its place on the page.
struct Placed<'a> {
    panel: &'a Panel,
    scales: [Scale; 2],
    title_at: Pixel,
    legend: Vec<(&'a Series, &'a str, Pixel)>,
    left: f64,
    top: f64,
    bottom: f64,
}

fn scales(panel: &Panel) -> [Scale; 2] {
    let points = || panel.series.iter().flat_map(|series| &series.points);
    [
        panel.x.fit(points().map(|point| point.x)),
        panel.y.fit(points().flat_map(|point| point.interval())),
    ]
}

fn entries(panel: &Panel) -> Vec<(&Series, &str)> {
    panel.series.iter().filter_map(|series| Some((series, series.legend.as_deref()?))).collect()
}

/// Widens one axis of a map until both have the same scale, and returns the height that suits it.
fn square_up(scales: &mut [Scale; 2], width: f64) -> f64 {
    let spans = scales.map(|scale| scale.to - scale.from);
    let height = (width * spans[1] / spans[0]).clamp(0.4 * width, width);
    let per_pixel = (spans[0] / width).max(spans[1] / height);
    for ((scale, span), pixels) in scales.iter_mut().zip(spans).zip([width, height]) {
        let extra = (per_pixel * pixels - span) / 2.0;
        (scale.from, scale.to) = (scale.from - extra, scale.to + extra);
    }
    height
}

fn lay_out(panels: &[Panel]) -> Vec<Placed<'_>> {
    let labels = panels.iter().flat_map(|panel| scales(panel)[1].ticks()).filter_map(|tick| tick.1);
    let left = 42.0 + FONT * labels.map(|label| text::width(&label)).fold(1.8, f64::max);
    let (mut placed, mut y) = (Vec::new(), 6.0);
    for (index, panel) in panels.iter().enumerate() {
        let title_at = [left, y + ROW / 2.0];
        y += if panel.title.is_empty() { 0.0 } else { ROW };
        let look = |panel| {
            Vec::from_iter(
                entries(panel)
                    .into_iter()
                    .map(|(series, label)| (series.style, series.colour, label)),
            )
        };
        let repeats = index > 0 && look(&panels[index - 1]) == look(panel);
        let (mut legend, mut x) = (Vec::new(), WIDTH);
        let width_of = |label| SWATCH + 6.0 + FONT * text::width(label);
        let one_row: f64 = entries(panel).iter().map(|entry| width_of(entry.1) + 14.0).sum();
        // If there are several rows anyway, the keys to the styles get one of their own.
        let mut keys_apart = left + one_row > WIDTH + 8.0;
        // A crowded legend also takes the room above the tick labels.
        let row_start = if keys_apart { MARGIN } else { left };
        for (series, label) in entries(panel).into_iter().filter(|_| !repeats) {
            let width = width_of(label);
            let first_key = series.colour == Colour::Ink && std::mem::take(&mut keys_apart);
            if x + width > WIDTH - 6.0 || first_key {
                (x, y) = (row_start, y + ROW);
            }
            legend.push((series, label, [x, y - ROW / 2.0]));
            x += width + 14.0;
        }
        let mut scales = scales(panel);
        let usual = if panels.len() == 1 { 320.0 } else { 230.0 };
        let usual = (FONT * text::width(panel.y.label()) - ROW).clamp(usual, WIDTH);
        let height = if panel.is_map { square_up(&mut scales, RIGHT - left) } else { usual };
        placed.push(Placed {
            panel,
            scales,
            title_at,
            legend,
            left,
            top: y + ABOVE_AXIS,
            bottom: y + ABOVE_AXIS + height,
        });
        y += ABOVE_AXIS + height + BELOW_AXIS;
    }
    placed
}

impl Placed<'_> {
    fn pixel(&self, [x, y]: Spot) -> Pixel {
        [self.left + x * (RIGHT - self.left), self.bottom + y * (self.top - self.bottom)]
    }

    fn spot(&self, x: f64, y: f64) -> Spot {
        [self.scales[0].share(x), self.scales[1].share(y)]
    }

    fn draw_grid(&self, page: &Page) -> Drawn {
        for axis in (0..2).filter(|_| !self.panel.is_map) {
            for (share, _) in self.scales[axis].ticks().into_iter().filter(|tick| tick.1.is_some())
            {
                page.grid_line(
                    &[0.0, 1.0]
                        .map(|end| self.pixel(if axis == 0 { [share, end] } else { [end, share] })),
                )?;
            }
        }
        Ok(())
    }

    fn draw_axes(&self, page: &Page) -> Drawn {
        let rule = |points: &[Pixel]| page.line(points, Style::Segments, Colour::Ink);
        rule(
            &[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0], [0.0, 0.0]]
                .map(|corner| self.pixel(corner)),
        )?;
        for (axis, [dx, dy], gap, anchor) in
            [(0, [0.0, 1.0], 19.0, HPos::Center), (1, [-1.0, 0.0], 8.0, HPos::Right)]
        {
            for (share, label) in self.scales[axis].ticks() {
                let [x, y] = self.pixel(if axis == 0 { [share, 0.0] } else { [0.0, share] });
                let out = |length: f64| [x + dx * length, y + dy * length];
                rule(&[[x, y], out(if label.is_some() { 5.0 } else { 2.5 })])?;
                label.map_or(Ok(()), |label| page.label(&label, out(gap), anchor))?;
            }
        }
        let [middle_x, middle_y] = self.pixel([0.5, 0.5]);
        page.label(self.panel.x.label(), [middle_x, self.bottom + 44.0], HPos::Center)?;
        page.text(self.panel.y.label(), [15.0, middle_y], HPos::Center, FontTransform::Rotate270)
    }

    fn draw_series(&self, page: &Page, series: &Series) -> Drawn {
        let Series { style, colour, ref points, .. } = *series;
        let spots: Vec<Spot> = points.iter().map(|point| self.spot(point.x, point.y)).collect();
        let line = |spots: &[Spot], style| {
            let pixels =
                |run: Vec<Spot>| Vec::from_iter(run.into_iter().map(|spot| self.pixel(spot)));
            clip::line(spots).into_iter().try_for_each(|run| page.line(&pixels(run), style, colour))
        };
        let within = |spot: Spot| self.pixel(spot.map(|share| share.clamp(0.0, 1.0)));
        match style {
            Style::Solid | Style::Dashed | Style::Dotted => return line(&spots, style),
            Style::Segments => return spots.chunks(2).try_for_each(|ends| line(ends, style)),
            Style::Cells => {
                return spots
                    .as_chunks()
                    .0
                    .iter()
                    .try_for_each(|ends: &[Spot; 2]| page.cell(ends.map(within), colour));
            }
            Style::Joined => line(&spots, style)?,
            Style::Markers | Style::Filled | Style::Dots => {}
        }
        for (point, &spot) in points.iter().zip(&spots).filter(|pair| clip::inside(*pair.1)) {
            page.marker(self.pixel(spot), style, colour)?;
            if point.std_error.is_some() {
                // On a logarithmic axis, an interval that passes zero runs to the frame.
                let [low, high] =
                    point.interval().map(|y| within([spot[0], self.spot(point.x, y)[1].max(0.0)]));
                let cap = |[x, y]: Pixel, side: f64| [x + 2.0 * side, y];
                page.line(
                    &[cap(low, -1.0), cap(low, 1.0), low, high, cap(high, -1.0), cap(high, 1.0)],
                    Style::Segments,
                    colour,
                )?;
            }
        }
        Ok(())
    }

    fn draw_legend(&self, page: &Page) -> Drawn {
        for &(&Series { style, colour, .. }, label, [x, y]) in &self.legend {
            match style {
                Style::Cells => page.cell([[x + 8.0, y - 7.0], [x + SWATCH, y + 7.0]], colour)?,
                Style::Markers | Style::Filled | Style::Dots => {}
                _ => page.line(&[[x, y], [x + SWATCH, y]], style, colour)?,
            }
            match style {
                // A dot is too small to show its shade.
                Style::Dots if matches!(colour, Colour::Scale(_)) => {
                    page.marker([x + SWATCH - 7.0, y], Style::Filled, colour)?
                }
                Style::Joined => page.marker([x + SWATCH / 2.0, y], style, colour)?,
                Style::Markers | Style::Filled | Style::Dots => {
                    page.marker([x + SWATCH - 7.0, y], style, colour)?
                }
                _ => {}
            }
            page.label(label, [x + SWATCH + 6.0, y], HPos::Left)?;
        }
        Ok(())
    }

    fn draw(&self, page: &Page) -> Drawn {
        if !self.panel.title.is_empty() {
            page.label(&self.panel.title, self.title_at, HPos::Left)?;
        }
        self.draw_grid(page)?;
        self.panel.series.iter().try_for_each(|series| self.draw_series(page, series))?;
        self.draw_axes(page)?;
        self.draw_legend(page)
    }
}

impl Chart {
    /// The chart as an SVG document, 600 px wide.
    pub fn to_svg(&self) -> Result<String, PlotError> {
        let placed = lay_out(&self.panels);
        let height = placed.last().map_or(ROW, |last| last.bottom + BELOW_AXIS).ceil();
        let size = ((WIDTH * ZOOM) as u32, (height * ZOOM) as u32);
        let mut svg = String::new();
        {
            let page = Page(SVGBackend::with_string(&mut svg, size).into_drawing_area());
            page.0.fill(&WHITE).map_err(failed)?;
            placed.iter().try_for_each(|panel| panel.draw(&page))?;
            page.0.present().map_err(failed)?;
        }
        let body = svg.split_once('>').map_or("", |(_, body)| body).replace(r#" opacity="1""#, "");
        Ok(format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {} {}" role="img" stroke-linejoin="round"><title>{}</title>{}"#,
            size.0,
            size.1,
            text::escape(&self.title),
            text::expand(&add_dashes(&body))
        ))
    }
}

#[cfg(test)]
mod tests {
    use crate::{Axis, Chart, Panel, Series, Style, literal};

    #[test]
    fn users_text_stays_text() {
        let name = "</text><script>a_{b}\u{e000}\u{1}&";
        let series = Series::new(literal(name), Style::Dashed, 0, [(0.0, 0.0), (1.0, 1.0)]);
        let svg =
            Chart::new(name, [Panel::new(Axis::linear("x"), Axis::linear("y")).with([series])])
                .to_svg()
                .unwrap();
        assert!(!svg.contains("<script") && !svg.contains("<tspan") && !svg.contains('\u{1}'));
        assert!(svg.contains("&lt;script&gt;") && svg.contains("stroke-dasharray"));
    }

    #[test]
    fn a_point_outside_the_axes_is_not_drawn() {
        let markers =
            Series::new("", Style::Dots, 0, [(0.5, 0.5), (0.5, 2.0), (0.5, f64::NAN)]).unlisted();
        let panel =
            Panel::new(Axis::linear("x"), Axis::linear("y").between(0.0, 1.0)).with([markers]);
        assert_eq!(Chart::new("", [panel]).to_svg().unwrap().matches("<circle").count(), 1);
    }
}
